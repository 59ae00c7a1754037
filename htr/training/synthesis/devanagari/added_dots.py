"""Real words with a nasal dot added. They have too few for a network to tell one from dirt."""

import re

import cv2
import numpy as np

from htr.pixels.components import grow
from htr.pixels.geometry import pen_width
from htr.pixels.normalise import Writing
from htr.text.devanagari import CONSONANTS, VOWELS
from htr.training.data.examples import Source
from htr.training.synthesis.pasting import labelled

Random = np.random.Generator

_LETTER = f"[{CONSONANTS}{VOWELS}]"
_ENDS_OPEN = re.compile(f"(?:[{CONSONANTS}][ाीुूेैो]|[एईओ])$")
_PLAIN_START = re.compile(f"{_LETTER}[ुू]?(?={_LETTER}(?!ि))")  # with no sign above or after it
_RIM, _FINE = 12, 4  # pixels; and how much larger the dot is drawn, for smooth edges
_TRIES = 6


def with_nasal_dot(words: Source) -> Source:
    """Over the first or the last syllable, whose places are known without cutting the word."""

    def draw(rng: Random) -> tuple[Writing, str] | None:
        if (drawn := words(rng)) is None:
            return None
        writing, text = drawn
        last, first = _ENDS_OPEN.search(text), _PLAIN_START.match(text)
        if not (syllable := last if last and rng.random() < 0.8 else first):
            return None
        ink = np.pad(writing.ink, _RIM)
        for _ in range(_TRIES):
            dot = _dot(ink.shape, _place(writing, syllable is last, rng) + _RIM, writing, rng)
            if _stands_free(dot, ink):
                place = syllable.end()
                return labelled(np.maximum(ink, dot), f"{text[:place]}ं{text[place:]}")
        return None

    return draw


def _stands_free(dot: np.ndarray, ink: np.ndarray) -> bool:
    """One that sits on a stroke is a blot, and one under the header is part of a letter."""
    from_above = np.maximum.accumulate(ink, axis=0)
    return bool((dot * np.maximum(from_above, grow(ink, 1))).sum() < 0.15 * dot.sum())


def _place(writing: Writing, at_end: bool, rng: Random) -> np.ndarray:
    core, middle = writing.geometry.core, writing.geometry.middle
    below = np.arange(len(writing.ink))[:, None] - middle
    in_body = np.flatnonzero((writing.ink * (np.abs(below) < 0.2 * core)).max(axis=0) > 0.4)
    left, right = in_body[[0, -1]] if len(in_body) else (0, len(middle))
    x = right + core * rng.uniform(-0.3, 0.45) if at_end else left + core * rng.uniform(0.45, 1)
    # The header is the fullest row above the middle, near that place.
    near = (np.abs(np.arange(len(middle)) - x) < 2 * core) & (below < -0.2 * core)
    header = int(np.argmax((writing.ink * (near & (below > -core))).sum(axis=1)))
    rise = core * rng.uniform(0.18, 0.7)
    return np.array([x + writing.geometry.slant * (0.6 * core + rise), header - rise])


def _dot(shape: tuple[int, ...], place: np.ndarray, writing: Writing, rng: Random) -> np.ndarray:
    """From a light touch of the pen to a short dash."""
    canvas = np.zeros((_FINE * shape[0], _FINE * shape[1]), np.uint8)
    ends = place + rng.normal(0, 0.045 * writing.geometry.core, (2, 2))
    pen = max(round(_FINE * pen_width(writing.ink) * rng.uniform(0.5, 1.6)), _FINE)
    cv2.polylines(canvas, [(_FINE * ends).astype(np.int32)], False, 255, pen)
    shade = np.float32(rng.uniform(0.6, 1) / 255)
    return cv2.resize(canvas, shape[::-1], interpolation=cv2.INTER_AREA) * shade
