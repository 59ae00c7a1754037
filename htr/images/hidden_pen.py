"""Bring out a pen that differs from its paper in colour, but hardly in grey."""

import cv2
import numpy as np
from PIL import Image

from htr.pixels.components import grow

_TO_GREY = np.array([0.299, 0.587, 0.114])
_PLAIN_IN_GREY, _LEAST_TINT = 0.375, 0.2  # differences from the paper, as shares of its level
_DIMMEST_PAPER = 128  # a dark board would otherwise make colours of its noise
_BOARD = 100  # on a darker ground, writing is light
# In pixels of the sample. No stroke of a letter is so broad, or straight for so long.
_BROAD, _RULE, _REACH, _FEWEST = 5, 31, 7, 100
_STRIP_ROWS = 512


def bring_out_hidden_pen(
    grey: Image.Image, colour: Image.Image, sample: np.ndarray, paper: np.ndarray
) -> None:
    """Changes `grey`, which was made from `colour`. `sample` is a small RGB copy of that."""
    level = max(float(paper @ _TO_GREY), 1.0)
    unit = max(level, _DIMMEST_PAPER)
    # What is left of a colour without the paper's own at that grey. A shadow leaves nothing.
    to_tints = np.eye(3) - np.outer(paper / level, _TO_GREY)
    tint = _tint(sample, to_tints)
    in_colour = tint / np.float32(unit)
    if np.count_nonzero(is_tinted := in_colour > _LEAST_TINT) < _FEWEST:
        return
    shades = cv2.cvtColor(sample, cv2.COLOR_RGB2GRAY)
    lighter = cv2.subtract(shades, cv2.medianBlur(shades, _RULE), dtype=cv2.CV_32F)
    in_grey = np.maximum(np.abs(lighter), np.abs(shades - np.float32(level))) / unit
    is_plain = in_grey > _PLAIN_IN_GREY
    # Not highlighter, a note or a desk, even if that is much written on.
    is_free = grow(_opened(is_tinted | is_plain, _BROAD, _BROAD), _BROAD // 2) == 0
    # In a JPEG, the colour of a dark pen bleeds into the paper beside it.
    hidden = is_tinted & ~is_plain & is_free & (in_colour > grow(in_grey, 1))
    # Coloured rules are better left faint.
    strokes = hidden > (_opened(hidden, 1, _RULE) | _opened(hidden, _RULE, 1))
    if np.count_nonzero(strokes) < _FEWEST:
        return
    is_board = level < _BOARD
    against = max(lighter[strokes].mean() * (-1 if is_board else 1), 0)  # this is made up for
    to_pen = (1 + against / tint[strokes].mean()) * to_tints
    _add_pen(grey, colour, to_pen, grow(strokes.view(np.uint8), _REACH) & is_free, is_board)


def _tint(pixels: np.ndarray, to_tints: np.ndarray) -> np.ndarray:
    """uint8: the largest of the channels' differences, up or down."""
    ways = (cv2.transform(pixels, sign * to_tints) for sign in (1, -1))
    return np.maximum.reduce(cv2.split(cv2.max(*ways)))


def _opened(flags: np.ndarray, rows: int, columns: int) -> np.ndarray:
    return cv2.morphologyEx(flags.view(np.uint8), cv2.MORPH_OPEN, np.ones((rows, columns)))


def _add_pen(
    grey: Image.Image, colour: Image.Image, to_pen: np.ndarray, near: np.ndarray, is_light: bool
) -> None:
    """`near` flags the parts of the sample that are to change."""
    rows = np.arange(grey.height) * len(near) // grey.height
    columns = np.arange(grey.width) * near.shape[1] // grey.width
    for top in range(0, grey.height, _STRIP_ROWS):
        box = (0, top, grey.width, min(top + _STRIP_ROWS, grey.height))
        pen = _tint(np.asarray(colour.crop(box).convert("RGB")), to_pen)
        pen *= near[rows[top : top + _STRIP_ROWS]][:, columns]
        shown = (cv2.add if is_light else cv2.subtract)(np.asarray(grey.crop(box)), pen)
        grey.paste(Image.fromarray(shown), (0, top))
