"""What layout gives: regions of writing, each with a way back to the input image."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import cv2
import numpy as np

from htr.document import Box
from htr.pixels.components import Components, runs
from htr.pixels.view import Placement

CellBoxes = tuple[tuple[Box, ...], ...]  # row by row, empty cells included

_TALLEST_MARK = 0.7  # of the letters on its page


class Splice(NamedTuple):
    """The same stretch of a region, as columns of its image and of its ink."""

    image: tuple[int, int]
    ink: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Region:
    """One upright line, table cell, word or character."""

    image: np.ndarray  # uint8 [H, W], of either polarity
    ink: np.ndarray  # uint8 0/1; covers `image`, and is coarser than it for a large crop
    placement: Placement  # from the pixels of `ink` to the input image
    row: int = 0  # regions of one row make one line: characters, cells or boxed words
    shades: np.ndarray | None = None  # `to_ink(image)`, if layout has worked that out already
    block: int = 0  # the number of its paragraph, list or table, in reading order
    cell: tuple[int, int] | None = None  # its row and column, if the block is a table
    walled: bool = False  # its cell is in a drawn grid
    checked: bool | None = None  # None unless a tick box stands before or after it
    sign: str = ""  # its text, if it is a tick, tick box or ditto mark; no network reads it
    boxed: bool = False  # one word from a row of printed boxes, which `image` shows closed up
    witnessed: bool = False  # the text detector sees writing here too
    recovered: bool = False  # the line finder missed it, and a later check did not
    pale: bool = False  # far fainter than the page's pen, so it may only show through from the back
    at_edge: bool = False  # so near the image's edge that it may be the rest of a line outside
    belongs_at: tuple[float, float] | None = None  # in the input, if it was inserted above a line
    fractions: tuple[Splice, ...] = ()  # `image` shows each in one row, and so is the wider
    letter: float | None = None  # the height in `ink` of the letters on its page; a crop has none

    def marked(self, **fields: Any) -> "Region":
        """With other marks on the same ink, of which all that was worked out is kept."""
        region = replace(self, **fields)
        vars(region).update(vars(self) | fields)
        return region

    @cached_property
    def box(self) -> Box:
        """Around the ink, in the input image."""
        return self.placement.box_around(*self.ink_points)

    @cached_property
    def ink_box(self) -> Box:
        """The same, in `ink`."""
        return Box(*cv2.boundingRect(self.ink))

    @property
    def is_as_tall_as_a_letter(self) -> bool:
        """False for a crop, which has no page to compare it with."""
        return self.letter is not None and self.ink_box.h > _TALLEST_MARK * self.letter

    @cached_property
    def strokes(self) -> int:
        """The most that one row of pixels crosses: about two for each letter, in any hand."""
        return int((self.ink[:, 1:] > self.ink[:, :-1]).sum(axis=1).max())

    def box_of(self, left: float, right: float) -> Box:
        """The tight box, in the input image, of the ink between two rough columns of `image`."""
        return self.placement.box_around(*self.ink_between(left, right))

    def in_input(self, box: Box) -> Box:
        """Of a box in `image`."""
        down, across = np.divide(self.ink.shape, self.image.shape)
        columns, rows = np.array([box.x, box.x + box.w - 1]), np.array([box.y, box.y + box.h - 1])
        return self.placement.box_around(np.repeat(across * columns, 2), np.tile(down * rows, 2))

    def ink_between(self, left: float, right: float) -> tuple[np.ndarray, np.ndarray]:
        """Columns and rows of `ink`. Each cut moves to a gap nearby and spares leaning strokes."""
        columns, rows = self.ink_points
        shown = [0, *(end for one in self.fractions for end in one.image), self.image.shape[1]]
        inked = [0, *(end for one in self.fractions for end in one.ink), self.ink.shape[1]]
        left, right = np.interp((left, right), shown, inked).tolist()
        for start, stop in ((self._snap(left), self._snap(right)), (left, right)):
            chosen = (self._anchors >= start) & (self._anchors < stop)
            if chosen.any():
                return columns[chosen], rows[chosen]
        span = np.clip([left, right - 1], 0, self.ink.shape[1] - 1).astype(int)
        return span, np.array([rows.min(), rows.max()])

    @cached_property
    def ink_points(self) -> tuple[np.ndarray, np.ndarray]:
        """The column and row of each pixel of `ink`."""
        points = cv2.findNonZero(self.ink if self.ink.any() else np.ones_like(self.ink))
        columns, rows = points.reshape(-1, 2).T
        return columns, rows

    @cached_property
    def pieces(self) -> Components:
        return Components.of(self.ink if self.ink.any() else np.ones_like(self.ink))

    @cached_property
    def _reach(self) -> float:
        return 0.6 * self.pieces.letter_height()

    @cached_property
    def _anchors(self) -> np.ndarray:
        """Each ink point's column, drawn towards the middle of its piece."""
        columns, rows = self.ink_points
        middles = self.pieces.centre_x[self.pieces.labels[rows, columns] - 1]
        return np.asarray(np.clip(middles, columns - self._reach, columns + self._reach))

    @cached_property
    def _gaps(self) -> np.ndarray:
        return runs(self.ink.max(axis=0) == 0)

    def _snap(self, cut: float) -> float:
        starts, stops = self._gaps.T
        distance = np.maximum(np.maximum(starts - cut, cut - stops), 0)
        inner = (starts > 0) & (stops < self.ink.shape[1])
        near = np.flatnonzero((distance == 0) | (inner & (distance <= self._reach)))
        if not len(near) or not 0 < cut < self.ink.shape[1] - 1:
            return cut if cut < self.ink.shape[1] - 1 else np.inf
        best = near[np.argmax((stops - starts - 0.5 * distance)[near])]
        return float(starts[best] + stops[best] - 1) / 2


@dataclass(frozen=True)
class Layout:
    kind: str  # what the image was taken to be: char, word, line or page
    regions: list[Region]  # in reading order; none if there is no handwriting
    rotation: int = 0  # degrees clockwise that set the writing upright
    steps: dict[str, np.ndarray] = field(default_factory=dict)  # title -> grey or RGB picture
    tables: dict[int, CellBoxes] = field(default_factory=dict)  # by block
    unread: tuple[Box, ...] = ()  # writing that is in no region, as where the image cuts it off


@dataclass(frozen=True)
class SegmentedPage:
    width: int
    height: int
    layout: Layout
