"""Random changes to a sample, so that no image is seen twice."""

from dataclasses import replace

import cv2
import numpy as np

from htr.pixels.geometry import pen_width
from htr.pixels.normalise import (
    Normalisation,
    Writing,
    add_margins,
    find_writing,
    resample,
    sampling_grid,
    useful_columns,
)
from htr.training.data.capture import captured, photographed

Random = np.random.Generator

_BROADEST_PEN = 0.33  # core heights


def distorted_strip(
    writing: Writing, settings: Normalisation, rng: Random, harshness: float = 1.0
) -> np.ndarray:
    """The strip that another hand and pen might have given: float32 [height, W]."""
    core, spread = writing.geometry.core, harshness**0.5
    zoom, stretch = np.exp((spread * rng.normal(0, (0.09, 0.11))).clip(-0.25, 0.25))
    map_x, map_y = sampling_grid(writing, settings, float(zoom), float(stretch))
    width = map_x.shape[1]
    rows = map_y[:, :1] - map_y[len(map_y) // 2, 0]
    map_x += np.float32(rng.normal(0, 0.13 * spread)) * rows
    tilt = rng.normal(0, 0.22) * np.linspace(-1, 1, width, dtype=np.float32) * min(1, width / 60)
    map_y += (core * (tilt + rng.normal(0, 0.09))).astype(np.float32)
    for spacing, strength in ((18, 0.11), (7, 0.05)):  # whole letters, then their parts
        knots = (2, settings.height // spacing + 2, width // spacing + 2)
        shifts = rng.standard_normal(knots, np.float32) * np.float32(
            core * strength * harshness * rng.uniform(0.2, 1.3)
        )
        map_x += cv2.resize(shifts[0], map_x.shape[::-1], interpolation=cv2.INTER_LINEAR)
        map_y += cv2.resize(shifts[1], map_x.shape[::-1], interpolation=cv2.INTER_LINEAR)
    ink = _other_pen(writing.ink, core, rng) if rng.random() < harshness else writing.ink
    pixels = resample(ink, map_x, map_y)
    pixels = pixels[:, useful_columns(pixels, settings.least_step)]
    return add_margins(_other_ink(pixels, harshness, rng))


def twin_strip(strip: np.ndarray, rng: Random) -> np.ndarray:
    """The strip in other shapes and ink, with each letter still at its frames."""
    height, width = strip.shape
    columns, rows = np.meshgrid(np.arange(width), np.arange(height) - (height - 1) / 2)
    map_x = columns + rng.normal(0, 0.07) * rows
    map_y = rows * np.exp(rng.normal(0, 0.06)) + rng.normal((height - 1) / 2, 1)
    knots = rng.normal(0, 0.7, (2, height // 10 + 2, width // 10 + 2))
    map_x, map_y = (
        (place + cv2.resize(shifts, (width, height))).astype(np.float32)
        for place, shifts in zip((map_x, map_y), knots, strict=True)
    )
    moved = cv2.remap(strip, map_x, map_y, cv2.INTER_CUBIC).clip(0, 1)
    return _other_ink(moved ** np.float32(np.exp(rng.normal(0, 0.3))), 1.0, rng)


def _other_pen(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    choice = rng.random()
    if choice < 0.2:
        room = _BROADEST_PEN * core - pen_width(ink)  # a broader one would fill the loops in
        nib = rng.integers(1, max(2, int(min(core / 5, room + 1)) + 1), 2)
        return cv2.dilate(ink, np.ones(nib, np.uint8))
    if choice < 0.35:
        return np.asarray(0.4 * ink + 0.6 * cv2.erode(ink, np.ones((2, 2), np.uint8)))
    return ink


def _other_ink(pixels: np.ndarray, harshness: float, rng: Random) -> np.ndarray:
    pixels = np.ascontiguousarray(pixels)
    height, width = pixels.shape
    if rng.random() < 0.15:
        pixels = cv2.GaussianBlur(pixels, (3, 3), rng.uniform(0.4, 0.9))
    if rng.random() < 0.25:  # uneven pressure
        pressure = rng.uniform(0.45, 1.25, (6, width // 5 + 2)).astype(np.float32)
        pixels = pixels * cv2.resize(pressure, (width, height))
    # A lost stroke must be guessed from its neighbours.
    if width > 32 and rng.random() < 0.2 * harshness**2:
        for left in rng.integers(0, width, 1 + width // 100):
            top = rng.integers(0, height - 6)
            pixels[top : top + 10, left : left + 5] = 0
    gain = np.exp(rng.normal(0.05, 0.2)) / max(float(pixels.max()), 0.4)
    return np.minimum(pixels * np.float32(gain), 1)


def on_poor_paper(writing: Writing, neighbour: Writing, rng: Random) -> Writing:
    """Put the writing among rules, neighbours and noise, then find it again as reading would."""
    return find_writing(_poor_crop(writing, neighbour, rng)) or writing


def distorted_crop(writing: Writing, neighbour: Writing | None, rng: Random) -> np.ndarray:
    """A grey crop at another slant and width. With a `neighbour`, it is on poor paper."""
    core, (height, width) = writing.geometry.core, writing.ink.shape
    shear, stretch = rng.normal(0, 0.13), np.exp(rng.normal(0, 0.1))
    move = np.array([[stretch, shear, max(-shear * height, 0)], [0, 1, 0]])
    size = (round(stretch * width + abs(shear) * height) + 1, height)
    ink = cv2.warpAffine(_other_pen(writing.ink, core, rng), move, size)
    if neighbour:
        return _poor_crop(replace(writing, ink=ink), neighbour, rng)
    ink = np.pad(ink / max(float(ink.max()), 0.4), round(core / 2))
    if rng.random() < 0.3:
        return photographed(ink, rng)
    return (255 - rng.uniform(130, 255) * ink).astype(np.uint8)


def _poor_crop(writing: Writing, neighbour: Writing, rng: Random) -> np.ndarray:
    core = writing.geometry.core
    above, below, left, right = (rng.random(4) ** 2 * core * (1.3, 1.3, 0.9, 0.9)).astype(int)
    ink = cv2.copyMakeBorder(writing.ink, above, below, left, right, cv2.BORDER_CONSTANT, value=0)
    middle = float(writing.geometry.middle.mean()) + above
    if rng.random() < 0.45:
        _add_neighbour(ink, middle, core, neighbour, rng)
    if rng.random() < 0.6:
        ink = np.maximum(ink, _rules(ink.shape, middle, core, rng))
    if rng.random() < 0.12:  # a felt pen
        nib = round(core * rng.uniform(0.2, _BROADEST_PEN) - pen_width(writing.ink) + 1)
        if nib > 1:
            ink = cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (nib, nib)))
    if rng.random() < 0.2 and len(ink) > 2.5 * core:  # a crop that cuts off tails or tops
        ink = ink[
            max(round(middle - core * rng.uniform(1.1, 2.5)), 0) : round(
                middle + core * rng.uniform(1.0, 2.5)
            )
        ]
    return captured(ink, core, rng)


def _rules(shape: tuple[int, ...], middle: float, core: float, rng: Random) -> np.ndarray:
    height, width = shape
    canvas = np.zeros(shape, np.uint8)
    thickness = max(1, round(core * rng.uniform(0.04, 0.22)))
    baseline, spacing = middle + core * rng.uniform(0.4, 1.05), core * rng.uniform(1.8, 3.6)
    strength = min(rng.uniform(0.25, 1.5), 1.0)
    if rng.random() < 0.1:  # unlike a crossing-out, such a rule is thin and pale
        baseline, thickness, strength = middle + core * rng.uniform(-0.4, 0.4), 1, 0.6 * strength
    rise = rng.normal(0, 0.12) * core
    for row in (baseline, baseline - spacing, baseline + spacing)[: rng.choice((1, 3))]:
        ends = (0, round(row - rise)), (width, round(row + rise))
        cv2.line(canvas, *ends, 255, thickness, cv2.LINE_AA)
    if rng.random() < 0.2:  # dashes or dots, as on a form
        period = max(core * rng.uniform(0.3, 1.0), 3)
        canvas[:, np.arange(width) / period % 1 > rng.uniform(0.3, 0.7)] = 0
    elif rng.random() < 0.18:  # squared paper
        strength = rng.uniform(0.2, 0.5)
        for column in np.arange(rng.uniform(0, spacing), width, spacing).astype(int):
            cv2.line(canvas, (int(column), 0), (int(column), height), 255, 1)
    return canvas * np.float32(strength / 255)


def _add_neighbour(
    ink: np.ndarray, middle: float, core: float, other: Writing, rng: Random
) -> None:
    """Let the tails of a line above, or the tops of a line below, reach into the crop."""
    factor = core / other.geometry.core
    other_middle = float(other.geometry.middle.mean())
    for side in rng.permutation((-1, 1))[: rng.integers(1, 3)]:
        down = middle + side * core * rng.uniform(2.2, 3.4) - factor * other_middle
        across = rng.uniform(-0.5 * factor * other.ink.shape[1], 0.8 * ink.shape[1])
        move = np.array([[factor, 0, across], [0, factor, down]])
        np.maximum(ink, cv2.warpAffine(other.ink, move, ink.shape[::-1]), out=ink)
