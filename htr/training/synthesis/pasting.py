"""Put pieces of ink together."""

from collections.abc import Sequence

import cv2
import numpy as np

from htr.pixels.normalise import Writing, measure_writing

Piece = tuple[np.ndarray, float, float]  # ink, left, top


def paste(pieces: Sequence[Piece]) -> np.ndarray:
    """The smallest canvas that holds all the pieces."""
    placed = [(ink, round(left), round(top)) for ink, left, top in pieces]
    least_x, least_y = min(x for _, x, _ in placed), min(y for _, _, y in placed)
    height = max(y + ink.shape[0] for ink, _, y in placed) - least_y
    width = max(x + ink.shape[1] for ink, x, _ in placed) - least_x
    canvas = np.zeros((height, width), np.float32)
    for ink, x, y in placed:
        area = canvas[y - least_y :, x - least_x :][: ink.shape[0], : ink.shape[1]]
        np.maximum(area, ink, out=area)
    return canvas


def labelled(ink: np.ndarray, text: str) -> tuple[Writing, str] | None:
    """None if nothing was drawn."""
    writing = measure_writing(ink)
    return None if writing is None else (writing, text)


def scaled(ink: np.ndarray, across: float, down: float) -> np.ndarray:
    size = (max(1, round(ink.shape[1] * across)), max(1, round(ink.shape[0] * down)))
    return cv2.resize(ink, size, interpolation=cv2.INTER_AREA if down < 0.7 else cv2.INTER_LINEAR)


def trimmed(ink: np.ndarray) -> np.ndarray:
    left, top, width, height = cv2.boundingRect((ink > 0.2).view(np.uint8))
    return ink[top : top + height, left : left + width] if width else ink
