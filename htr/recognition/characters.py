"""Single Devanagari characters: the classifier's input, and its five best guesses."""

from collections.abc import Sequence

import cv2
import numpy as np

from htr.document import Alternative
from htr.networks.backends import run_by_width
from htr.pixels.geometry import pen_width
from htr.pixels.ink import to_ink
from htr.recognition.model import Model
from htr.text.transliteration import TRANSLITERATIONS

SIZE = 32
_GLYPH = 28
_THINNEST_PEN = 1.8  # in the tile's pixels
_GUESSES = 5


def to_tile(grey: np.ndarray) -> np.ndarray | None:
    """A character of any size, place and polarity -> float32 [32, 32], stretched as DHCD's are."""
    ink = to_ink(grey)
    left, top, width, height = cv2.boundingRect((ink > 0.3).view(np.uint8))
    if width == 0:
        return None
    lacking = round(_THINNEST_PEN * max(width, height) / _GLYPH - pen_width(ink))
    ink = ink[top : top + height, left : left + width]
    if lacking > 0:  # a thin brush would fade away in the shrinking
        nib = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (lacking + 1, lacking + 1))
        ink = cv2.dilate(np.pad(ink, (lacking + 1) // 2), nib)
    method = cv2.INTER_AREA if min(ink.shape) > _GLYPH else cv2.INTER_LINEAR
    tile = cv2.resize(ink, (_GLYPH, _GLYPH), interpolation=method)
    return np.pad(tile / max(float(tile.max()), 1e-3), (SIZE - _GLYPH) // 2)


def classify(model: Model, tiles: Sequence[np.ndarray]) -> list[tuple[Alternative, ...]]:
    guesses = []
    for (logits,) in run_by_width(model.network, tiles):
        weights = np.exp(logits - logits.max())
        best = [
            (model.settings.labels[i], float(weights[i] / weights.sum()))
            for i in np.argsort(-logits)[:_GUESSES]
        ]
        guesses.append(
            tuple(Alternative(label, p, TRANSLITERATIONS.get(label)) for label, p in best)
        )
    return guesses
