"""A short word or a digit that was squeezed in over or under a line, and has no band of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from htr.layout.candidates import Candidate
from htr.layout.interlinear.excess import Excess
from htr.layout.level import Patch
from htr.pixels.components import Components
from htr.pixels.normalise import measure_writing

# In core heights:
_BODY, _OFF_THE_LINE = 0.6, 1.25  # from the line's middle: to its nearest edge, and to its centre
_APART, _STACKED = 0.45, 0.15  # half the widest gap within it: across, and down
_LOWEST, _SHORTEST_STROKES = 0.45, 1.6  # an accent has less
# To other ink. What has broken off a letter lies nearer.
_FROM_ITS_LINE, _FROM_OTHER_LINES = 0.3, 1.0
_BESIDE, _SAMPLE = 1.2, 6.0
_LEGIBLE = 0.55


@dataclass(frozen=True, eq=False)
class Squeezed(Excess):
    core: float
    is_stacked: bool  # right over or under letters, unlike a quote or a power

    def choice(self) -> list[Candidate[bool]]:
        return [Candidate(False), Candidate(True, [self.patch.region.image], _LEGIBLE)]

    def line_choice(self) -> list[Candidate[bool]]:
        """The same for its line's nearest words."""
        away = np.abs(self.line.points[0] - self.patch.points[0].mean())
        near = self.line.part((away < _SAMPLE * self.core) & ~self.points) or self.line
        return [Candidate(False), Candidate(True, [near.region.image], _LEGIBLE)]


def find_squeezed(lines: Sequence[Patch]) -> Iterator[Squeezed]:
    """By shape alone, in which each may as well be a vowel sign or a ring over an i."""
    for line in lines:
        for found in _off_the_line(line):
            reach = _FROM_OTHER_LINES * found.core
            others = (other for other in lines if other is not line)
            if not any(_comes_near(other, found.patch, reach) for other in others):
                yield found


def _off_the_line(line: Patch) -> Iterator[Squeezed]:
    pieces = line.region.pieces
    if len(pieces) < 2 or not (writing := measure_writing(line.region.ink.astype(np.float32))):
        return
    core, middle = writing.geometry.core / writing.scale, writing.middle_at(pieces.centre_x)
    is_off = np.maximum(pieces.top - middle, middle - pieces.bottom) > _BODY * core
    is_tall, lengths = pieces.height > _LOWEST * core, pieces.area / pieces.pen
    if is_off.all() or not (is_off & is_tall).any():
        return
    body = Excess(line, np.flatnonzero(~is_off)).patch
    for members in pieces.clusters(is_off, _APART * core, _STACKED * core):
        drop = np.average((pieces.centre_y - middle)[members], weights=pieces.area[members])
        is_large = is_tall[members].any() and lengths[members].sum() > _SHORTEST_STROKES * core
        if not (is_large and abs(drop) > _OFF_THE_LINE * core):
            continue
        is_stacked, is_clear = _place_of(pieces, members, is_off, core)
        found = Squeezed(line, members, core, is_stacked)
        if (is_stacked or is_clear) and not _comes_near(body, found.patch, _FROM_ITS_LINE * core):
            yield found


def _place_of(
    pieces: Components, members: np.ndarray, is_off: np.ndarray, core: float
) -> tuple[bool, bool]:
    """Whether most of it is over or under letters, and whether it clears those beside it."""
    (left, top, right, bottom), body = pieces.bounds(members), pieces.select(~is_off)
    reach = round(_BESIDE * core)
    is_clear = not body[top:bottom, max(left - reach, 0) : right + reach].any()
    return bool(body[:, left:right].any(axis=0).mean() > 0.5), is_clear


def _comes_near(line: Patch, patch: Patch, reach: float) -> bool:
    (x, y, w, h), (columns, rows) = patch.box, line.points
    if line.box.y > y + h + reach or line.box.y + line.box.h < y - reach:
        return False
    near = (np.abs(columns - x - w / 2) < w / 2 + reach) & (
        np.abs(rows - y - h / 2) < h / 2 + reach
    )
    own_columns, own_rows = (along[:: 1 + len(along) // 300] for along in patch.points)
    distances = np.hypot(columns[near, None] - own_columns, rows[near, None] - own_rows)
    return bool((distances < reach).any())
