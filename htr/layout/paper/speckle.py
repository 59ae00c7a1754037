"""Clear the paper of a poor photocopy, where grey has come out as a crowd of black specks."""

import cv2
import numpy as np

from htr.pixels.components import Components, grow

_PAPER, _BLACK = 170, 110  # grey levels around a speck, and in it
_LARGEST_SPECK = 24  # pixels
_CELL = 20  # pixels
_SPECKS_A_CELL = 3
_NEIGHBOURHOOD, _MOST = (5, 5), 0.65  # in cells; dotted rules and broken strokes fill less
_DEVIATIONS = 2.0  # what is less than this much darker than the smoothed ground becomes white


def without_speckle(grey: np.ndarray) -> np.ndarray:
    """The same array if no part of it is thick with specks."""
    paper = (grey >= _PAPER).view(np.uint8)
    pieces = Components.of(grow(paper, 3) - paper)  # the inside of what is large is of no use
    is_speck = (pieces.area <= _LARGEST_SPECK) & (pieces.total(grey < _BLACK) > 0)
    places = pieces.centre_y[is_speck], pieces.centre_x[is_speck]
    cells = [max(round(side / _CELL), 1) for side in grey.shape]
    counts, *_ = np.histogram2d(*places, cells, [(0, side) for side in grey.shape])
    if not (is_crowded := _mostly(counts >= _SPECKS_A_CELL)).any():
        return grey
    # A cloud goes on where its specks thin out, and where they run together.
    is_dark = cv2.resize(grey, counts.shape[::-1], interpolation=cv2.INTER_AREA) < _PAPER
    clouds = Components.of(grow(_mostly((counts > 0) | is_dark).view(np.uint8), 1))
    where = clouds.select(clouds.total(is_crowded) > 0)
    where = cv2.resize(where, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    speck = float(np.sqrt(np.median(pieces.area[is_speck])))
    return np.where(where, _whitened(grey, 0.5 + 0.45 * speck), grey)


def _mostly(flags: np.ndarray) -> np.ndarray:
    return np.asarray(cv2.blur(flags.astype(np.float32), _NEIGHBOURHOOD) > _MOST)


def _whitened(grey: np.ndarray, smoothing: float) -> np.ndarray:
    """Smoothing turns specks grey and leaves strokes dark. Then that grey is made white."""
    smooth = cv2.GaussianBlur(grey, (0, 0), smoothing)
    window = round(50 * smoothing) | 1
    ground = cv2.medianBlur(smooth, window)
    # Only the lighter half counts, which holds no writing. Its mean is 0.4 deviations.
    deviation = cv2.boxFilter(cv2.subtract(smooth, ground), cv2.CV_32F, (window, window)) / 0.4
    white = np.maximum(ground - _DEVIATIONS * deviation, np.maximum(ground // 2, 1))
    return np.asarray(cv2.divide(smooth, white, scale=255, dtype=cv2.CV_8U))
