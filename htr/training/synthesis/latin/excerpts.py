"""A few words cut out of a real line, as they are or with one of them crossed out."""

import re
from collections.abc import Sequence

import cv2
import numpy as np

from htr.pixels.geometry import pen_width
from htr.pixels.normalise import Writing
from htr.text.scripts import STRUCK
from htr.training.data.examples import Source
from htr.training.data.letter_cuts import CutExample
from htr.training.synthesis.pasting import labelled

Random = np.random.Generator

_UNDERLINED = 0.2  # of the marked words; an underlined word is still read


def excerpts(examples: Sequence[CutExample], marked: bool = False) -> Source | None:
    """Lines then teach single words too. None if there is no line."""
    lines = [cut for cut in examples if " " in cut.example.text]
    if not lines:
        return None
    weights = np.cumsum([cut.example.weight * cut.example.text.count(" ") for cut in lines])

    def draw(rng: Random) -> tuple[Writing, str] | None:
        cut = lines[int(np.searchsorted(weights, rng.random() * weights[-1]))]
        spans = [word.span() for word in re.finditer(r"\S+", cut.example.text)]
        count = min(rng.integers(2, 5) if marked else rng.choice((1, 1, 1, 1, 2, 3)), len(spans))
        first = rng.integers(len(spans) - count + 1)
        spans = spans[first : first + count]
        words = [cut.example.text[start:stop] for start, stop in spans]
        ink = _only(cut, spans[0][0], spans[-1][1])
        if marked:
            place = int(rng.integers(count))
            if sum(map(str.isalnum, words[place])) < 2:
                return None
            underlined = rng.random() < _UNDERLINED
            _mark(ink, _only(cut, *spans[place]), cut.example.packed, underlined, rng)
            words[place] = words[place] if underlined else STRUCK
        return labelled(ink, " ".join(words))

    return draw


def _only(cut: CutExample, start: int, stop: int) -> np.ndarray:
    """The line's ink from the middle of the space before a word to that of the space after one."""
    writing = cut.example.writing
    height, width = writing.ink.shape
    left, right = cut.cuts[max(start - 1, 0) : start + 1].mean(), cut.cuts[stop : stop + 2].mean()
    shape = writing.geometry
    across = np.arange(width) + shape.slant * (np.arange(height)[:, None] - shape.middle)
    return np.asarray(writing.ink * ((across >= left) & (across < right)))


def _mark(ink: np.ndarray, word: np.ndarray, line: Writing, underlined: bool, rng: Random) -> None:
    core = line.geometry.core
    near = np.abs(np.arange(len(word))[:, None] - line.geometry.middle) < 0.5 * core
    columns = np.flatnonzero((word * near).max(axis=0) > 0.3)
    if not len(columns):
        return
    left, right = columns[[0, -1]] + core * rng.uniform((-0.4, -0.1), (0.1, 0.4))
    middle = float(line.geometry.middle[columns].mean())
    if underlined:
        strokes = [_level(rng.uniform(0.75, 1.2), rng)]
    else:
        strokes = crossing_out((right - left) / core, rng)
    canvas = np.zeros(ink.shape, np.uint8)
    placed = [(s * (right - left, core) + (left, middle)).astype(np.int32) for s in strokes]
    thickness = max(round(pen_width(word) * rng.uniform(0.5, 1.1)), 1)
    cv2.polylines(canvas, placed, False, 255, thickness, cv2.LINE_AA)
    np.maximum(ink, canvas * np.float32(1 / 255), out=ink)


def _level(down: float, rng: Random) -> np.ndarray:
    across = np.linspace(0, 1, 5)
    rows = down + rng.normal(0, 0.18) * (across - 0.5) + rng.normal(0, 0.035, 5)
    return np.column_stack([across, rows])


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
