"""The digits, letters and signs that stand by themselves, as in a column of quantities."""

from collections.abc import Sequence

import cv2
import numpy as np

from htr.training.data.examples import Example

Random = np.random.Generator

_SIDE = 48
# Strokes in a unit square, and how often each shape is drawn. A 1 is the commonest quantity.
_SHAPES = {
    "one": ([[(0.5, 0), (0.5, 1)]], 0.6),
    "flagged one": ([[(0.3, 0.3), (0.55, 0), (0.5, 1)]], 0.1),
    "tick": ([[(0.1, 0.65), (0.3, 1), (1, 0)]], 0.2),
    "cross": ([[(0.1, 0.1), (0.9, 1)], [(0.9, 0.1), (0.1, 1)]], 0.1),
}
_DRAWN = 0.35


def lone_character(real: Sequence[Example], rng: Random) -> np.ndarray:
    """uint8 ink of any size, with no margin."""
    if real and rng.random() > _DRAWN:
        return real[int(rng.integers(len(real)))].packed.ink
    shapes, shares = zip(*_SHAPES.values(), strict=True)
    lean, paths = rng.normal(0.1, 0.15), []
    for stroke in shapes[rng.choice(len(shapes), p=shares)]:
        points = np.array(stroke) + rng.normal(0, 0.03, (len(stroke), 2))
        points = np.insert(points, -1, points[-2:].mean(axis=0) + rng.normal(0, 0.015, 2), axis=0)
        points[:, 0] -= lean * (points[:, 1] - 0.5)
        paths.append(np.rint(_SIDE * (points + 1)).astype(np.int32))
    ink = np.zeros((3 * _SIDE, 3 * _SIDE), np.uint8)
    cv2.polylines(ink, paths, False, 255, int(rng.integers(2, 7)), cv2.LINE_AA)
    x, y, w, h = cv2.boundingRect(ink)
    return ink[y : y + h, x : x + w]
