"""All that is on a page and is no writing: its ruling, dirt, pictures and surroundings."""

import cv2
import numpy as np

from htr.training.synthesis.not_writing import picture, texture
from htr.training.synthesis.pages.marked_page import KNOWN
from htr.training.synthesis.pages.sheet import MadeUpPage, Random


def add_ruling(sheet: MadeUpPage, core: float, pitch: float) -> None:
    """Lined, squared or dotted paper. The lines may be dashes or dots, as on a form."""
    rng, height, width, kind = sheet.rng, sheet.height, sheet.width, sheet.rng.random()
    step = pitch if kind < 0.55 else max(core * rng.uniform(1.1, 3.2), 5)
    rows, columns = (np.arange(rng.uniform(0, step), side, step) for side in (height, width))
    pen, thickness = np.exp(rng.uniform(-2.6, -0.2)), 1 + int(core > 12 and rng.random() < 0.5)
    if kind > 0.88:
        dots = np.zeros_like(sheet.ink)
        dots[np.ix_(rows.astype(int), columns.astype(int))] = 1
        np.maximum(
            sheet.ink, min(2 * pen, 1) * cv2.dilate(dots, np.ones((thickness,) * 2)), out=sheet.ink
        )
        return
    if kind < 0.55:  # a margin, or none
        columns = rng.uniform(0, width, rng.integers(2))
    level = [np.array([[0, y], [width, y]]) for y in rows]
    if kind < 0.17:
        period = max(core * rng.uniform(0.4, 1.2), 4)
        dash = period * rng.uniform(0.1, 0.65)
        starts = np.arange(0, width, period)
        dashes = np.stack(np.meshgrid(starts, rows), axis=-1).reshape(-1, 1, 2)
        level = list(dashes + np.array([[0, 0], [dash, 0]]))
        pen = rng.uniform(0.3, 1)
    sheet.rule(level + [np.array([[x, 0], [x, height]]) for x in columns], pen, thickness)


def on_paper(sheet: MadeUpPage, core: float, back: np.ndarray) -> np.ndarray:
    """The sheet as uint8 grey. `back` is another sheet's ink, which may show through."""
    rng, shape = sheet.rng, sheet.ink.shape
    light = 1 - sheet.ink
    if rng.random() < 0.25:
        blurred = cv2.GaussianBlur(
            cv2.flip(back, int(rng.random() < 0.85)), (0, 0), core * rng.uniform(0.06, 0.2)
        )
        light *= 1 - blurred * np.float32(
            rng.uniform(0.04, 0.28) * max(float(sheet.ink.max()), 0.4)
        )
    if rng.random() < 0.2:
        light *= _highlighter(shape, core, rng)
    if rng.random() < 0.3:  # stains, and the paper's own grain
        light *= 1 - texture(shape, rng) * np.float32(rng.uniform(0, 0.5) ** 2 / 255)
    if rng.random() < 0.2:
        light[rng.random(shape, np.float32) < 10 ** rng.uniform(-4, -1.6)] *= rng.uniform(0, 0.7)
    grey = (light * rng.uniform(150, 255)).astype(np.uint8)
    for _ in range(rng.choice((0, 1, 3), p=(0.6, 0.3, 0.1))):
        _add_clutter(grey, sheet.marks, core, rng)
    return grey


def _highlighter(shape: tuple[int, ...], core: float, rng: Random) -> np.ndarray:
    band = np.ones(shape, np.float32)
    for x, y, length in rng.integers((0, 0, 30), (shape[1], shape[0], 300), (5, 3)).tolist():
        cv2.line(
            band, (x, y), (x + length, y), rng.uniform(0.5, 0.9), round(core * rng.uniform(1.5, 3))
        )
    return band


def _add_clutter(grey: np.ndarray, marks: np.ndarray, core: float, rng: Random) -> None:
    """A desk, a picture, a finger or a notebook's rings, which hide what is beneath them."""
    (height, width), cover, kind = grey.shape, np.zeros_like(grey), rng.random()
    x, y = rng.integers((width, height)).tolist()
    ground = np.full_like(grey, rng.integers(10, 200))
    if kind < 0.45:
        angle = np.pi / 2 * rng.integers(4) + rng.normal(0, 0.1)
        rows, columns = np.ogrid[-1 : 1 : height * 1j, -1 : 1 : width * 1j]
        cover[rows * np.sin(angle) + columns * np.cos(angle) > rng.uniform(0.45, 0.95)] = 1
        ground = cv2.addWeighted(ground, 0.8, picture((height, width), rng), rng.uniform(0, 0.6), 0)
    elif kind < 0.7:
        rows_wide, columns_wide = rng.integers(30, 220, 2).tolist()
        area = np.s_[y : y + rows_wide, x : x + columns_wide]
        cover[area] = 1
        ground[area] = picture((rows_wide, columns_wide), rng)[: height - y, : width - x]
    elif kind < 0.8:
        axes = round(core * rng.uniform(8, 20)), round(core * rng.uniform(2, 5))
        cv2.ellipse(cover, (int(rng.choice((0, width))), y), axes, rng.normal(0, 30), 0, 360, 1, -1)
    else:
        x = round(abs(rng.choice((0, width)) - core * rng.uniform(1, 5)))
        axes = round(core * rng.uniform(0.6, 2.5)), round(core * rng.uniform(0.3, 0.9))
        pen, tilt, arc = int(rng.choice((-1, 1, 2))), rng.normal(0, 15), rng.uniform(200, 360)
        for row in np.arange(0, height, core * rng.uniform(1.8, 6)):
            cv2.ellipse(cover, (x, round(row)), axes, tilt, 0, arc, 1, pen)
    np.copyto(grey, ground, where=cover > 0)
    marks[:KNOWN, cover > 0] = 0
