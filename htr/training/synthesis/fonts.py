"""Find the fonts in a folder that can draw a script."""

import logging
from collections.abc import Callable
from pathlib import Path

from fontTools.ttLib import TTFont
from PIL import ImageFont

from htr.errors import DatasetError

_SUFFIXES = {".ttf", ".otf", ".woff"}


def find_fonts(
    folder: Path, needed: str, skip: Callable[[str], None]
) -> dict[Path, frozenset[str]]:
    """Each font that has all the `needed` characters, with every character that it has."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on harmless quirks
    fonts = {}
    for path in sorted(path for path in folder.rglob("*") if path.suffix.lower() in _SUFFIXES):
        try:
            with TTFont(path, lazy=True) as font:
                characters = frozenset(map(chr, font.getBestCmap() or {}))
            ImageFont.truetype(str(path), 32).getmask(needed)  # FreeType is the stricter of the two
        except Exception as error:  # a damaged table can raise nearly anything
            skip(f"{path} is not a readable font: {error}")
            continue
        if characters.issuperset(needed):
            fonts[path] = characters
    if not fonts:
        raise DatasetError(f"{folder} holds no .ttf, .otf or .woff font that can draw {needed}")
    return fonts
