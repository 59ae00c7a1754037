"""Give each pixel of ink to its line, and put the lines in reading order."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from htr.layout.lines.columns import find_blocks
from htr.layout.lines.ridges import Ridge, find_ridges, pieces_on
from htr.pixels.components import Components


@dataclass(frozen=True, eq=False)
class TextLine:
    """The pixels of one line's ink."""

    rows: np.ndarray
    columns: np.ndarray

    def mask(self, margin: int) -> tuple[np.ndarray, int, int]:
        """The ink in a frame of its own, and the frame's left and top on the page."""
        left, top = int(self.columns.min()) - margin, int(self.rows.min()) - margin
        shape = (self.rows.max() + 1 + margin - top, self.columns.max() + 1 + margin - left)
        mask = np.zeros(shape, np.uint8)
        mask[self.rows - top, self.columns - left] = 1
        return mask, left, top

    @cached_property
    def pieces(self) -> Components:
        """In the frame of `mask(0)`."""
        return Components.of(self.mask(0)[0])


def find_lines(ink: np.ndarray, letter: float) -> list[TextLine]:
    pieces = Components.of(ink)
    lines = []
    for block in find_blocks(pieces, letter):
        left, top, right, bottom = pieces.bounds(block)
        part = Components.of(pieces.select(block)[top:bottom, left:right].copy())
        ridges = _from_the_top(find_ridges(part, letter))
        if not ridges:
            continue
        rows, columns, _ = part.points
        owners = _owners(part, ridges, letter)
        for index in np.unique(owners[owners >= 0]):
            own = owners == index
            lines.append(TextLine(rows[own] + top, columns[own] + left))
    return lines


def _from_the_top(ridges: list[Ridge]) -> list[Ridge]:
    """A short line is placed by the long one nearest to it, since both may slope."""
    if not ridges:
        return []
    longest = max(len(ridge.rows) for ridge in ridges)
    guides = [ridge for ridge in ridges if len(ridge.rows) > 0.6 * longest]

    def height(ridge: Ridge) -> float:
        columns = np.linspace(ridge.left, ridge.right - 1, 9).astype(int)
        offsets = [float(np.mean(ridge.at(columns) - guide.at(columns))) for guide in guides]
        nearest = int(np.argmin(np.abs(offsets)))
        return float(guides[nearest].rows.mean()) + offsets[nearest]

    return sorted(ridges, key=height)


def _owners(pieces: Components, ridges: list[Ridge], letter: float) -> np.ndarray:
    """The index of the line of each of `pieces.points`; -1 for a stray mark."""
    rows, columns, piece = pieces.points
    touching = np.array([pieces_on(ridge, pieces, 0.15 * letter) for ridge in ridges])
    owners = np.where(touching.any(axis=0), touching.argmax(axis=0), -1)[piece]
    for shared in np.flatnonzero(touching.sum(axis=0) > 1):
        at = np.flatnonzero(piece == shared)
        rivals = np.flatnonzero(touching[:, shared])
        offsets = np.array([rows[at] - ridges[rival].at(columns[at]) for rival in rivals])
        # A tail that only dips into the next line stays whole; two joined words are cut apart.
        in_core = (np.abs(offsets) < 0.3 * letter).sum(axis=1)
        claims = in_core >= min(0.3 * in_core.max(), 0.25 * letter**2)
        owners[at] = rivals[claims][np.abs(offsets[claims]).argmin(axis=0)]
    loose = np.flatnonzero(~touching.any(axis=0))
    if len(loose):
        adopters = np.full(len(pieces), -1)
        adopters[loose] = _adopt(pieces, loose, owners, ridges, letter)
        owners = np.where(owners < 0, adopters[piece], owners)
    return owners


def _adopt(
    pieces: Components, loose: np.ndarray, owners: np.ndarray, ridges: list[Ridge], letter: float
) -> np.ndarray:
    """Dots, commas and vowel signs go to the line whose middle and whose ink are nearest."""
    rows, columns, piece = pieces.points
    x, y = pieces.centre_x[loose].astype(int), pieces.centre_y[loose]
    costs = np.full((len(ridges), len(loose)), np.inf)
    for index, ridge in enumerate(ridges):
        offsets = np.abs(y - ridge.at(x))
        near = offsets < 2 * letter
        own = owners == index
        if not near.any() or not own.any():
            continue
        asking = np.bincount(loose[near], minlength=len(pieces))[piece] > 0
        top, bottom = rows[own | asking].min(), rows[own | asking].max() + 1
        paper = np.ones((bottom - top, pieces.mask.shape[1]), np.uint8)
        paper[rows[own] - top, columns[own]] = 0
        distance = cv2.distanceTransform(paper, cv2.DIST_L2, 3)
        gaps = np.full(len(pieces), np.inf)
        np.minimum.at(gaps, piece[asking], distance[rows[asking] - top, columns[asking]])
        gap = gaps[loose]
        belongs = gap < np.where(offsets < 0.8 * letter, 1.6, 0.8) * letter
        costs[index] = np.where(belongs, offsets + gap, np.inf)
    return np.where(np.isfinite(costs.min(axis=0)), costs.argmin(axis=0), -1)
