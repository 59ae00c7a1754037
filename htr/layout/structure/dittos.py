"""A ditto mark is told by its size. A network sees each cell at one size, and reads it as 11."""

from collections import defaultdict
from statistics import median_low

import numpy as np

from htr.layout.level import Patch
from htr.text.signs import DITTO

_TALLEST = 0.8  # of its column's other entries
_FEWEST_ROWS = 3  # a lone 11 may well be shorter than its heading
_ALIKE = 0.6  # the shorter stroke's height over the longer one's
_STROKES = 1.2  # that a row of pixels crosses in each
_BAR = 2.2  # times the width of the pen


def with_dittos(patches: list[Patch]) -> list[Patch]:
    """Takes a table's cells from the top down."""
    columns = defaultdict(list)
    for patch in patches:
        if patch.region.cell:
            columns[patch.region.cell[1]].append(patch)
    dittos = {ditto for column in columns.values() for ditto in _dittos_in(column)}
    return [patch.marked(sign=DITTO) if patch in dittos else patch for patch in patches]


def _dittos_in(column: list[Patch]) -> list[Patch]:
    pairs = list(filter(_is_two_strokes, column[1:]))  # the first has nothing to repeat
    usual = median_low(patch.box.h for patch in column if patch not in pairs)
    return [pair for pair in pairs if len(column) >= _FEWEST_ROWS and pair.box.h < _TALLEST * usual]


def _is_two_strokes(patch: Patch) -> bool:
    """Side by side and nearer to upright than to level, unlike those of an equals sign."""
    pieces = patch.region.pieces
    return bool(
        len(pieces) == 2
        and patch.box.w < 3 * patch.box.h
        and (pieces.height > np.maximum(pieces.width, _ALIKE * patch.box.h)).all()
        and (pieces.strokes < _STROKES).all()
        and not any(_has_a_bar(pieces.labels == label) for label in (1, 2))
    )


def _has_a_bar(stroke: np.ndarray) -> bool:
    """As a 7 or an L has."""
    widths = stroke.sum(axis=1)
    return bool(widths.max() > _BAR * np.median(widths[widths > 0]))
