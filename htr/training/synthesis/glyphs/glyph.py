"""A character's ink and its place on the line. A capital is 30 rows high."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from htr.training.synthesis.pasting import scaled, trimmed
from htr.training.synthesis.pen import skeleton

CAPITAL_HEIGHT = 30
SMALL_HEIGHT = 18


@dataclass(frozen=True)
class Glyph:
    ink: np.ndarray
    left: float
    top: float  # relative to the baseline
    advance: float

    @cached_property
    def lines(self) -> np.ndarray:
        """Its skeleton."""
        return skeleton(self.ink)


Stock = dict[str, list[Glyph]]  # several ways to write each character


def fitted(ink: np.ndarray, top: float, bottom: float) -> Glyph:
    """The ink, scaled to reach from `top` to `bottom`."""
    ink = trimmed(ink)
    factor = (bottom - top) / len(ink)
    ink = np.pad(scaled(ink, factor, factor), 1)
    return Glyph(ink / max(float(ink.max()), 0.1), 0, top - 1, ink.shape[1] + 1)


def upright(ink: np.ndarray, slant: float) -> np.ndarray:
    height, width = ink.shape
    shear = np.array([[1, slant, max(-slant * height, 0)], [0, 1, 0]])
    return cv2.warpAffine(ink, shear, (width + int(abs(slant) * height) + 1, height))
