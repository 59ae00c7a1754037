"""English, Devanagari, or no writing at all? A far smaller network looks at the CRNN's strip."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from htr.recognition.backends import run_by_width
from htr.recognition.geometry import LONE_STROKE
from htr.recognition.model import Model
from htr.recognition.normalise import Strip, Writing

LABELS = ("latin", "devanagari", "none")
_TALLEST_COMMA = 32  # pixels


class Verdicts(NamedTuple):
    """Log odds for each strip."""

    devanagari: np.ndarray  # against Latin
    not_writing: np.ndarray  # against either script


def detect(detector: Model, strips: Sequence[Strip]) -> Verdicts:
    outputs = run_by_width(detector.network, [strip.pixels for strip in strips])
    logits = np.array([logits for (logits,) in outputs], np.float64).reshape(-1, len(LABELS))
    latin, devanagari, none = logits.T
    return Verdicts(devanagari - latin, none - np.logaddexp(latin, devanagari))


def is_bare_upright(writing: Writing) -> bool:
    """A danda, I or 1. The detector sees no scale, and takes such a stroke for a comma."""
    height, width = writing.ink.shape
    return (
        writing.geometry.strokes < LONE_STROKE
        and width < 0.5 * height
        and height / writing.scale > _TALLEST_COMMA
    )
