"""The small figures that are carried in a sum. Left in a row, they are lost or read as commas.

Accents and vowel signs stand in the same places, so the rows must prove to be numbers.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.interlinear.excess import Excess
from htr.layout.level import Patch
from htr.pixels.components import Components, span_numbers

# Of the height of the digits beside it:
_SIZES, _NEAR, _GAP_IN_A_NUMBER, _NEXT_ROW = (0.28, 0.75), 0.6, 0.8, 2.8
_WIDEST_DIGITS = 1.8  # two may touch
_DOT = 2.5  # widths of its own stroke
_CLEAR = 0.55  # legibility; one row of the two is not enough


def carry_choices(lines: Sequence[Patch]) -> Iterator[list[Candidate[Excess | None]]]:
    """One for each word with such marks. Without them, it and the next row must read as figures."""
    for line in lines:
        pieces, columns = line.region.pieces, line.region.ink_points[0]
        heights = _digits_beside(pieces)
        if not len(marks := np.flatnonzero(heights)):
            continue
        height, is_carried = float(np.median(heights[marks])), Excess(line, marks).points
        words = span_numbers(columns, _GAP_IN_A_NUMBER * height)
        word_of = words[np.abs(columns - pieces.centre_x[marks, None]).argmin(axis=1)]
        others = [other for other in lines if other is not line]
        for word in np.unique(word_of):
            number = line.part((words == word) & ~is_carried)
            if number and (other := _in_the_next_row(number, others, height)):
                crops = [number.region.image, other.region.image]
                carried = Excess(line, marks[word_of == word])
                yield [Candidate(None), Candidate(carried, crops, _CLEAR)]


def _digits_beside(pieces: Components) -> np.ndarray:
    """For a piece that stands clear above or below some larger upright ones, their height."""
    heights = np.zeros(len(pieces))
    is_a_figure = (pieces.height > _DOT * pieces.pen) & (pieces.height > 0.6 * pieces.width)
    is_a_figure &= (pieces.bottom <= pieces.top.max()) | (pieces.top >= pieces.bottom.min())
    for index in np.flatnonzero(is_a_figure):
        apart = np.maximum(pieces.left - pieces.right[index], pieces.left[index] - pieces.right)
        beside = (apart < _NEAR * pieces.height) & (
            pieces.height[index] < _SIZES[1] * pieces.height
        )
        if not beside.any() or (pieces.width > _WIDEST_DIGITS * pieces.height)[beside].any():
            continue
        _, top, _, bottom = pieces.bounds(beside)
        height = pieces.height[beside].max()
        is_clear = pieces.bottom[index] <= top or pieces.top[index] >= bottom
        heights[index] = height * (is_clear and pieces.height[index] > _SIZES[0] * height)
    return heights


def _in_the_next_row(number: Patch, others: list[Patch], height: float) -> Patch | None:
    """What stands nearest over or under the number, and is as large."""
    x, _, w, _ = number.box
    reach = round(_NEXT_ROW * height)
    window = Box(x, round(number.middle) - reach, w, 2 * reach)
    near = (line for line in others if abs(line.middle - number.middle) < 2 * reach)
    parts = filter(None, (line.part(line.touching(window)) for line in near))
    alike = [part for part in parts if _SIZES[1] * height < part.box.h < 2 * height]
    return min(alike, key=lambda part: abs(part.middle - number.middle), default=None)
