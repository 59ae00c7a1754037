"""Find rows of writing by how many strokes each row of pixels crosses.

A frame or a margin joins all pieces of ink into one row, but adds the same to every count.
"""

import cv2
import numpy as np

from htr.pixels.components import runs

_THINNEST = 6  # pixels
_AS_TALL, _ROOM = 0.4, 0.1  # of the fullest band's height
_SHALLOWEST = 3  # strokes


def stroke_bands(mask: np.ndarray) -> np.ndarray:
    """[N, 2]: the top and bottom of each band that may be a line, or only a word's large signs.

    What is left of a neighbour's letters lies along the edge, and is no band.
    """
    counts = np.count_nonzero(mask[:, 1:] > mask[:, :-1], axis=1) + mask[:, 0]
    counts = cv2.medianBlur(counts.clip(0, 255).astype(np.uint8)[:, None], 5).ravel().astype(int)
    if not (depths := _depths(counts)).any():
        return np.empty((0, 2), int)
    floor = counts[np.argmax(depths / (counts + 1))]
    bands = np.concatenate([_parted(counts, *band) for band in runs(counts > floor)])
    (tops, bottoms), rises = bands.T, [counts[top:bottom] - floor for top, bottom in bands]
    main, heights = np.argmax([rise.sum() for rise in rises]), bottoms - tops
    body = np.count_nonzero(rises[main] > rises[main].max() / 3)  # without ascenders and signs
    gaps = np.maximum(tops - bottoms[main], tops[main] - bottoms)
    is_line = gaps > _ROOM * body
    is_line &= np.minimum(tops, len(mask) - bottoms) > _ROOM * body
    is_line &= heights >= max(_AS_TALL * body, _THINNEST)
    is_line &= np.array([rise.max() for rise in rises]) >= 1 + floor / 2
    is_line[main] = True
    return np.asarray(bands[is_line])


def _parted(counts: np.ndarray, top: int, bottom: int) -> np.ndarray:
    """[N, 2]. Tails and ascenders join lines, but cross far fewer strokes than the lines do."""
    inner = counts[top:bottom]
    depths = _depths(inner)
    if not (is_valley := depths >= np.maximum(inner, _SHALLOWEST)).any():
        return np.array([[top, bottom]])
    return runs(~is_valley) + top


def _depths(counts: np.ndarray) -> np.ndarray:
    """How far each count lies under the lower of the peaks above and below it."""
    above, below = np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1]
    return np.asarray(np.minimum(above, below) - counts)
