"""A small copy of an image and its ink, from which a crop is judged."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from htr.layout.region import Region
from htr.pixels.components import Components, grow
from htr.pixels.ink import to_ink
from htr.pixels.view import Placement, shrink, zoom

LARGEST_CROP = 320  # a taller image must look very plain to skip the page's analysis
TINY = 12  # too few pixels to judge: a full stop, a comma or a dash
PAGES_LETTER = 0.1  # of the image's height; smaller writing is a page's
_HEIGHT = 96
_ROOMY = 0.2  # of the height; lower letters lose their thin strokes in so small a copy
_INK, _FAINT = 0.35, 0.06  # of the pen's darkness
_FAINTEST_EDGE = 8  # grey levels


@dataclass(frozen=True, eq=False)
class Sketch:
    grey: np.ndarray  # the image itself; all else is of the smaller copy
    small: np.ndarray
    is_blank: bool
    ink: np.ndarray
    pieces: Components

    @classmethod
    def of(cls, grey: np.ndarray) -> "Sketch":
        height, width = grey.shape
        large = height > LARGEST_CROP
        tallest = LARGEST_CROP if large else _HEIGHT * max(1, min(height / width, 3))
        sketch = cls._within(grey, tallest)
        if height <= tallest or large or not len(sketch.pieces):
            return sketch
        is_roomy = sketch.pieces.letter_height() < _ROOMY * len(sketch.small)
        return cls._within(grey, 2 * tallest) if is_roomy else sketch

    @classmethod
    def _within(cls, grey: np.ndarray, tallest: float) -> "Sketch":
        height, width = grey.shape
        small = shrink(grey, 1 / np.ceil(max(height / tallest, width / 4096)))
        is_blank = height <= LARGEST_CROP and _is_blank(small)
        ink = np.zeros(small.shape, np.float32) if is_blank else to_ink(small)
        return cls(grey, small, is_blank, ink, Components.of((ink > _INK).view(np.uint8)))

    @cached_property
    def faint_pieces(self) -> Components:
        """With what is far paler than the pen, as a pencil or a printed line may be."""
        return Components.of((self.ink > _FAINT).view(np.uint8))

    @property
    def placement(self) -> Placement:
        down, across = np.divide(self.grey.shape, self.small.shape)
        return Placement(zoom(across, down), self.grey.shape)

    def region(self) -> Region:
        shades = self.ink if self.ink.shape == self.grey.shape else None
        return Region(self.grey, self.pieces.mask, self.placement, shades=shades)

    def only(self, kept: np.ndarray) -> Region:
        """With the ink that this mask lacks painted out."""
        return Region(self.painted_out(self.pieces.mask - kept, kept), kept, self.placement)

    def painted_out(self, dropped: np.ndarray, kept: np.ndarray) -> np.ndarray:
        """The image with the paper's grey over the first mask, but not over the second."""
        return np.where(
            self.enlarged(grow(dropped, 2) & (1 - grow(kept, 1))), self.paper, self.grey
        )

    def enlarged(self, mask: np.ndarray) -> np.ndarray:
        return cv2.resize(mask, self.grey.shape[::-1], interpolation=cv2.INTER_NEAREST)

    @cached_property
    def paper(self) -> np.uint8:
        return np.uint8(np.median(self.grey[::2, ::2]))


def _is_blank(small: np.ndarray) -> bool:
    """Flat, evenly shaded, or noise in which no pixel resembles its neighbour."""
    if cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((3, 3))).max() < _FAINTEST_EDGE:
        return True
    if min(small.shape) <= TINY:
        return False
    detail = cv2.subtract(small, cv2.blur(small, (9, 9)), dtype=cv2.CV_32F)
    neighbours = cv2.norm(detail[1:], detail[:-1], cv2.NORM_L2SQR) + cv2.norm(
        detail[:, 1:], detail[:, :-1], cv2.NORM_L2SQR
    )
    likeness = 1 - neighbours / (4 * cv2.norm(detail, cv2.NORM_L2SQR) + 1e-6)
    return likeness < 0.1 and small.size < 20_000
