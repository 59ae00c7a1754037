"""What a hand does to made-up text besides spelling it: raising, crossing out and underlining."""

import re
from typing import NamedTuple

import cv2
import numpy as np

from htr.text.scripts import STRUCK
from htr.training.synthesis.crossing_out import UNDERLINED, crossing_out, underline
from htr.training.synthesis.glyphs.glyph import CAPITAL_HEIGHT
from htr.training.synthesis.pasting import Piece
from htr.training.synthesis.texts.patterns import Random

_RAISED, _HALF_RAISED, _LOWERED = (0.55, 0.95), (0.35, 0.65), (-0.3, 0.0)  # capitals' heights
# A pattern, how often its groups are written small, and by how much each group is raised.
_SMALL_PARTS = [
    (re.compile(r"(?<=[\w)])\^(-?\d+|n)"), 0.9, [_RAISED]),  # x^2
    (re.compile(r"(?<=\d)(st|nd|rd|th|er?)\b"), 0.6, [_RAISED]),
    (re.compile(r"(?:(?<=\d) |(?<![\d/]))(\d)/(\d)(?![\d/])"), 0.6, [_HALF_RAISED, _LOWERED]),
    (re.compile(r"(?:(?<=[A-Z])|(?<=\b[a-z]))(\d)(?![\d.])"), 0.55, [_LOWERED]),  # H2O
]


class Marked(NamedTuple):
    """A word, by its places in the text."""

    start: int
    stop: int
    underlined: bool

    def label(self, text: str) -> str:
        return text if self.underlined else text[: self.start] + STRUCK + text[self.stop :]


def choose_word(text: str, rng: Random) -> Marked | None:
    """None if all are single characters, which a stroke through them only turns into others."""
    words = [word.span() for word in re.finditer(r"\S{2,}", text)]
    return Marked(*words[rng.integers(len(words))], rng.random() < UNDERLINED) if words else None


def strokes_over(marked: Marked, edges: list[float], pen: int, rng: Random) -> list[Piece]:
    """`edges` has the column before each character, and the one after the last."""
    left, right = edges[marked.start] - rng.uniform(0, 9), edges[marked.stop] + rng.uniform(0, 9)
    core, pieces = 0.8 * CAPITAL_HEIGHT, []
    for stroke in (underline if marked.underlined else crossing_out)((right - left) / core, rng):
        points = stroke * (right - left, core) + (left, -CAPITAL_HEIGHT / 2)
        corner = np.floor(points.min(axis=0)) - pen
        pixels = np.rint(points - corner).astype(np.int32)
        canvas = np.zeros(pixels.max(axis=0)[::-1] + pen + 1, np.float32)
        pieces.append((cv2.polylines(canvas, [pixels], False, 1.0, pen), corner[0], corner[1]))
    return pieces


def small_parts(text: str, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """Each character's size, and the rows by which it is raised.

    What the small writing stands for has the size 0: a power's caret, or the space in `1 1/2`.
    """
    sizes, rises = np.ones(len(text)), np.zeros(len(text))
    for pattern, share, ranges in _SMALL_PARTS:
        for found in pattern.finditer(text):
            if rng.random() < share:
                sizes[found.start() : found.start(1)], size = 0, rng.uniform(0.45, 0.72)
                drop = 0.2 * text[: found.start()][-1:].islower()
                for group, rise in enumerate(ranges, 1):
                    own = slice(*found.span(group))
                    sizes[own], rises[own] = size, CAPITAL_HEIGHT * (rng.uniform(*rise) - drop)
    return sizes, rises
