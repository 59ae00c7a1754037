"""Single Devanagari characters: the classifier's input, and its five best guesses."""

import math
from collections.abc import Sequence

import cv2
import numpy as np

from htr.document import Alternative
from htr.networks.backends import run_by_width
from htr.pixels.geometry import pen_width
from htr.pixels.ink import to_ink
from htr.recognition.model import Model, Scores
from htr.text.transliteration import TRANSLITERATIONS

SIZE = 32
_GLYPH = 28
_THINNEST_PEN = 1.8  # in the tile's pixels
_GUESSES = 5
_CLASSIFIER_LEAD = 2.5  # log odds; it is the better reader of what is truly one character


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


def is_more_than_a_character(scores: Scores, guesses: Sequence[Alternative]) -> bool:
    """Whether the CRNN's own reading explains the ink better than the classifier's guesses do.

    The classifier names some letter for a short word too. The word's confidence says little here,
    since a word whose spelling is in doubt is still a word.
    """
    frames = scores.frames
    as_character = np.logaddexp.reduce(
        [
            frames.log_likelihood(guess.text) + math.log(guess.confidence + 1e-30)
            for guess in guesses
        ]
    )
    as_word = frames.log_likelihood(scores.text) + math.log(1 - guesses[0].confidence + 1e-6)
    return bool(as_word > as_character + _CLASSIFIER_LEAD)
