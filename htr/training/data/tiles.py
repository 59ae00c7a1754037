"""Cut a tile out of a marked page: turned, bent, and as another camera might have seen it."""

import cv2
import numpy as np

from htr.layout.lines.network import STRIDE, network_input
from htr.training.synthesis.pages.marked_page import (
    KNOWN,
    SIZE,
    SIZE_STEPS,
    MarkedPage,
    turned_marks,
)

Random = np.random.Generator
Tile = tuple[np.ndarray, np.ndarray]  # float32 [H, W, 2], and uint8 marks [H/2, W/2, LAYERS]

_SIDE = 208


def random_tile(page: MarkedPage, zoom: float, rng: Random) -> Tile:
    angle = rng.uniform(-0.8, 0.8) if rng.random() < 0.15 else rng.normal(0, 0.035)
    knots = np.linspace(-_SIDE / 2, _SIDE / 2, 5) / zoom
    x, y = np.meshgrid(knots * np.exp(rng.normal(0, 0.08)), knots)
    y = y + rng.normal(0, rng.choice((0.3, 0.3, 3.5)) / zoom, 5)  # a page that is not flat
    room = np.maximum(np.array(page.grey.shape) / 2 - 0.42 * _SIDE / zoom, 0)
    middle_y, middle_x = np.array(page.grey.shape) / 2 + rng.uniform(-room, room)
    grid = np.dstack(
        [
            middle_x + x * np.cos(angle) - y * np.sin(angle),
            middle_y + x * np.sin(angle) + y * np.cos(angle),
        ]
    ).astype(np.float32)

    def sampled(layer: np.ndarray, points: np.ndarray, method: int, outside: float) -> np.ndarray:
        return cv2.remap(layer, points, None, method, borderValue=outside)  # type: ignore[call-overload, no-any-return]

    fine = _spread(grid, _SIDE * min(int(np.ceil(0.85 / zoom)), 4))
    grey = sampled(page.grey, fine, cv2.INTER_LINEAR, float(np.median(page.grey[::8, ::8])))
    grey = cv2.resize(grey, (_SIDE, _SIDE), interpolation=cv2.INTER_AREA)
    coarse = _spread(grid, _SIDE // STRIDE)
    marks = np.stack(
        [
            sampled(layer, coarse, cv2.INTER_LINEAR if n < SIZE else cv2.INTER_NEAREST, n == KNOWN)
            for n, layer in enumerate(page.marks)
        ]
    )
    resized = (marks[SIZE] + SIZE_STEPS * np.log2(zoom)).clip(1, 255).round()
    marks[SIZE] = np.where(marks[SIZE] > 0, resized, 0)
    quarters = int(rng.choice(4, p=(0.8, 0.06, 0.08, 0.06)))
    seen = network_input(_photographed(np.rot90(grey, quarters), rng))
    return seen, turned_marks(marks, quarters).transpose(1, 2, 0)


def _spread(grid: np.ndarray, side: int) -> np.ndarray:
    """[side, side, 2] between the knots, with the outer ones on the tile's edges."""
    places = (np.arange(side) + 0.5) * (len(grid) - 1) / side
    weights = np.maximum(1 - np.abs(places[:, None] - np.arange(len(grid))), 0).astype(np.float32)
    return cv2.merge([weights @ grid[..., axis] @ weights.T for axis in range(2)])


def _photographed(grey: np.ndarray, rng: Random) -> np.ndarray:
    light: np.ndarray = np.ascontiguousarray(grey, np.float32)
    if rng.random() < 0.3:
        light = cv2.GaussianBlur(light, (0, 0), rng.uniform(0.4, 1.1))
    if rng.random() < 0.25:  # fainter or stronger, as other scanners give it
        paper = float(np.median(light[::4, ::4]))
        light = paper + (light - paper) * np.float32(np.exp(rng.uniform(-0.8, 0.6)))
    if rng.random() < 0.45:  # uneven light, or the edge of a shadow
        field = cv2.resize(
            rng.standard_normal((3, 3), np.float32), light.shape, interpolation=cv2.INTER_CUBIC
        )
        shade = (field * np.float32(np.exp(rng.uniform(-1, 4)))).clip(0, 1)
        light *= 1 - shade * np.float32(rng.uniform(0.1, 0.65))
    if rng.random() < 0.6:
        light += rng.standard_normal(light.shape, np.float32) * np.float32(
            np.exp(rng.uniform(-1, 2))
        )
    return light.clip(0, 255).astype(np.uint8)
