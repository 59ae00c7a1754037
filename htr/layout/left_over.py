"""The last check: ink that the line finder takes for writing must end in a region or a warning."""

from collections.abc import Sequence

import numpy as np

from htr.document import Box
from htr.pixels.components import Components

_SMALLEST = 0.5  # letter heights; a colon is taller, and a lone dot may as well be dirt
_APART, _STACKED = 0.6, 0.25  # letter heights: half the widest gap within a word, across and down


def left_over(ink: Components, is_left: np.ndarray, letter: float) -> list[Box]:
    """Around each word or mark that the flagged pieces make."""
    boxes = map(ink.box, ink.clusters(is_left, _APART * letter, _STACKED * letter))
    return [box for box in boxes if box.h > _SMALLEST * letter]


def uncovered(boxes: Sequence[Box], covers: Sequence[Box]) -> list[Box]:
    """Those of which the covers leave more than half free."""
    x, y, w, h = np.reshape(covers, (-1, 4)).T

    def covered(box: Box) -> int:
        across = np.minimum(x + w, box.x + box.w) - np.maximum(x, box.x)
        down = np.minimum(y + h, box.y + box.h) - np.maximum(y, box.y)
        return int(across.clip(0) @ down.clip(0))

    return [box for box in boxes if covered(box) < box.w * box.h / 2]
