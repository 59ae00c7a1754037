"""Tell where one paragraph, list or column ends and the next begins."""

from itertools import pairwise

import numpy as np

from htr.layout.level import Patch
from htr.layout.order import gap_between

_BLANK_LINE = 1.55  # a step of this many usual ones
_HEADING = 1.8  # times the size of the other writing
_INDENT = 1.5  # in letter heights, as is the next
_PROSE = 12.0  # the width of a paragraph's lines, at least


def paragraph_starts(lines: list[Patch], letter: float) -> list[bool]:
    """A flag on each line that begins a block. The lines are in reading order."""
    steps = [below.middle - above.middle for above, below in pairwise(lines)]
    downward = [step for step in steps if step > 0.7 * letter]
    pitch = float(np.quantile(downward, 0.4)) if downward else np.inf
    sizes = [line.region.pieces.letter_height() for line in lines]
    starts = [True] * len(lines)
    for number, step in enumerate(steps):
        above, below = lines[number : number + 2]
        small, large = sorted(sizes[number : number + 2])
        starts[number + 1] = (
            not -letter < step < _BLANK_LINE * pitch
            or (step > 0.7 * letter and gap_between(above.box, below.box) > 4 * letter)
            or large > _HEADING * max(small, letter)
            or (above.region.checked is None) != (below.region.checked is None)
        )
    for first, stop in pairwise([*np.flatnonzero(starts).tolist(), len(lines)]):
        for number in _breaks_in_prose(lines[first:stop], letter):
            starts[first + number] = True
    return starts


def _breaks_in_prose(lines: list[Patch], letter: float) -> list[int]:
    """Prose fills its lines. So a short line ends a paragraph, and an indented one begins one."""
    lefts, rights = np.array([(line.box.x, line.box.x + line.box.w) for line in lines]).T
    margin = np.quantile(rights, 0.8)
    width = margin - np.median(lefts)
    full = rights > margin - 0.2 * width
    flush = np.abs(lefts - np.median(lefts)) < _INDENT * letter
    is_list = lines[0].region.checked is not None
    if is_list or width < _PROSE * letter or min(full.mean(), flush.mean()) < 0.6:
        return []
    return [
        number
        for number in range(1, len(lines))
        if rights[number - 1] < margin - 0.4 * width
        or (
            full[number]
            and flush[number - 1]
            and flush[number + 1 : number + 2].all()
            and lefts[number] - lefts[number - 1] > _INDENT * letter
        )
    ]
