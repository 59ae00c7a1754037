"""Ink as a poor camera, photocopier or fax machine gives it back.

A sample gets one strong fault, since two together seldom leave anything to read.
"""

import cv2
import numpy as np

Random = np.random.Generator

_SMALLEST_CORE = 5.5  # pixels
_FINE = 4  # how much larger a shake is drawn, for smooth edges


def captured(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    """float32 [H, W] in 0..1 -> uint8 grey, perhaps smaller. `core` is the letters' height."""
    faults = (_sharp, _sharp, _shaken, _unfocused, _small, _grainy, _ragged, _speckled, _broken)
    return faults[rng.integers(len(faults))](ink, core, rng)


def _sharp(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    return photographed(_softened(ink, core, rng), rng)


def _shaken(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    """Each point is smeared along the camera's path, which has one bend."""
    length = core * rng.uniform(0.2, 0.6)
    side = int(length) + 3 | 1
    angles = rng.uniform(0, 2 * np.pi) + np.array([0, np.pi + rng.normal(0, 0.5)])
    first, last = length / 2 * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    path = _FINE * (np.array([first, (0, 0), last]) + side / 2)
    canvas = np.zeros((_FINE * side, _FINE * side), np.float32)
    cv2.polylines(canvas, [path.astype(np.int32)], False, 1.0, 2)
    kernel = cv2.resize(canvas, (side, side), interpolation=cv2.INTER_AREA)
    return photographed(cv2.filter2D(ink, -1, kernel / kernel.sum()), rng)


def _unfocused(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    return photographed(cv2.GaussianBlur(ink, (0, 0), core * rng.uniform(0.06, 0.17)), rng)


def _small(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    return photographed(_shrunk(ink, _SMALLEST_CORE * rng.uniform(1, 1.6) / core), rng)


def _grainy(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    return photographed(_softened(ink, core, rng), rng, most_noise=0.22)


def _ragged(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    """A photocopy, which may thicken the strokes."""
    ink, threshold = _softened(ink, core, rng), rng.uniform(0.15, 0.5)
    return _black_on_white(ink + _grain(ink, threshold * rng.uniform(0, 0.5), rng) > threshold, rng)


def _speckled(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    """Grey paper comes out of a photocopier as clouds of specks that run together."""
    ink = _softened(ink, core, rng)
    knots = rng.uniform(0.1, 1.0, (3, 2 + 2 * ink.shape[1] // len(ink))).astype(np.float32)
    clouds = cv2.resize(knots, ink.shape[::-1]) * np.float32(rng.uniform(0.25, 0.55))
    return _black_on_white(ink + clouds + _grain(ink, 0.2, rng) > 0.5, rng)


def _broken(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    """A fax, or too light a copy, loses parts of the thin strokes."""
    ink = _softened(ink, core, rng)
    threshold = np.quantile(ink[ink >= 0.3 * ink.max()], rng.uniform(0.2, 0.55))
    grain = _grain(ink, rng.uniform(0.04, 0.15), rng)
    return _black_on_white(ink + grain > min(float(threshold), 0.88), rng)


def _softened(ink: np.ndarray, core: float, rng: Random) -> np.ndarray:
    """Perhaps a little smaller and less sharp, with its darkest stroke at 1."""
    if rng.random() < 0.5:
        ink = _shrunk(ink, rng.uniform(10, 18) / core)
    if rng.random() < 0.4:
        ink = cv2.GaussianBlur(ink, (5, 5), rng.uniform(0.4, 0.8))
    return ink / max(float(ink.max()), 1e-3)


def _shrunk(ink: np.ndarray, factor: float) -> np.ndarray:
    factor = min(factor, 1.0)
    return cv2.resize(ink, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA)


def _grain(like: np.ndarray, deviation: float, rng: Random) -> np.ndarray:
    grain = cv2.GaussianBlur(rng.standard_normal(like.shape, np.float32), (3, 3), 0.55)
    return np.asarray(grain * np.float32(deviation / (grain.std() + 1e-6)))


def _black_on_white(is_black: np.ndarray, rng: Random) -> np.ndarray:
    grey = np.where(is_black, 0, 255).astype(np.uint8)
    return cv2.GaussianBlur(grey, (3, 3), 0.6) if rng.random() < 0.5 else grey


def photographed(ink: np.ndarray, rng: Random, most_noise: float = 0.05) -> np.ndarray:
    """`most_noise` is a share of the darkest stroke."""
    contrast = rng.uniform(50, 200)
    light = 215 - contrast * ink
    if rng.random() < 0.1:  # the edge of a shadow
        knots = rng.standard_normal((2, 2 + ink.shape[1] // (2 * len(ink))), np.float32)
        shade = (cv2.resize(knots, ink.shape[::-1]) * np.float32(rng.uniform(1, 8))).clip(0, 1)
        light *= 1 - shade * np.float32(rng.uniform(0.15, 0.5))
    noise = contrast * float(ink.max()) * rng.uniform(0, most_noise)
    light += rng.standard_normal(ink.shape, np.float32) * np.float32(noise)
    grey = light.clip(0, 255).astype(np.uint8)
    if rng.random() < 0.3:
        _, file = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(30, 80))])
        return np.asarray(cv2.imdecode(file, cv2.IMREAD_GRAYSCALE))
    return grey
