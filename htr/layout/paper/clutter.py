"""The edges, rings and speckle that the line finder takes for writing when they are near it."""

import cv2
import numpy as np

from htr.pixels.components import Components, grow, weighted_median

_FEWEST_RINGS = 7
_FEWEST_SPECKS = 40


def is_clutter(
    pieces: Components, is_written: np.ndarray, paper: np.ndarray, rim: np.ndarray, letter: float
) -> np.ndarray:
    """Flags on the pieces that cannot be writing, or that lie alone on an edge.

    `is_written` flags those that the line finder takes for writing.
    """
    pen = weighted_median(pieces.pen, np.minimum(pieces.height, letter) ** 2.0)
    outsized = (pieces.height > 7 * letter) & (pieces.strokes < 3.2)  # not lines that touch
    outsized |= (pieces.height > 3.5 * letter) & (pieces.strokes < 1.25) & (pieces.width < letter)
    outsized |= _binding(pieces, letter)
    speck = pieces.area < 0.25 * pen**2

    small = np.ascontiguousarray(paper[::4, ::4])  # it has no fine detail
    darkest = cv2.erode(small, np.ones((int(letter / 4) | 1,) * 2, np.uint8))
    rows, columns, piece = pieces.points
    on_an_edge = (
        rim[rows, columns] | (darkest < 0.72 * grow(small, letter / 8))[rows // 4, columns // 4]
    )
    wordlike = (pieces.strokes > 1.25) & (pieces.area > 12 * pieces.pen**2)
    odd = (np.bincount(piece, on_an_edge) > 0.3 * pieces.area) & ~wordlike
    stout = (pieces.area < 8 * pieces.pen**2) & (pieces.height < 4 * pieces.pen)
    odd |= stout & (pieces.pen > 1.8 * pen + 1)  # a blot; a bold digit is taller
    odd |= pieces.total(paper) < 0.2 * pieces.area * np.quantile(small, 0.9)  # on the desk
    sound = ~(outsized | speck | odd) & (pieces.height > 0.4 * letter)
    # The edge of a hard shadow may cross a line; letters there have sound neighbours.
    in_company = pieces.total(grow(pieces.select(sound), 1.6 * letter, 0.3 * letter)) > 0
    # Many dots far from any letter are speckle or dotted paper, and so are their like in the text.
    # Only the line finder can tell a decimal point from them.
    dots = (np.maximum(pieces.width, pieces.height) < 0.3 * letter) & ~in_company
    if dots.sum() >= _FEWEST_SPECKS:
        is_alike = pieces.area <= 1.3 * np.quantile(pieces.area[dots], 0.9)
        speck |= is_alike & ~(in_company & is_written)
    return np.asarray(outsized | speck | (odd & ~in_company))


def _binding(pieces: Components, letter: float) -> np.ndarray:
    """Flags on the rings or holes of a notebook: one shape, repeated in a file beside the text."""
    rings = np.zeros(len(pieces), bool)
    squat = (pieces.width > 0.9 * pieces.height) & (pieces.height > 0.3 * letter)
    shapes = np.flatnonzero(squat & (pieces.width < 4 * letter))[:1000]
    x, area, width = pieces.centre_x[shapes], pieces.area[shapes], pieces.width[shapes]
    alike = np.abs(x - x[:, None]) < letter
    alike &= (np.abs(area / area[:, None] - 1) < 0.2) & (np.abs(width / width[:, None] - 1) < 0.15)
    for index in np.flatnonzero(alike.sum(axis=1) >= _FEWEST_RINGS):
        offsets = (pieces.centre_x - x[index]) / (width[index] / 2 + 0.7 * letter)
        before, in_file, after = (
            pieces.area[side].sum() for side in (offsets < -1, np.abs(offsets) <= 1, offsets > 1)
        )
        outermost = min(before, after) < 0.3 * in_file < max(before, after)
        if outermost and area[alike[index]].sum() > 0.7 * in_file:
            rings |= np.abs(offsets) <= 1
    return rings
