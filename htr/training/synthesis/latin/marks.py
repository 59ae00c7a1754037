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

# Each with how often it is raised.
_POWER = re.compile(r"(?<=[\w)])\^(-?\d+|n)"), 0.9
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th|er?)\b"), 0.6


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


def superscripts(text: str, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """Each character's size, and the rows by which it is raised. A hidden caret has the size 0."""
    sizes, rises = np.ones(len(text)), np.zeros(len(text))
    for pattern, share in (_POWER, _ORDINAL):
        for found in pattern.finditer(text):
            if rng.random() < share:
                own = slice(*found.span(1))
                sizes[found.start() : own.start], sizes[own] = 0, rng.uniform(0.45, 0.72)
                is_low = text[found.start() - 1].islower()
                rises[own] = CAPITAL_HEIGHT * (rng.uniform(0.55, 0.95) - 0.2 * is_low)
    return sizes, rises
