"""Pieces of ink that a line has taken, and that may be no part of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from htr.document import Box
from htr.layout.level import Patch


@dataclass(frozen=True, eq=False)
class Excess:
    line: Patch
    pieces: np.ndarray  # indices into the line's

    @property
    def flags(self) -> np.ndarray:
        """On the line's pieces."""
        return np.isin(np.arange(len(self.line.region.pieces)), self.pieces)

    @cached_property
    def points(self) -> np.ndarray:
        """Flags on the line's `points`."""
        region = self.line.region
        return np.asarray(self.flags[region.pieces.labels[region.ink_points[::-1]] - 1])

    @cached_property
    def patch(self) -> Patch:
        return self.line.part(self.points) or self.line

    @property
    def boxes(self) -> list[Box]:
        """Of each piece, on the level page."""
        boxes = map(self.line.region.pieces.box, self.pieces[:, None])
        return [box._replace(x=box.x + self.line.left, y=box.y + self.line.top) for box in boxes]


def without(excesses: Sequence[Excess], lines: Sequence[Patch]) -> list[Patch]:
    def rest(line: Patch) -> Patch:
        own = [excess.points for excess in excesses if excess.line is line]
        return (line.part(~np.any(own, axis=0)) or line) if own else line

    return list(map(rest, lines))
