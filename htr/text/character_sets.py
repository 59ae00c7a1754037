"""Sets of characters as `--chars` takes them: `0-9`, `A-Z-`, `0-9.,`."""

import re
import unicodedata

from htr.errors import OptionError
from htr.text.devanagari import DRAWN_REPH

_RANGE_OR_CHARACTER = re.compile(r"(.)-(.)|.", re.DOTALL)


def parse_characters(written: str) -> frozenset[str]:
    """A hyphen between two characters makes a range. First or last, it stands for itself."""
    if not isinstance(written, str) or not written.strip():
        raise OptionError(f"chars cannot be {written!r}: give characters or ranges, such as 0-9.,")
    characters = {" "}
    for part in _RANGE_OR_CHARACTER.finditer(unicodedata.normalize("NFC", written)):
        first, last = part[1] or part[0], part[2] or part[0]
        if first > last:
            raise OptionError(
                f"chars holds the range {part[0]}, which runs backwards: "
                "turn it round, or put the hyphen last"
            )
        characters.update(map(chr, range(ord(first), ord(last) + 1)))
    return frozenset(characters)


def allowed_labels(characters: frozenset[str]) -> frozenset[str]:
    """A network has a label of its own for र् drawn as a hook."""
    return characters | {DRAWN_REPH} if characters.issuperset("र्") else characters
