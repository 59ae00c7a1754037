"""The edges, blots and speckle that the line finder takes for writing when they are near it."""

import cv2
import numpy as np

from htr.pixels.components import Components, grow, weighted_median

_FEWEST_SPECKS = 40


def is_clutter(
    pieces: Components,
    is_written: np.ndarray,
    is_ruled: np.ndarray,
    paper: np.ndarray,
    rim: np.ndarray,
    letter: float,
) -> np.ndarray:
    """Flags on the pieces that cannot be writing, or that lie alone on an edge.

    `is_written` and `is_ruled` flag those that the line finder takes for writing, and for rules.
    """
    pen = weighted_median(pieces.pen, np.minimum(pieces.height, letter) ** 2.0)
    outsized = (pieces.height > 7 * letter) & (pieces.strokes < 3.2)  # not lines that touch
    outsized |= (pieces.height > 3.5 * letter) & (pieces.strokes < 1.25) & (pieces.width < letter)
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
    # Only the line finder can tell a decimal point from them. Dashed rules are counted apart.
    dots = (np.maximum(pieces.width, pieces.height) < 0.3 * letter) & ~in_company
    for kind in (is_ruled, ~is_ruled):
        if np.count_nonzero(dots & kind) >= _FEWEST_SPECKS:
            is_alike = pieces.area <= 1.3 * np.quantile(pieces.area[dots & kind], 0.9)
            speck |= kind & is_alike & ~(in_company & is_written)
    return np.asarray(outsized | speck | (odd & ~in_company))
