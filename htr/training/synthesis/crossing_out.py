"""The strokes that cross a word out, underline it, or show where another word belongs."""

import cv2
import numpy as np

from htr.pixels.geometry import pen_width
from htr.pixels.normalise import Writing
from htr.text.scripts import STRUCK
from htr.training.data.examples import Source
from htr.training.synthesis.pasting import labelled

Random = np.random.Generator

UNDERLINED = 0.2  # of the marked words; an underlined word is still read
ROOM_BELOW = 24  # pixels, for an underline or a caret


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


def wholly_marked(words: Source) -> Source:
    """Crossed out from end to end, as the items of a list are, or else underlined."""

    def draw(rng: Random) -> tuple[Writing, str] | None:
        if (drawn := words(rng)) is None or len(drawn[1]) < 3:
            return None
        writing, text = drawn
        ink = np.pad(writing.ink, ((0, ROOM_BELOW), (0, 0)))
        mark(ink, ink.copy(), writing, underlined := rng.random() < 2 * UNDERLINED, rng)
        return labelled(ink, text if underlined else " ".join(STRUCK for _ in text.split()))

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
    strokes = (underline if underlined else crossing_out)((right - left) / core, rng)
    _draw(ink, [s * (right - left, core) + (left, middle) for s in strokes], pen_width(word), rng)


def add_caret(ink: np.ndarray, column: float, line: Writing, rng: Random) -> None:
    """It points up from the baseline to a word that was inserted above, and is not read."""
    half, tip = rng.uniform((0.25, 0.0), (0.6, 0.9))
    foot = max(tip + rng.uniform(0.6, 1.2), 1.0)
    points = np.array([[-half, foot], [0, tip], [half, foot]]) + rng.normal(0, 0.08, (3, 2))
    corner = column, np.interp(column, np.arange(ink.shape[1]), line.geometry.middle)
    _draw(ink, [points * line.geometry.core + corner], pen_width(ink), rng)


def _draw(ink: np.ndarray, strokes: list[np.ndarray], pen: float, rng: Random) -> None:
    canvas = np.zeros(ink.shape, np.uint8)
    thickness = max(round(pen * rng.uniform(0.5, 1.1)), 1)
    cv2.polylines(canvas, [s.astype(np.int32) for s in strokes], False, 255, thickness, cv2.LINE_AA)
    np.maximum(ink, canvas * np.float32(1 / 255), out=ink)


def _level(down: float, rng: Random) -> np.ndarray:
    across = np.linspace(0, 1, 5)
    rows = down + rng.normal(0, 0.18) * (across - 0.5) + rng.normal(0, 0.035, 5)
    return np.column_stack([across, rows])


def underline(length: float, rng: Random) -> list[np.ndarray]:
    """Single, double or wavy, as the points of a `crossing_out`."""
    down, kind = rng.uniform(0.75, 1.2), rng.random()
    if kind < 0.25:
        return [np.add(wave(length, rng.uniform(0.1, 0.3), rng), (0, down + 0.2))]
    return [_level(down + 0.35 * number, rng) for number in range(1 + (kind < 0.4))]


def wave(length: float, height: float, rng: Random) -> np.ndarray:
    """A wavy or zigzag line about the middle, as the points of a `crossing_out`."""
    turns = int(length / (height * rng.uniform(1.2, 4.5))) + 3
    ends = np.cumsum(rng.normal(1, 0.12, turns + 1))
    phases = np.linspace(0, turns, turns * rng.choice((1, 6, 6)) + 1)
    across, heights = (
        np.interp(phases, np.arange(turns + 1), knots)
        for knots in ((ends - ends[0]) / np.ptp(ends), rng.normal(height, 0.15 * height, turns + 1))
    )
    return np.column_stack([across, heights * np.cos(np.pi * phases)])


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
