"""Cut writing out at the size that PP-OCR's recogniser reads best."""

import math

import cv2
import numpy as np

from htr.pixels.gaps import upright_points
from htr.pixels.ink import is_light_on_dark
from htr.pixels.normalise import Writing
from htr.recognition.analysis import Columns

_HEIGHT, _FRAME_WIDTH = 48, 8
_NARROWEST, _WIDEST = 64, 3200
_STRETCH = 1.15  # handwriting is narrower than the print that it mostly learned from
# It reads a wide or spaced hand better, and sooner, when that is squeezed to the pitch of print.
_FRAMES_A_CHARACTER, _MOST_SQUEEZED = 3.0, 0.3
_FEWEST_FRAMES_A_CHARACTER = 2


def _levelled(grey: np.ndarray, writing: Writing, columns: Columns) -> tuple[np.ndarray, int]:
    """The ink between two cuts that lean with it, and where it begins.

    It is set level, since a sloping line's box is mostly paper.
    """
    scale, shape = writing.scale, writing.geometry
    below, upright = upright_points(writing, shape.slant)
    inside = (upright >= columns[0]) & (upright <= columns[1])
    if inside.any():
        below, upright = below[inside], upright[inside]
    across = upright - shape.slant * below
    left = max(round(across.min() - 2 / scale), 0)
    along = np.arange(left, min(round(across.max() + 3 / scale), grey.shape[1]))
    down = np.arange(round(below.min() - 2 / scale), round(below.max() + 3 / scale))[:, None]
    crop = grey[(down + writing.middle_at(along).round().astype(int)).clip(0, len(grey) - 1), along]
    if not inside.all():
        leaning = along + shape.slant * down
        crop[(leaning < columns[0]) | (leaning > columns[1])] = np.quantile(crop, 0.75)
    return crop, left


def picture_of(
    grey: np.ndarray, writing: Writing, columns: Columns, characters: int
) -> tuple[np.ndarray, float, float]:
    """The writing, dark on light and 48 rows high, and the crop's columns that it spans.

    `characters` is about how many stand between the two `columns`, or 0 if that is not known.
    """
    if is_light_on_dark(grey):
        grey = 255 - grey
    crop, left = _levelled(grey, writing, columns)
    core = writing.geometry.core / writing.scale
    above = max(round((1.8 * core - len(crop)) / 2), 0)  # small letters must not fill the height
    beside = round(0.1 * core)
    paper = float(np.quantile(crop, 0.75))
    crop = cv2.copyMakeBorder(crop, above, above, beside, beside, cv2.BORDER_CONSTANT, value=paper)
    natural = crop.shape[1] * _HEIGHT / len(crop) / _FRAME_WIDTH
    wanted = _FRAMES_A_CHARACTER * (characters + 1) if characters else math.inf
    frames = round(min(max(wanted, _MOST_SQUEEZED * natural), _STRETCH * natural))
    frames = max(frames, _FEWEST_FRAMES_A_CHARACTER * characters)
    size = (int(np.clip(_FRAME_WIDTH * frames, 16, _WIDEST)), _HEIGHT)
    method = cv2.INTER_AREA if len(crop) > _HEIGHT else cv2.INTER_LINEAR
    picture = cv2.resize(crop, size, interpolation=method)
    extra = max(_NARROWEST - size[0], 0)
    picture = cv2.copyMakeBorder(picture, 0, 0, 0, extra, cv2.BORDER_CONSTANT, value=paper)
    return picture, left - beside, left - beside + crop.shape[1] * (1 + extra / size[0])
