"""The strokes that cross a word out or underline it."""

import cv2
import numpy as np

from htr.pixels.geometry import pen_width
from htr.pixels.normalise import Writing
from htr.training.data.examples import Source
from htr.training.synthesis.pasting import labelled

Random = np.random.Generator

UNDERLINED = 0.2  # of the marked words; an underlined word is still read


def crossed_out(words: Source) -> Source:
    """Each keeps its text, so this is for the script detector and not for a CRNN."""

    def draw(rng: Random) -> tuple[Writing, str] | None:
        if (drawn := words(rng)) is None:
            return None
        writing, text = drawn
        ink = writing.ink.copy()
        mark(ink, writing.ink, writing, False, rng)
        return labelled(ink, text)

    return draw


def mark(ink: np.ndarray, word: np.ndarray, line: Writing, underlined: bool, rng: Random) -> None:
    """Draws on `ink`, where `word` has its own."""
    core = line.geometry.core
    near = np.abs(np.arange(len(word))[:, None] - line.geometry.middle) < 0.5 * core
    columns = np.flatnonzero((word * near).max(axis=0) > 0.3)
    if not len(columns):
        return
    left, right = columns[[0, -1]] + core * rng.uniform((-0.4, -0.1), (0.1, 0.4))
    middle = float(line.geometry.middle[columns].mean())
    strokes = underline(rng) if underlined else crossing_out((right - left) / core, rng)
    canvas = np.zeros(ink.shape, np.uint8)
    placed = [(s * (right - left, core) + (left, middle)).astype(np.int32) for s in strokes]
    thickness = max(round(pen_width(word) * rng.uniform(0.5, 1.1)), 1)
    cv2.polylines(canvas, placed, False, 255, thickness, cv2.LINE_AA)
    np.maximum(ink, canvas * np.float32(1 / 255), out=ink)


def _level(down: float, rng: Random) -> np.ndarray:
    across = np.linspace(0, 1, 5)
    rows = down + rng.normal(0, 0.18) * (across - 0.5) + rng.normal(0, 0.035, 5)
    return np.column_stack([across, rows])


def underline(rng: Random) -> list[np.ndarray]:
    """As the points of a `crossing_out`."""
    return [_level(rng.uniform(0.75, 1.2), rng)]


def crossing_out(length: float, rng: Random) -> list[np.ndarray]:
    """Points from 0 to 1 across the word, and in core heights below its middle."""
    kind = rng.random()
    if kind < 0.35:
        return [_level(rng.uniform(-0.25, 0.2), rng)]
    if kind < 0.7:
        downs = np.linspace(-1, 1, rng.choice((2, 2, 3, 4, 6))) * rng.uniform(0.1, 0.4)
        return [_level(down + rng.normal(0, 0.07), rng) for down in downs]
    if kind < 0.77:
        return [np.array([[0, side], [1, -side]]) * (1, rng.uniform(0.5, 1)) for side in (-1, 1)]
    turns = int(length * rng.uniform(2, 6)) + 4
    rows = (-1) ** np.arange(turns) * rng.uniform(0.4, 0.9, turns)
    across = np.linspace(0, 1, turns) - rng.uniform(0, 0.6) * rows / max(length, 1)
    return [np.column_stack([across, rows])]
