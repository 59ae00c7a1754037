"""English, Devanagari, or no writing at all? A far smaller network looks at the CRNN's strip."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from htr.networks.backends import run_by_width
from htr.pixels.geometry import stroke_lean
from htr.pixels.normalise import Strip, Writing
from htr.recognition.model import Model, Scores

LABELS = ("latin", "devanagari", "none")
SURE_ODDS = 4.0  # log odds of a script, beyond which the other script's model is not tried
_MOST_STROKES = 3.0  # to a character
_TALLEST_COMMA = 30  # pixels


class Verdicts(NamedTuple):
    """Log odds for each strip."""

    devanagari: np.ndarray  # against Latin
    not_writing: np.ndarray  # against either script


def detect(detector: Model, strips: Sequence[Strip]) -> Verdicts:
    outputs = run_by_width(detector.network, [strip.pixels for strip in strips])
    logits = np.array([logits for (logits,) in outputs], np.float64).reshape(-1, len(LABELS))
    latin, devanagari, none = logits.T
    return Verdicts(devanagari - latin, none - np.logaddexp(latin, devanagari))


def clarity_of(scores: Scores, writing: Writing) -> float:
    """0..1. A CRNN may pass over the other script, and read only a colon, but clearly."""
    explained = _MOST_STROKES * len(scores.text) / writing.geometry.strokes
    return scores.legibility * (1.0 if scores.struck else min(explained, 1.0))


def is_bare_upright(writing: Writing) -> bool:
    """One straight stroke, too tall for a comma: a danda, I or 1."""
    height, width = writing.ink.shape
    is_tall = (height - 4) / writing.scale > _TALLEST_COMMA  # without its rim
    is_narrow = width < 0.5 * height
    return is_narrow and is_tall and stroke_lean(writing.ink, writing.geometry) is not None
