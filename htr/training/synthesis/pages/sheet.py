"""A sheet on which lines of writing, rules and boxes are set, and marked as they are."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np

from htr.pixels.normalise import Writing
from htr.training.data.examples import Example, Source
from htr.training.synthesis.crossing_out import crossing_out
from htr.training.synthesis.pages.lone_characters import lone_character
from htr.training.synthesis.pages.marked_page import (
    ABOVE,
    ALL,
    BELOW,
    RULE,
    SIDE,
    WRITING,
    blank_marks,
    mark_line,
)
from htr.training.synthesis.pages.signs import fraction_ink, sign_ink
from htr.training.synthesis.texts.patterns import pick

Random = np.random.Generator

_CORE, _ROWS = 16, 104  # of a piece in stock
_CROSSED_OUT = 0.03  # of the pieces
_MOST_KEPT, _FRESH = 4000, 0.04  # making a piece costs far more than pasting it


class LineStock:
    """Words and lines from one source, straightened and at one size: uint8 [_ROWS, W]."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._kept: list[np.ndarray] = []

    def draw(self, rng: Random) -> np.ndarray:
        while rng.random() < _FRESH + (1 - _FRESH) * 0.97 ** len(self._kept):
            if drawn := self._source(rng):
                self._kept = [*self._kept[-_MOST_KEPT:], _straightened(drawn[0])]
        return self._kept[rng.integers(len(self._kept))]


def _straightened(writing: Writing) -> np.ndarray:
    shape, width = writing.geometry, writing.ink.shape[1]
    step = shape.core / _CORE
    columns = np.arange(0, width, step, dtype=np.float32)
    rows = (
        np.interp(columns, range(width), shape.middle)
        + (np.arange(_ROWS)[:, None] - _ROWS / 2) * step
    )
    ink = cv2.remap(
        writing.ink, np.tile(columns, (_ROWS, 1)), rows.astype(np.float32), cv2.INTER_LINEAR
    )
    return (255 * ink.clip(0, 1)).astype(np.uint8)


def _crossed_out(piece: np.ndarray, rng: Random) -> np.ndarray:
    """Such strokes are writing too, and no rule."""
    length = min(_CORE * rng.uniform(2, 14), piece.shape[1])
    corner = rng.uniform(0, piece.shape[1] - length), _ROWS / 2
    strokes = [s * (length, _CORE) + corner for s in crossing_out(length / _CORE, rng)]
    points = [stroke.astype(np.int32) for stroke in strokes]
    return cv2.polylines(piece.copy(), points, False, int(piece.max()), 2, cv2.LINE_AA)


@dataclass(frozen=True)
class Style:
    pieces: LineStock
    core: float
    pen: float  # its darkness, from 0 to 1
    stretch: float = 1.0
    weight: int = 0  # pixels by which strokes are thickened, at the size of the stock
    characters: Sequence[Example] = ()  # real ones, to stand by themselves


@dataclass(eq=False)
class MadeUpPage:
    height: int
    width: int
    rng: Random
    ink: np.ndarray = field(init=False)  # float32 darkness
    marks: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        self.ink = np.zeros((self.height, self.width), np.float32)
        self.marks = blank_marks(self.ink.shape, ALL)

    def write(self, style: Style, x: float, y: float, length: float, wander: float = 0.0) -> None:
        """A line of at most that length, with its middle starting at x, y."""
        length = min(length, self.width - x)
        if length >= 2:
            self._paste(self._line(style, length), style, x, y, wander)

    def write_item(
        self, style: Style, x: float, y: float, lengths: tuple[float, float], sign: str, gap: float
    ) -> None:
        """Writing, a sign and more writing. The first length is 0 for a bullet."""
        space = np.zeros((_ROWS, round(_CORE * gap)), np.uint8)
        head = [self._line(style, lengths[0]), space] if lengths[0] else []
        rest = [sign_ink(sign, _CORE, _ROWS, self.rng), space, self._line(style, lengths[1])]
        self._paste(np.hstack(head + rest), style, x, y, 0.05)

    def write_character(self, style: Style, x: float, y: float) -> None:
        """One that is as tall as a capital, and stands on the line whose middle is at y."""
        ink = lone_character(style.characters, self.rng)
        height = round(_CORE * self.rng.uniform(1.3, 2.6))
        width = min(max(round(height * ink.shape[1] / len(ink)), 2), 2 * height)
        ink = cv2.resize(ink, (width, height), interpolation=cv2.INTER_AREA)
        above, beside = (_ROWS + _CORE) // 2 - height, max((3 * _CORE // 2 - width) // 2, 0)
        line = np.pad(ink, ((above, _ROWS - above - height), (beside, beside)))
        self._paste(line, style, x, y, is_one_character=True)

    def write_sum(self, style: Style, x: float, y: float, terms: int, gap: float) -> None:
        """Stacked fractions and the signs between them make one line, along their bars."""
        rng, parts = self.rng, []
        for _ in range(terms):
            space = np.zeros((_ROWS, round(_CORE * gap * rng.uniform(0.7, 1.3))), np.uint8)
            term = fraction_ink(style.characters, _CORE, _ROWS, rng)
            parts += [term, space, sign_ink(pick("++-=", rng), _CORE, _ROWS, rng), space]
        words = [self._line(style, style.core * rng.uniform(3, 25))] * (terms == 1)
        self._paste(np.hstack(parts[:-2] + words), style, x, y, 0.03)

    def _paste(
        self,
        line: np.ndarray,
        style: Style,
        x: float,
        y: float,
        wander: float = 0.0,
        is_one_character: bool = False,
    ) -> None:
        rng, core = self.rng, style.core
        across = style.stretch * core / _CORE
        left, top = max(round(x), 0), max(round(y - 4.5 * core), 0)
        window = np.s_[
            top : max(round(y + 4.5 * core), 0), left : left + round(line.shape[1] * across)
        ]
        height, room = self.ink[window].shape
        if min(height, room) < 2:
            return
        size = max(1, round(line.shape[1] * across)), round(_ROWS * core / _CORE)
        line = cv2.resize(
            line, size, interpolation=cv2.INTER_AREA if core < _CORE else cv2.INTER_LINEAR
        )
        columns = np.arange(room, dtype=np.float32)
        knots = np.cumsum(rng.normal(0, wander * core, 2 + int(room / (12 * core))))
        middle = y - top + np.interp(columns, np.linspace(0, room, len(knots)), knots - knots[0])
        below = np.arange(height, dtype=np.float32)[:, None] - middle.astype(np.float32)
        ink = cv2.remap(
            line, np.tile(columns, (height, 1)), below + (len(line) - 1) / 2, cv2.INTER_LINEAR
        )
        if (darkest := int(ink.max())) < 20:
            return
        strokes, marks = ink > 0.18 * darkest, self.marks[:, *window]
        # A band as narrow as a 1 would count for nothing in the loss.
        inked = (strokes & (np.abs(below) < core)).any(axis=0) | is_one_character
        mark_line(marks, middle, inked, core)
        near = cv2.dilate(strokes.view(np.uint8), np.ones((3, 3), np.uint8)) > 0
        marks[WRITING][near] = 255
        marks[SIDE][near] = np.where(below[near] > 0, BELOW, ABOVE)
        shade = ink * np.float32(style.pen / max(darkest, 110))
        np.maximum(self.ink[window], shade, out=self.ink[window])

    def rule(
        self, paths: list[np.ndarray], pen: float, thickness: int = 1, layer: int = RULE
    ) -> None:
        """Draws lines through points [N, 2]."""
        drawn = np.zeros(self.ink.shape, np.uint8)
        fine = [np.rint(16 * path).astype(np.int32) for path in paths]
        cv2.polylines(drawn, fine, False, 255, thickness, cv2.LINE_AA, shift=4)
        self.ink += (1 - self.ink) * (drawn * np.float32(pen / 255))
        cv2.polylines(self.marks[layer], fine, False, 255, thickness + 1, shift=4)

    def _line(self, style: Style, on_page: float) -> np.ndarray:
        """At the size of the stock, and `on_page` pixels long once it is pasted."""
        length = round(on_page * _CORE / (style.stretch * style.core)) + 1
        parts, total = [], 0
        while total < length:
            piece = style.pieces.draw(self.rng)
            if self.rng.random() < _CROSSED_OUT:
                piece = _crossed_out(piece, self.rng)
            start = int(self.rng.integers(max(piece.shape[1] - length, 0) + 1))
            gap = round(_CORE * (0.4 + self.rng.exponential(0.7)))
            parts += [piece[:, start:], np.zeros((_ROWS, gap), np.uint8)]
            total += piece.shape[1] - start + gap
        line = np.hstack(parts)[:, :length]
        return cv2.dilate(line, np.ones((style.weight + 1,) * 2, np.uint8))
