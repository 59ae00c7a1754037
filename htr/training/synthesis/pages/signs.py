"""What is drawn among the words. Bullets, arrows and fractions are writing; ornaments are not."""

from collections.abc import Sequence

import cv2
import numpy as np

from htr.training.data.examples import Example
from htr.training.synthesis.crossing_out import wave
from htr.training.synthesis.glyphs.glyph import SMALL_HEIGHT
from htr.training.synthesis.glyphs.strokes import drawn_symbols
from htr.training.synthesis.pages.lone_characters import lone_character

Random = np.random.Generator

BULLETS = "•••••-----→→*>+"
JOINTS = "→→→←---===::+"  # stand between two words


def sign_ink(sign: str, core: int, rows: int, rng: Random) -> np.ndarray:
    """uint8 [rows, W], for a line whose small letters are `core` high about the middle row."""
    ways = drawn_symbols()[sign]
    glyph, size = ways[rng.integers(len(ways))], core / SMALL_HEIGHT * rng.uniform(0.8, 1.5)
    ink = cv2.dilate(glyph.ink, np.ones((rng.integers(1, 4),) * 2, np.uint8))
    place = np.array([[size, 0, 0], [0, size, rows / 2 + size * (glyph.top + SMALL_HEIGHT / 2)]])
    return cv2.convertScaleAbs(
        cv2.warpAffine(ink, place, (round(size * ink.shape[1]) + 1, rows)), alpha=255
    )


def fraction_ink(real: Sequence[Example], core: int, rows: int, rng: Random) -> np.ndarray:
    """As `sign_ink`, with the bar in the middle row."""
    height, lift = (core * rng.uniform((1.2, 0.2), (2.2, 0.7))).astype(int)
    counts = rng.choice((1, 1, 1, 2), 2)
    step = round(height * rng.uniform(0.6, 0.9))
    ink = np.zeros((rows, counts.max() * step + round(core * rng.uniform(0.2, 1.5))), np.uint8)
    for count, top in zip(counts, (rows // 2 - lift - height, rows // 2 + lift), strict=True):
        for left in (ink.shape[1] - count * step) // 2 + step * np.arange(count):
            figure = lone_character(real, rng)
            width = int(np.clip(height * figure.shape[1] / len(figure), 2, step))
            place = ink[top : top + height, left + (step - width) // 2 :][:, :width]
            place[:] = cv2.resize(figure, (width, height), interpolation=cv2.INTER_AREA)
    ends = (0, rows // 2 + int(rng.integers(-2, 3))), (ink.shape[1], rows // 2)
    return cv2.line(ink, *ends, 255, int(rng.integers(1, 3)), cv2.LINE_AA)


def ornament(left: float, right: float, y: float, core: float, rng: Random) -> list[np.ndarray]:
    """The paths of an underline or a divider: straight, double, wavy or dashed."""
    kind, length = rng.random(), max(right - left, core)
    if kind < 0.45:
        points = wave(length / core, rng.uniform(0.1, 0.5), rng)
        return [points * (length, core) + (left, y + 0.3 * core)]
    if kind < 0.55:
        return leader(left, right, y, core, rng)
    ends = np.array([[left, y], [right, y]])
    downs = (0, core * rng.uniform(0.25, 0.5))[: 1 + (kind < 0.7)]
    return [ends + rng.normal((0, down), 0.1 * core, (2, 2)) for down in downs]


def leader(left: float, right: float, y: float, core: float, rng: Random) -> list[np.ndarray]:
    """Dots or dashes, as lead the eye from an item to its price."""
    period = max(core * rng.uniform(0.5, 1.8), 3)
    dash = np.array([[0, 0], [period * rng.choice((0.05, 0.1, 0.3, 0.55)), 0]])
    starts = np.arange(left, right, period)
    return [dash + rng.normal((x, y), (0.08 * period, 0.04 * core)) for x in starts]
