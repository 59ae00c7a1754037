"""Joined writing from a font. Whole words are drawn, since the joins depend on the neighbours."""

from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from htr.training.synthesis.pasting import trimmed
from htr.training.synthesis.pen import skeleton, with_pen

_SMALL_LETTER = 15  # rows
_BASELINE, _HEIGHT = 60, 100
_RIM = 25  # for flourishes


def joining_font(path: Path) -> ImageFont.FreeTypeFont | None:
    """None if the font's letters stand apart."""
    ink = _rendered("unman", ImageFont.truetype(str(path), 60))
    if cv2.connectedComponents((ink > 0.2).view(np.uint8))[0] - 1 > 2:
        return None
    return ImageFont.truetype(str(path), round(60 * _SMALL_LETTER / len(trimmed(ink))))


def write_joined(text: str, font: ImageFont.FreeTypeFont, rng: np.random.Generator) -> np.ndarray:
    ink = _rendered(text.replace(" ", " " * int(rng.integers(1, 4))), font)
    lines = skeleton(1.5 * trimmed(_by_hand(ink, rng)))
    return with_pen(lines, rng.uniform(1.4, 2.9))


def _rendered(text: str, font: ImageFont.FreeTypeFont) -> np.ndarray:
    image = Image.new("L", (round(font.getlength(text)) + 2 * _RIM, _HEIGHT))
    ImageDraw.Draw(image).text((_RIM, _BASELINE), text, 255, font, anchor="ls")
    return np.asarray(image) * np.float32(1 / 255)


def _by_hand(ink: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each letter gets its own width, height, lean and place, and the loops another length."""
    width = round(ink.shape[1] * rng.uniform(0.95, 1.5))
    knots = rng.standard_normal((4, 2 + width // 13), np.float32) * rng.uniform(0.5, 1.3)
    wider, taller, lean, lift = cv2.resize(knots, (width, 4), interpolation=cv2.INTER_LINEAR)
    columns = np.cumsum(np.exp(0.28 * wider))
    middle = _BASELINE - _SMALL_LETTER / 2
    rows = np.arange(_HEIGHT)[:, None] - middle
    beyond = rows - rows.clip(-_SMALL_LETTER, _SMALL_LETTER)  # a short stem must not get shorter
    map_x = columns * (ink.shape[1] / columns[-1]) + 0.07 * lean * rows
    map_y = middle + (rows + rng.uniform(-0.1, 0.9) * beyond) * np.exp(0.14 * taller) + lift
    return cv2.remap(ink, map_x.astype(np.float32), map_y.astype(np.float32), cv2.INTER_LINEAR)
