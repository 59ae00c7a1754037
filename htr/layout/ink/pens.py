"""Bring pale writing up to the page's own pen, and mark the ink."""

import cv2
import numpy as np

from htr.layout.lines.grid import Grid
from htr.layout.lines.network import Maps
from htr.layout.lines.ridges import Ridge
from htr.layout.paper.binarise import PALE, binarise, pen_darkness
from htr.pixels.components import grow

_MOST_GAIN = 5.0
_MOST_GRAIN = 0.3  # of the pen, where the line finder sees writing


def in_one_pen(
    darkness: np.ndarray,
    grain: np.ndarray,
    core: float,
    ridges: list[Ridge],
    maps: Maps,
    grid: Grid,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The darkness with pale lines darkened, its ink, and the `_gains`."""
    is_writing = grid.spread(maps.writing > 0.3)
    pen = max(pen_darkness(darkness * is_writing, grain), 1)
    # Close, bold lines leave so little paper that they are measured as its grain.
    grain = np.minimum(grain, int(_MOST_GRAIN * pen), where=is_writing, out=grain.copy())
    gains = _gains(grid.peaks(darkness, maps) * (maps.writing > 0.5), ridges, pen)
    if gains.max() > 1:
        darkness, grain = (
            cv2.multiply(x, grid.spread(gains), dtype=cv2.CV_8U) for x in (darkness, grain)
        )
    return darkness, binarise(darkness, grain, pen, 2.4 * core), gains


def _gains(peaks: np.ndarray, ridges: list[Ridge], pen: float) -> np.ndarray:
    """What brings each pale stretch of a line up to the page's pen, and each pale lone digit."""
    gains = np.ones(peaks.shape, np.float32)
    written = np.nonzero(peaks)
    around = 1.5 * np.median([ridge.core for ridge in ridges])
    gains[written] = _gain(grow(peaks, around)[written] / pen)
    for ridge in ridges:
        reach = round(1.5 * ridge.core)
        columns = np.arange(max(ridge.left - reach, 0), min(ridge.right + reach, peaks.shape[1]))
        offsets = np.arange(-reach, reach + 1)[:, None]
        rows = np.rint(ridge.at(columns) + offsets).astype(int).clip(0, len(peaks) - 1)
        darkest = peaks[rows, columns][np.abs(offsets[:, 0]) < 0.4 * ridge.core + 0.5].max(axis=0)
        gain = _gain(grow(darkest[None], reach, 0)[0] / pen)
        gains[rows, columns] = np.maximum(gains[rows, columns], gain)
    return gains


def _gain(nearby: np.ndarray) -> np.ndarray:
    """Takes the darkest writing near each place, as a share of the pen."""
    return np.where((nearby > 0) & (nearby < PALE), 1 / np.maximum(nearby, 1 / _MOST_GAIN), 1)
