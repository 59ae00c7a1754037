"""A form's printed prompt, above its answer or before a colon. It is no part of the answer."""

from itertools import compress

import cv2
import numpy as np

from htr.layout.candidates import Candidate
from htr.layout.crops.rows import FEWEST_STROKES, MOST_PIECES, band, is_cut_off, level_with
from htr.layout.crops.sketch import Sketch
from htr.pixels.components import Components, grow

Prompts = dict[int, np.ndarray]  # by the number of its row, flags on the pieces of each

STAND_IN = "LAW"
_STAND_IN_STROKES = (  # not in a font, since OpenCV's differ between its versions
    [(2, -28), (0, 0), (16, -1)],
    [(26, 0), (37, -27), (45, 1)],
    [(29, -10), (44, -11)],
    [(53, -27), (60, 0), (69, -18), (76, 1), (86, -28)],
)
_HEADER_SHARE = 0.88  # of a row's width; ink this solid along its top is Devanagari's header line
_SHOWN = 20  # the height in pixels at which a prompt is shown with the stand-in


def possible_prompts(pieces: Components, rows: list[np.ndarray]) -> Prompts:
    """By shape alone, in which neat capitals and digits do not differ from print."""
    printed = [len(rows) > 1 and is_printed(pieces, row) for row in rows]
    tops = [band(pieces, row)[0] for row in rows] if any(printed) else []
    lowest = max(compress(tops, np.logical_not(printed)), default=0)  # of the possible answers
    prompts = {}
    for number, row in enumerate(rows):
        if printed[number] and tops[number] < lowest and not is_cut_off(pieces, row):
            prompts[number] = level_with(pieces, row)
        elif (label := _label(pieces, row)).any():
            prompts[number] = label
    return prompts


def is_a_prompt(sketch: Sketch, prompt: np.ndarray) -> list[Candidate[bool]]:
    """The English CRNN has learned to pass over print before a colon, and to read handwriting.

    So the letters are shown to it with a colon and a stand-in for the answer.
    """
    ink, pieces = sketch.ink, sketch.pieces
    top, bottom = band(pieces, np.flatnonzero(prompt))
    letters = prompt & (pieces.height > 0.4 * (bottom - top))
    letters &= level_with(pieces, np.flatnonzero(letters))
    x, y, w, h = pieces.box(letters)
    own = (ink * grow(pieces.select(letters), 1))[y : y + h, x : x + w]
    width = max(round(w * _SHOWN / h), 1)
    shown = np.zeros((3 * _SHOWN, width + 7 * _SHOWN), np.uint8)
    shown[_SHOWN : 2 * _SHOWN, 5 : 5 + width] = 255 * cv2.resize(own, (width, _SHOWN))
    for row in (_SHOWN + 8, 2 * _SHOWN - 3):
        cv2.circle(shown, (width + 12, row), 2, 255, cv2.FILLED)
    strokes = [np.add(stroke, (width + 45, 2 * _SHOWN)) for stroke in _STAND_IN_STROKES]
    cv2.polylines(shown, strokes, False, 255, 2, cv2.LINE_AA)
    return [Candidate(True, [255 - shown], handicap=0.5), Candidate(False)]


def is_printed(pieces: Components, row: np.ndarray) -> bool:
    """Printed capitals stand close together, between two dead level edges."""
    left, top, right, bottom = pieces.bounds(row)
    if right - left < 2.2 * (bottom - top) or bottom - top < 5:
        return False
    if pieces.strokes[row].sum() < FEWEST_STROKES:
        return False
    body = pieces.mask[top:bottom, left:right]
    profile = body.sum(axis=1)
    if profile[: len(profile) // 3].max() > _HEADER_SHARE * (right - left):
        return False
    edge = 1 + len(profile) // 16
    level = min(profile[edge], profile[-1 - edge]) > 0.8 * np.median(profile)
    return bool(level and body.any(axis=0).mean() > 0.72 and body.mean() > 0.27)


def _label(pieces: Components, row: np.ndarray) -> np.ndarray:
    """Flags on a printed label that ends in a colon, with the handwriting to its right."""
    none = np.zeros(len(pieces), bool)
    if len(pieces) < 5:
        return none
    top, bottom = band(pieces, row)
    size = bottom - top
    dots = np.flatnonzero(np.maximum(pieces.width, pieces.height) <= 0.4 * size + 1)
    dots = dots[np.argsort(pieces.left[dots])][:MOST_PIECES]
    drop = pieces.centre_y[dots] - pieces.centre_y[dots, None]
    aligned = np.abs(pieces.centre_x[dots] - pieces.centre_x[dots, None]) <= 0.1 * size
    for upper, lower in dots[np.argwhere(aligned & (drop > 0.25 * size) & (drop < size))][:8]:
        colon = pieces.right[lower]
        before = pieces.right <= colon + 1
        label = np.flatnonzero(
            before
            & (pieces.height > 0.4 * size)
            & (np.abs(pieces.bottom - pieces.bottom[lower]) <= 1 + 0.1 * size)
            & (pieces.top <= pieces.top[upper])
            & (pieces.height < 2.2 * (pieces.bottom[lower] - pieces.top[upper]))
        )
        written = row[~before[row]]
        if not len(label) or not len(written) or colon - pieces.right[label].max() > size:
            continue
        if is_printed(pieces, label) and not is_printed(pieces, written):
            return np.asarray(before)
    return none
