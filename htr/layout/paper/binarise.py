"""Take shadows and grain off a page, and tell ink from paper."""

from dataclasses import dataclass

import cv2
import numpy as np

from htr.pixels.components import Components
from htr.pixels.view import shrink

PALE = 0.65  # of the page's pen; what is fainter may only show through from the back
_FAINTEST_PEN = 14  # of 255
_SAUVOLA_K = 0.25
_CLEAR_LEANING = 0.25


@dataclass(frozen=True, eq=False)
class Flattened:
    darkness: np.ndarray  # uint8: 0 on the paper whatever the light, 255 on black ink
    grain: np.ndarray  # uint8: the darkness that the ground's own texture reaches nearby
    paper: np.ndarray  # uint8: the brightness that the ground has without the writing


def is_chalk(grey: np.ndarray) -> bool:
    """Whether a page's strokes are lighter than their ground."""
    # The broad strokes of a close-up show only on a smaller copy, where a desk would mislead.
    leanings = (leaning_to_light(shrink(grey, side / max(grey.shape))) for side in (700, 250, 100))
    return next((leaning > 0 for leaning in leanings if abs(leaning) > _CLEAR_LEANING), False)


def leaning_to_light(small: np.ndarray, where: np.ndarray | int = 1) -> float:
    """-1 if all the fine detail is dark, and 1 if it is all light. `where` is a 0/1 mask."""
    detail = cv2.subtract(small, cv2.medianBlur(small, 21), dtype=cv2.CV_32F)
    # The median also rounds the corners of a sheet, which are blunter than any stroke.
    detail = cv2.subtract(detail, cv2.blur(detail, (9, 9)))
    cubes = detail * detail * detail * where
    return float(cubes.sum() / (np.abs(cubes).sum() + 1e-6))


def flatten(grey: np.ndarray, window: float) -> Flattened:
    """Dark shapes narrower than `window` are ink; wider ones are shadow."""
    side = max(int(window), 7) | 1
    padded = cv2.copyMakeBorder(grey, side, side, side, side, cv2.BORDER_REPLICATE)
    paper = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    paper = paper[side:-side, side:-side]
    # Dividing by the level of a dark desk would turn its noise into ink.
    dimmest = max(0.25 * float(np.quantile(paper[::8, ::8], 0.95)), 16)
    darkness = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, int(dimmest)), scale=255)
    step = max(2, side // 5)
    sparse = darkness[::step, ::step].copy()
    level = cv2.medianBlur(sparse, 15)
    spread = cv2.medianBlur(cv2.absdiff(sparse, level), 15)
    grain = cv2.addWeighted(level, 0.4, spread, 3.0, 0)
    size = grey.shape[::-1]
    return Flattened(
        cv2.subtract(darkness, cv2.resize(level, size)), cv2.resize(grain, size), paper
    )


def pen_darkness(darkness: np.ndarray, grain: np.ndarray) -> float:
    """How dark the middle of a stroke is; 0 if nothing stands out from the grain."""
    marks = darkness[darkness > cv2.add(cv2.multiply(grain, 1.5), _FAINTEST_PEN // 2)]
    if len(marks) < 8:
        return 0.0
    split, _ = cv2.threshold(marks, 0, 255, cv2.THRESH_OTSU)
    pen = float(np.quantile(marks[marks >= split], 0.6))
    return pen if pen >= _FAINTEST_PEN else 0.0


def binarise(darkness: np.ndarray, grain: np.ndarray, pen: float, window: float) -> np.ndarray:
    """Sauvola's threshold on the page with its pen stretched to black, less the speckle."""
    page = 255 - cv2.convertScaleAbs(darkness, alpha=255 / pen)
    size = (max(int(window), 7) | 1,) * 2
    marks = np.flatnonzero(darkness > grain)
    mean = cv2.boxFilter(page, cv2.CV_32F, size).take(marks)
    squares = cv2.sqrBoxFilter(page, cv2.CV_32F, size).take(marks)
    deviation = np.sqrt(np.maximum(squares - mean * mean, 0))
    ink = np.zeros(page.shape, np.uint8)
    ink.put(marks, page.take(marks) <= mean * (1 - _SAUVOLA_K + deviation * (_SAUVOLA_K / 128)))
    pieces = Components.of(ink)
    # Grain and what shows through from the back have no dark core.
    core = darkness > np.maximum(cv2.multiply(grain, 1.6), int(0.45 * pen))
    return pieces.select((pieces.total(core) >= 2) & (pieces.area >= 3))
