"""Give a black-and-white scan its greys back, where the scanner spelled them with dots."""

import cv2
import numpy as np

_SAMPLED_ROWS = 200
_STEP = 100  # grey levels between a dot and the pixels beside it
# Of the pixels on a sharp edge, over a tenth are lone dots in a dithered scan, and a fiftieth in a
# poor photocopy.
_LEAST_DOTTED, _FEWEST_DOTS = 0.07, 50
_SMOOTHING = 1.2  # pixels


def without_dither(grey: np.ndarray) -> np.ndarray:
    """The same array if it is not dithered."""
    if min(grey.shape) < 3:
        return grey
    step = max(1, len(grey) // _SAMPLED_ROWS)
    above, row, below = (grey[n : len(grey) - 2 + n : step] for n in range(3))
    beside = np.array([above[:, 1:-1], below[:, 1:-1], row[:, :-2], row[:, 2:]])
    middle = row[:, 1:-1].astype(np.int16)
    least, most = beside.min(axis=0) - middle, beside.max(axis=0) - middle
    dots = np.count_nonzero((least > _STEP) | (most < -_STEP))
    edges = np.count_nonzero((most > _STEP) | (least < -_STEP))
    is_dithered = dots > max(_LEAST_DOTTED * edges, _FEWEST_DOTS)
    return cv2.GaussianBlur(grey, (0, 0), _SMOOTHING) if is_dithered else grey
