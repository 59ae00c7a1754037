"""Find each page's image, and make a sample of each transcribed line."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote

from htr import images
from htr.datasets.pages.markup import MarkedPage, parse
from htr.datasets.sample import Sample
from htr.datasets.tree import Tree
from htr.errors import DatasetError, ImageError

if TYPE_CHECKING:
    import numpy as np

_ROOT = re.compile(rb"<(?:[\w.-]+:)?(?:alto|PcGts)[\s>]")
_FIRST_TAG = re.compile(rb"(?s)<!--.*?-->|(<[^?!].{0,200})")
_OUR_ENDING = re.compile(r"(?i)(?:\.(?P<page>\d{4})(?=\.(?:alto|page)))?(?:\.alto|\.page)?\.xml$")
_MOST_STRETCH = 0.02  # an image that was scaled keeps its shape, but for rounding


class _Sheet(NamedTuple):
    file: str
    page: MarkedPage
    image: str
    frame: int  # among the pages of the image file, from 0


def is_markup(data: bytes) -> bool:
    tags = _FIRST_TAG.findall(data[:20_000].replace(b"\0", b""))  # also in UTF-16
    return bool(_ROOT.match(next(filter(None, tags), b"")))


def read_pages(tree: Tree) -> list[Sample]:
    """Other XML files, such as METS, are passed over."""
    names = [name for name in tree.names if name.lower().endswith(".xml")]
    marked = [name for name in names if is_markup(tree.read(name))]
    if not marked:
        return []
    for name in sorted(set(names) - set(marked)):
        if not tree.read(name).strip():  # it was probably a page, which must not go unnoticed
            raise DatasetError(f"{tree.label(name)} is empty: export it again, or delete it")
    tree.refuse_several_splits(marked)
    return read_page_files(tree, marked)


def read_page_files(tree: Tree, names: Sequence[str]) -> list[Sample]:
    sheets = [sheet for sheet in _sheets(tree, names) if any(x.text for x in sheet.page.lines)]
    whole = tree.label(names[0]) if len(names) == 1 else tree.root
    if not sheets:
        raise DatasetError(
            f"{whole} has ALTO or PAGE XML, but no line has any text: "
            "export the transcription too, not only the layout"
        )
    if not any(tree.has(sheet.image) for sheet in sheets):
        raise DatasetError(
            f"{whole} has ALTO or PAGE XML but none of its images, such as {sheets[0].image}: "
            "export the images too, and put them beside the XML"
        )
    return [sample for sheet in sheets for sample in _samples(tree, sheet)]


def _sheets(tree: Tree, names: Sequence[str]) -> Iterator[_Sheet]:
    """Transkribus exports a page in both formats. PAGE is its own, and has the finer outlines."""
    by_kind: dict[str, list[_Sheet]] = {"PcGts": [], "alto": []}
    for name in names:
        kind, pages = parse(tree.read(name), tree.label(name))
        for index, page in enumerate(pages):
            image = _find_image(tree, name, page.image)
            ending = _OUR_ENDING.search(name)
            # book.pdf.0002.page.xml may point to book.pdf itself.
            if ending and ending["page"] and name[: ending.start()].endswith(Path(image).name):
                index = max(int(ending["page"]) - 1, 0)
            by_kind[kind].append(_Sheet(name, page, image, index))
    done = {one[2:] for one in by_kind["PcGts"] if any(line.text for line in one.page.lines)}
    yield from by_kind["PcGts"]
    yield from (sheet for sheet in by_kind["alto"] if sheet[2:] not in done)


def _find_image(tree: Tree, file: str, written: str) -> str:
    """Where the file says, or else the nearest image with that name or with the file's own."""
    folder, own = posixpath.split(file)
    written, stem = written.replace("\\", "/"), _OUR_ENDING.sub("", own)
    direct = tree.direct(written or stem, folder)
    if tree.has(direct):
        return direct
    for wanted in filter(None, dict.fromkeys((written, unquote(written), stem))):
        if near := tree.near(posixpath.basename(wanted), folder):
            return near
        for path in (wanted, posixpath.basename(wanted)):
            if tree.has(found := tree.find(path, folder)):
                return found
    return direct


def _samples(tree: Tree, sheet: _Sheet) -> Iterator[Sample]:
    from htr.datasets.pages.cutting import cut_lines

    name, source = tree.label(sheet.file), tree.image(sheet.image)
    name += f" page {sheet.frame + 1}" if sheet.frame else ""
    lines = [(number, line.text) for number, line in enumerate(sheet.page.lines, 1) if line.text]
    try:
        pixels = _pixels(source, tree.label(sheet.image), sheet, name)
    except ImageError:  # it fails again, by name, for whoever opens the samples
        yield from (Sample(f"{name} line {number}", text, source) for number, text in lines)
        return
    for (number, text), crop in zip(lines, cut_lines(pixels, sheet.page), strict=True):
        place = f"{name} line {number}" + ("" if crop else " (it has no place on its image)")
        yield Sample(place, text, crop or b"")


def _pixels(source: bytes | Path, image_name: str, sheet: _Sheet, name: str) -> "np.ndarray":
    from htr.images.header import read_header
    from htr.images.raster import as_stored

    with closing(images.open_pages(source, image_name)) as pages:
        try:
            upright = next(islice(pages, sheet.frame, None), None)
        except ImageError as error:
            if sheet.frame:  # the file's first page must not be taken for these lines
                raise DatasetError(str(error)) from error
            raise
    if upright is None:
        raise DatasetError(f"{name} has no image: export it again, with a file for each page")
    width, height = sheet.page.width, sheet.page.height
    # Some tools measure on the pixels as they are stored, without their EXIF turn.
    for pixels in (upright, as_stored(upright, read_header(source, image_name).orientation)):
        rows, columns = pixels.shape
        if (
            abs(width * rows - height * columns) <= _MOST_STRETCH * width * rows
            or not width * height
        ):
            return pixels.copy()
    raise DatasetError(
        f"{name} describes a page of {width:g} x {height:g}, but {image_name} is "
        f"{upright.shape[1]} x {upright.shape[0]}: give the image that was transcribed"
    )
