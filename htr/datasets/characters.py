"""Sets of single characters: a folder for each class, or DHCD's table of pixels."""

import posixpath
import re
import unicodedata

import numpy as np

from htr.datasets.sample import Sample
from htr.datasets.tree import SPLITS, Tree
from htr.errors import DatasetError
from htr.text.devanagari import DIGITS

_DHCD_CONSONANTS = (*"कखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसह", "क्ष", "त्र", "ज्ञ")
_SIDE = 32
_PIXELS = _SIDE * _SIDE
_PGM_HEADER = f"P5 {_SIDE} {_SIDE} 255\n".encode()
_NOT_CLASSES = SPLITS | {"images", "img", "imgs", "data"}


def class_label(name: str) -> str:
    """DHCD's `character_1_ka` is क and its `digit_0` is ०; any other name is its own label."""
    consonant = re.fullmatch(r"character_(\d+)_\w+", name)
    if consonant and 1 <= int(consonant[1]) <= len(_DHCD_CONSONANTS):
        return _DHCD_CONSONANTS[int(consonant[1]) - 1]
    digit = re.fullmatch(r"digit_(\d)", name)
    return DIGITS[int(digit[1])] if digit else name


def read_class_folders(tree: Tree) -> list[Sample]:
    images = [name for name in tree.images if "/" in name]
    folders = {posixpath.dirname(name) for name in images}
    classes = {posixpath.basename(folder).lower() for folder in folders}
    if classes <= _NOT_CLASSES:
        return []
    tree.refuse_several_splits(folders)
    for folder in sorted(folders):
        if not _is_one_character(class_label(name := posixpath.basename(folder))):
            raise DatasetError(
                f"{tree.root} has images but no labels for them. It is not a set of characters "
                f"either, since the folder name {name!r} is not one character: add a CSV of "
                "file and text, a .gt.txt beside each image, or ALTO or PAGE XML"
            )
    return [
        Sample(tree.label(name), class_label(name.split("/")[-2]), tree.image(name))
        for name in images
    ]


def _is_one_character(label: str) -> bool:
    """A letter or a conjunct, with any signs."""
    joined = re.sub("\u094d[\u200c\u200d]?.", "", unicodedata.normalize("NFC", label))
    return sum(unicodedata.category(part)[0] not in "MC" for part in joined) <= 1


def is_pixel_table(text: str) -> bool:
    return any(len(re.findall("[,;\t]", line)) >= _PIXELS - 1 for line in text[:50_000].split("\n"))


def read_pixel_table(text: str, name: str) -> list[Sample]:
    """The label is the first or the last column."""
    separator = max(",;\t", key=text[:50_000].count)
    rows = [
        (number, line.replace('"', "").strip().rstrip(separator))
        for number, line in enumerate(text.split("\n"), 1)
    ]
    rows = [(number, line) for number, line in rows if line]
    start = next((at for at, row in enumerate(rows) if row[1].count(separator) >= _PIXELS - 1), 0)
    rows = rows[start:]
    top = [cell.strip() for cell in rows[0][1].split(separator)]
    label_first = _is_label_first(top, [line for _, line in rows], separator)
    if not all(_is_shade(cell) for cell in top[1:-1]):
        del rows[0]
    samples = []
    for number, line in rows:
        if label_first:
            label, _, cells = line.partition(separator)
        else:
            cells, _, label = line.rpartition(separator)
        image = _PGM_HEADER + _pixels(cells, separator, f"{name} line {number}")
        samples.append(Sample(f"{name}:{number}", class_label(label.strip()), image))
    return samples


def _is_shade(cell: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,3}(\.0*)?", cell)) and float(cell) < 256


def _is_label_first(top: list[str], lines: list[str], separator: str) -> bool:
    for cell, is_first in ((top[-1], False), (top[0], True)):
        if not _is_shade(cell) and not re.fullmatch(r"(?i)(p|px|pixel)?[_ .]?[0-9x]+", cell):
            return is_first
    # Labels that are numbers vary more than a corner pixel does.
    firsts = {line.partition(separator)[0] for line in lines}
    return len(firsts) > len({line.rpartition(separator)[2] for line in lines})


def _pixels(cells: str, separator: str, place: str) -> bytes:
    try:
        values = np.array(cells.split(separator), np.float32)
    except ValueError:
        values = np.empty(0, np.float32)
    if len(values) != _PIXELS or not 0 <= values.min() <= values.max() <= 255:
        raise DatasetError(
            f"{place} is not {_PIXELS:,} pixels from 0 to 255 and a label: mend or delete that row"
        )
    return (values * 255 if 0 < values.max() <= 1 else values).round().astype(np.uint8).tobytes()
