"""A page, with the right answers of the line finder at each of its pixels."""

from dataclasses import dataclass

import cv2
import numpy as np

# The layers of `MarkedPage.marks`.
LAYERS = 8
LEVEL, SIDEWAYS, WRITING, RULE, TICK_BOX, SIZE, SIDE, KNOWN = range(LAYERS)
ABOVE, BELOW = 1, 2  # in SIDE, where 0 is unknown
NOTHING, LINES, ALL_BUT_RULES, ALL = range(4)  # in KNOWN: which of the other layers hold there
SIZE_STEPS = 32  # to an octave of the core height

_BAND = 0.36  # core heights on each side of a line's middle
_THINNEST_BAND = 1.3  # pixels, on each side
_WIDEST_SPACE = 3.5  # core heights; a wider gap breaks the band


@dataclass(frozen=True, eq=False)
class MarkedPage:
    grey: np.ndarray  # uint8 [H, W]
    marks: np.ndarray  # uint8 [LAYERS, H, W]; the layers before SIZE are 0 or 255
    core: float  # of most of its writing


def blank_marks(shape: tuple[int, ...], known: int) -> np.ndarray:
    marks = np.zeros((LAYERS, *shape), np.uint8)
    marks[KNOWN] = known
    return marks


def mark_line(marks: np.ndarray, middle: np.ndarray, inked: np.ndarray, core: float) -> None:
    """`middle` has the line's row in each column of `marks`, and `inked` a flag for each."""
    reach = int(_WIDEST_SPACE * core) | 1
    padded = np.pad(inked.view(np.uint8), reach)[None]
    closed = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((1, reach), np.uint8))
    columns = cv2.dilate(closed, np.ones((1, int(0.4 * core) | 1), np.uint8))[0, reach:-reach] > 0
    distance = np.abs(np.arange(marks.shape[1], dtype=np.float32)[:, None] - middle)
    half = max(_BAND * core, _THINNEST_BAND)
    marks[LEVEL][(distance < half) & columns] = 255
    marks[SIZE][(distance < half + 2) & columns] = round(SIZE_STEPS * np.log2(core))


def turned_marks(marks: np.ndarray, quarters: int) -> np.ndarray:
    """Turned as `np.rot90` turns the page."""
    marks = np.rot90(marks, quarters, (1, 2)).copy()
    if quarters % 2:
        marks[[LEVEL, SIDEWAYS]], marks[SIDE] = marks[[SIDEWAYS, LEVEL]], 0
    elif quarters % 4:
        marks[SIDE] = np.array([0, BELOW, ABOVE], np.uint8)[marks[SIDE]]
    return marks
