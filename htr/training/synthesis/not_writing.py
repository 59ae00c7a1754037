"""Pictures that hold no writing: textures, patterns, rules and shapes."""

import cv2
import numpy as np

from htr.pixels.normalise import Writing, find_writing

Random = np.random.Generator


def not_writing(rng: Random) -> Writing | None:
    height = int(rng.integers(28, 110))
    shape = height, int(height * np.exp(rng.uniform(-0.3, 1.7)))
    return find_writing(picture(shape, rng))


def picture(shape: tuple[int, int], rng: Random) -> np.ndarray:
    kinds = (texture, texture, _pattern, _shapes, _shapes, _shapes, _dead_leaves, _dead_leaves)
    drawn = kinds[rng.integers(len(kinds))](shape, rng).astype(np.float32)
    if rng.random() < 0.25:
        drawn += np.float32(0.3) * texture(shape, rng)
    return np.asarray(cv2.normalize(drawn, drawn, 20, 240, cv2.NORM_MINMAX), np.uint8)


def _dead_leaves(shape: tuple[int, int], rng: Random) -> np.ndarray:
    """Shapes of all sizes over each other, which have the statistics of a photograph."""
    canvas = np.full(shape, 128, np.uint8)
    sizes = np.sort(min(shape) / 3 * rng.random(250) ** 3 + 1)[::-1]
    for size, (x, y, thin, angle, shade) in zip(sizes, rng.random((250, 5)), strict=True):
        centre, axes = (
            (round(x * shape[1]), round(y * shape[0])),
            (round(2 * size), round(thin**2 * size)),
        )
        cv2.ellipse(canvas, centre, axes, 180 * angle, 0, 360, 255 * shade, -1)
    return cv2.GaussianBlur(canvas, (0, 0), rng.uniform(0.4, 1.5))


def texture(shape: tuple[int, ...], rng: Random) -> np.ndarray:
    """Clouds, grain or blots, in 0..255."""
    total = np.zeros(shape, np.float32)
    for size in rng.choice((1, 2, 4, 8, 16, 32), 3):
        grain = rng.standard_normal(
            (shape[0] // size + 2, int(shape[1] // size * rng.uniform(0.3, 1.5)) + 2), np.float32
        )
        total += (
            cv2.resize(grain, shape[::-1], interpolation=cv2.INTER_CUBIC) * size ** rng.random()
        )
    if rng.random() < 0.3:
        return np.asarray(255 * (total < np.quantile(total, rng.uniform(0.6, 0.97))), np.float32)
    return np.asarray(cv2.normalize(total, total, 0, 255, cv2.NORM_MINMAX))


def _pattern(shape: tuple[int, int], rng: Random) -> np.ndarray:
    """Rules, a grid, dots or a chequerboard."""
    rows, columns = np.indices(shape, dtype=np.float32)
    tilt, period = rng.normal(0, 0.12), rng.uniform(5, shape[0] / 2)
    down, across = (rows + tilt * columns) / period % 1, (columns - tilt * rows) / period % 1
    thin = rng.uniform(1, 3) / period
    level, upright = down < thin, across < thin
    forms = (level, level | upright, (down < 0.3) & (across < 0.3), (down < 0.5) ^ (across < 0.5))
    return np.asarray(255.0 * ~forms[rng.integers(len(forms))])


def _shapes(shape: tuple[int, int], rng: Random) -> np.ndarray:
    canvas = np.full(shape, 255, np.uint8)
    for _ in range(rng.integers(3, 10)):
        corners = rng.integers(0, shape[::-1], (int(rng.integers(3, 7)), 2)).astype(np.int32)
        first, second = corners[:2].tolist()
        shade, pen = int(rng.integers(0, 170)), int(rng.choice((-1, -1, 1, 2, 4)))
        kind = rng.integers(5)
        if kind == 0:
            cv2.circle(canvas, first, int(rng.integers(4, shape[0] // 2)), shade, pen, cv2.LINE_AA)
        elif kind == 1:
            cv2.rectangle(canvas, first, second, shade, pen)
        elif kind == 2:
            cv2.line(canvas, first, second, shade, abs(pen), cv2.LINE_AA)
        elif kind == 3:
            cv2.fillPoly(canvas, [corners], shade, cv2.LINE_AA)
        else:
            axes = rng.integers(3, shape[0] // 2, 2).tolist()
            cv2.ellipse(canvas, first, axes, rng.uniform(0, 180), 0, 360, shade, pen, cv2.LINE_AA)
    return canvas
