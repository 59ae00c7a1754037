"""Redraw a shape with a round pen, which takes away the thick and thin strokes of type."""

import cv2
import numpy as np

# The bit of each neighbour, clockwise from the one above.
_NEIGHBOUR_BITS = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)


def _survivors(second_pass: bool) -> np.ndarray:
    """For each pattern of neighbours, whether Zhang-Suen thinning keeps the pixel."""
    keep = np.ones(256, np.uint8)
    for pattern in range(256):
        ring = [pattern >> bit & 1 for bit in range(8)]
        rises = sum(ring[i - 1] < ring[i] for i in range(8))
        up, right, down, left = ring[0::2]
        inner = up and left and (right or down) if second_pass else right and down and (up or left)
        keep[pattern] = not (3 <= sum(ring) <= 6 and rises == 1 and not inner)
    return keep


_PASSES = (_survivors(False), _survivors(True))


def skeleton(ink: np.ndarray) -> np.ndarray:
    """float32 ink -> its centre lines, one pixel wide."""
    shape: np.ndarray = (ink > 0.4).astype(np.uint8)
    count, labels, _, centres = cv2.connectedComponentsWithStats(shape)
    area = 0
    while area != (area := cv2.countNonZero(shape)):
        for keep in _PASSES:
            patterns = cv2.filter2D(shape, -1, _NEIGHBOUR_BITS, borderType=cv2.BORDER_CONSTANT)
            shape &= cv2.LUT(patterns, keep)
    # Thinning can take the last four pixels of a round dot all at once.
    lost = np.bincount(labels[shape > 0], minlength=count)[1:] == 0
    columns, rows = np.rint(centres[1:][lost]).astype(int).T
    shape[rows, columns] = 1
    return shape.astype(np.float32)


def with_pen(lines: np.ndarray, width: float, light_dots: bool = False) -> np.ndarray:
    """Centre lines -> strokes about `width` pixels wide, on a canvas 4 larger on each side.

    With `light_dots`, a dot whose centre is below 1 comes out smaller than the pen.
    """
    lines = cv2.copyMakeBorder(lines, 4, 4, 4, 4, cv2.BORDER_CONSTANT, value=0)
    # A dot thins to one pixel, which alone would leave almost no ink.
    nearby = cv2.boxFilter(
        np.minimum(4 * lines, 1) if light_dots else lines, -1, (5, 5), normalize=False
    )
    lines = lines * np.clip(4 / (nearby + np.float32(1e-3)), 1, 4.5)
    spread = cv2.GaussianBlur(lines, (0, 0), 0.42 * width)
    return np.asarray(np.clip(spread * np.float32(1.9 * width) - np.float32(0.25), 0, 1))
