"""Connected pieces of ink, and the sizes that they tell."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from htr.document import Box

SLENDER = 5.0  # the least slenderness of writing; what is stouter is a blot or a corner
_LARGE = 60_000  # pixels; OpenCV measures the paper too, which on a page is most of the work


def runs(flags: np.ndarray) -> np.ndarray:
    """[N, 2]: the start and stop of each run of true values."""
    padded = np.concatenate([[False], flags, [False]])
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def spans(places: np.ndarray, gap: float) -> np.ndarray:
    """[N, 2]: the start and stop of each stretch of whole numbers with no wider gap in it."""
    first = places.min()
    ends = runs(np.bincount(places - first) > 0).ravel() + first
    kept = np.ones(len(ends), bool)
    kept[1:-1:2] = kept[2::2] = ends[2::2] - ends[1:-1:2] > gap
    return np.asarray(ends[kept].reshape(-1, 2))


def span_numbers(places: np.ndarray, gap: float) -> np.ndarray:
    """For each place, which of the `spans` it lies in."""
    return np.searchsorted(spans(places, gap)[:, 1], places, "right")


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    order = values.argsort()
    total = weights[order].cumsum()
    return float(values[order[total.searchsorted(total[-1] / 2)]])


def grow(mask: np.ndarray, across: float, down: float | None = None) -> np.ndarray:
    """Dilate by so many pixels on each side."""
    down = across if down is None else down
    return cv2.dilate(mask, np.ones((2 * int(down) + 1, 2 * int(across) + 1), np.uint8))


def outlines(mask: np.ndarray) -> list[np.ndarray]:
    return list(cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0])


def without_holes(mask: np.ndarray) -> np.ndarray:
    return cv2.drawContours(np.zeros_like(mask), outlines(mask), -1, 1, cv2.FILLED)


def _points(mask: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    flat = np.flatnonzero(mask.view(bool))
    rows = flat // mask.shape[1]
    return rows, flat - rows * mask.shape[1], labels.ravel()[flat].astype(np.intp) - 1


@dataclass(frozen=True, eq=False)
class Components:
    """Piece i has the label i + 1, and its measures at index i of each array."""

    mask: np.ndarray
    labels: np.ndarray
    left: np.ndarray
    top: np.ndarray
    width: np.ndarray
    height: np.ndarray
    area: np.ndarray
    centre_x: np.ndarray
    centre_y: np.ndarray

    @classmethod
    def of(cls, mask: np.ndarray) -> "Components":
        """`mask` is uint8, 0 or 1."""
        if mask.size < _LARGE:
            _, labels, stats, centres = cv2.connectedComponentsWithStats(mask)
            return cls(mask, labels, *stats[1:].T, *centres[1:].T)
        count, labels = cv2.connectedComponents(mask)
        rows, columns, piece = points = _points(mask, labels)
        lows, highs = np.full((2, count - 1), mask.size), np.zeros((2, count - 1), int)
        area, centres = np.bincount(piece, minlength=count - 1), np.empty((2, count - 1))
        for axis, along in enumerate((columns, rows)):
            np.minimum.at(lows[axis], piece, along)
            np.maximum.at(highs[axis], piece, along + 1)
            centres[axis] = np.bincount(piece, along, count - 1) / area
        (left, top), (width, height) = lows, highs - lows
        pieces = cls(mask, labels, left, top, width, height, area, centres[0], centres[1])
        vars(pieces)["points"] = points
        return pieces

    def __len__(self) -> int:
        return len(self.area)

    @property
    def right(self) -> np.ndarray:
        return np.asarray(self.left + self.width)

    @property
    def bottom(self) -> np.ndarray:
        return np.asarray(self.top + self.height)

    @cached_property
    def points(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The row, column and piece of every ink pixel."""
        return _points(self.mask, self.labels)

    def total(self, values: np.ndarray) -> np.ndarray:
        """The sum of an image over each piece."""
        rows, columns, piece = self.points
        return np.bincount(piece, values[rows, columns], len(self))

    @cached_property
    def strokes(self) -> np.ndarray:
        """How many strokes an average row of each piece crosses."""
        starts = self.mask.copy()
        starts[:, 1:] &= 1 - self.mask[:, :-1]
        return np.asarray(self.total(starts) / self.height)

    @cached_property
    def pen(self) -> np.ndarray:
        """The width of each piece's strokes: twice its area over its outline."""
        cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
        inner = cv2.erode(self.mask, cross, borderType=cv2.BORDER_CONSTANT, borderValue=0)
        return np.asarray(2 * self.area / self.total(self.mask - inner))

    def select(self, chosen: np.ndarray) -> np.ndarray:
        """The mask of the pieces with a true flag."""
        rows, columns, piece = self.points
        mask = np.zeros_like(self.mask)
        mask[rows, columns] = chosen[piece]
        return mask

    def clusters(self, chosen: np.ndarray, across: float, down: float) -> list[np.ndarray]:
        """The indices of the flagged pieces that meet when each is grown so far, group by group."""
        if not chosen.any():
            return []
        count, labels = cv2.connectedComponents(grow(self.select(chosen), across, down))
        rows, columns, piece = self.points
        cluster = np.zeros(len(self), int)
        cluster[piece] = labels[rows, columns]
        return [np.flatnonzero(chosen & (cluster == number)) for number in range(1, count)]

    def bounds(self, chosen: np.ndarray) -> tuple[int, int, int, int]:
        """Left, top, right and bottom of the pieces with these flags or indices."""
        return (
            int(self.left[chosen].min()),
            int(self.top[chosen].min()),
            int(self.right[chosen].max()),
            int(self.bottom[chosen].max()),
        )

    def box(self, chosen: np.ndarray) -> Box:
        """Around the same."""
        left, top, right, bottom = self.bounds(chosen)
        return Box(left, top, right - left, bottom - top)

    def slenderness(self) -> float:
        """A typical piece's stroke length over width: about 3 for a disc, 20 for a letter."""
        return weighted_median(self.area / self.pen**2, self.area)

    def letter_height(self, trusted: np.ndarray | bool = True) -> float:
        """The height of a typical piece of writing. Specks and level lines count for little."""
        weights = np.minimum(self.area, self.height.astype(float) ** 2) ** 0.75
        return weighted_median(self.height, np.where((self.area >= 6) & trusted, weights, 0.01))
