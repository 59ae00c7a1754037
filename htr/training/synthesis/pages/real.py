"""Mark a real page from the outlines of its lines."""

import cv2
import numpy as np

from htr.layout.paper.binarise import flatten, pen_darkness
from htr.layout.witness.detector import text_probability
from htr.pixels.components import grow
from htr.pixels.normalise import measure_writing
from htr.pixels.view import shrink
from htr.training.synthesis.pages.marked_page import (
    ALL_BUT_RULES,
    KNOWN,
    LINES,
    NOTHING,
    MarkedPage,
    blank_marks,
    mark_line,
    turned_marks,
)

_MOST_PIXELS = 700_000
_DETECTOR_PIXELS = 130_000
_TALLEST_LEVEL, _FLATTEST_SIDEWAYS = 1.3, 2.5  # an outline's height over its width


def marked_real_page(grey: np.ndarray, outlines: list[np.ndarray]) -> MarkedPage | None:
    """Each outline is [N, 2]. None if no line could be measured."""
    small = shrink(grey, (_MOST_PIXELS / grey.size) ** 0.5)
    flat = flatten(small, 15)
    ink = np.minimum(flat.darkness / np.float32(pen_darkness(flat.darkness, flat.grain) or 255), 1)
    marks, outlined = blank_marks(small.shape, ALL_BUT_RULES), np.zeros_like(small)
    unmeasured, cores = np.zeros_like(small), []
    for outline in outlines:
        points = np.rint(outline * len(small) / len(grey)).astype(np.int32)
        points = points.clip(0, np.array(small.shape[::-1]) - 1).astype(np.int32)
        core = _mark(marks, ink, points)
        cv2.fillPoly(outlined if core else unmeasured, [points], 1)
        cores += [core] if core else []
    if not cores:
        return None
    core = float(np.median(cores))
    marks[KNOWN][grow(outlined, 1.5 * core) > 0] = LINES
    # Printed headings, stamps and notes often have no outline, but they are no blank paper.
    text = text_probability(small, (_DETECTOR_PIXELS / small.size) ** 0.5)
    if text is not None:
        unmeasured |= (text > 0.2) & (grow(outlined, 0.7 * core) == 0)
    marks[KNOWN][grow(unmeasured, core) > outlined] = NOTHING
    return MarkedPage(small, marks, core)


def _mark(marks: np.ndarray, ink: np.ndarray, points: np.ndarray) -> float | None:
    """The line's core height; None if it has no ink, or could run either way."""
    x, y, w, h = cv2.boundingRect(points)
    own = cv2.fillPoly(np.zeros((h, w), np.uint8), [points - (x, y)], 1) * ink[y : y + h, x : x + w]
    window = marks[:, y : y + h, x : x + w]
    if h < _TALLEST_LEVEL * w:
        return _mark_level(window, own)
    turned = turned_marks(window, 1)
    core = _mark_level(turned, np.rot90(own).copy()) if h > _FLATTEST_SIDEWAYS * w else None
    window[:] = turned_marks(turned, 3)
    return core


def _mark_level(marks: np.ndarray, own: np.ndarray) -> float | None:
    h, w = own.shape
    writing = measure_writing(own * (own > 0.2))
    if writing is None:
        return None
    (left, top), scale, shape = writing.origin, writing.scale, writing.geometry
    middle = (
        top
        + np.interp((np.arange(w) - left) * scale, range(len(shape.middle)), shape.middle) / scale
    )
    # A rule under the line is no part of it.
    near = np.abs(np.arange(h)[:, None] - middle) < 0.3 * shape.core / scale + 0.5
    mark_line(marks, middle, (own * near).max(axis=0) > 0.3, shape.core / scale)
    return shape.core / scale
