"""Changes to the centre lines of one letter."""

from dataclasses import replace

import cv2
import numpy as np

from htr.training.synthesis.devanagari.letters import Letter
from htr.training.synthesis.devanagari.signs import LETTER_HEIGHT


def without_stem(letter: Letter) -> Letter:
    width = round(letter.advance - letter.left)
    body = letter.lines[round(-letter.top) + 4 :, :width]
    stem = width // 2 + int(
        np.argmax(cv2.blur(body.sum(axis=0, dtype=np.float32)[None], (3, 1))[0, width // 2 :])
    )
    return replace(letter, lines=letter.lines[:, : stem - 2], advance=stem - 2 + letter.left)


def without_hook(letter: Letter) -> Letter:
    """The half form of क or फ, whose arm on the right does not curl down."""
    lines, header = letter.lines.copy(), round(-letter.top)
    right = round(0.8 * letter.advance - letter.left)
    lines[header + round(0.55 * LETTER_HEIGHT) :, right - 2 :] = 0
    return replace(letter, lines=lines, advance=letter.advance - 2)


def without_header(lines: np.ndarray, header: int) -> np.ndarray:
    band = lines[max(header - 2, 0) : header + 3]
    if band.size:
        level = cv2.dilate(band, np.ones((2, 1), np.uint8))
        band[cv2.morphologyEx(level, cv2.MORPH_OPEN, np.ones((1, 5), np.uint8)) > 0] = 0
    return lines


def bent(
    lines: np.ndarray, across: float, down: float, sway: float, rng: np.random.Generator
) -> tuple[np.ndarray, int]:
    """Resized and warped by about `sway` pixels, with the width of the rim that was added."""
    rim = 3
    width, height = round(across * lines.shape[1]) + 2 * rim, round(down * len(lines)) + 2 * rim
    shifts = rng.standard_normal((2, 4, 2 + width // 14), np.float32) * np.float32(sway)
    map_x = cv2.resize(shifts[0], (width, height)) + (
        np.arange(width, dtype=np.float32) - rim
    ) / np.float32(across)
    map_y = cv2.resize(shifts[1], (width, height)) * np.float32(0.8) + (
        np.arange(height, dtype=np.float32)[:, None] - rim
    ) / np.float32(down)
    return cv2.remap(lines, map_x, map_y, cv2.INTER_LINEAR), rim
