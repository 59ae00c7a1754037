"""What is drawn among the words. Bullets and arrows are writing, and ornaments are not."""

import cv2
import numpy as np

from htr.training.synthesis.crossing_out import wave
from htr.training.synthesis.glyphs.glyph import SMALL_HEIGHT
from htr.training.synthesis.glyphs.strokes import drawn_symbols

Random = np.random.Generator

BULLETS = "•••••-----→→*>+"
JOINTS = "→→→→←--=:+"  # stand between two words


def sign_ink(sign: str, core: int, rows: int, rng: Random) -> np.ndarray:
    """uint8 [rows, W], for a line whose small letters are `core` high about the middle row."""
    ways = drawn_symbols()[sign]
    glyph, size = ways[rng.integers(len(ways))], core / SMALL_HEIGHT * rng.uniform(0.8, 1.5)
    ink = cv2.dilate(glyph.ink, np.ones((rng.integers(1, 4),) * 2, np.uint8))
    place = np.array([[size, 0, 0], [0, size, rows / 2 + size * (glyph.top + SMALL_HEIGHT / 2)]])
    return cv2.convertScaleAbs(
        cv2.warpAffine(ink, place, (round(size * ink.shape[1]) + 1, rows)), alpha=255
    )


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
