"""Find where the line finder's bands run up, down or at a steep slant across a level page."""

from typing import NamedTuple

import cv2
import numpy as np

from htr.layout.lines.network import Maps
from htr.pixels.components import Components, grow

_SLOPING, _STEEP = 12, 20  # degrees: of each band in a group, and of the group as a whole
_STRAIGHT = 0.45  # 1 along an endless band, and 0 on the blob of a single character
# In core heights:
_THICKNESS = 0.72  # of a band
_NEIGHBOURHOOD, _APART, _SHORTEST = 1.2, 3.0, 1.5


class SteepWriting(NamedTuple):
    """Bands that lie together. Lengths are in pixels of the maps."""

    points: np.ndarray  # [N, 2]
    degrees: float  # clockwise from level, -90 to 90
    core: float
    is_sideways: bool  # the finder itself says so, and not only the direction of its bands


def steep_writing(maps: Maps, core: float) -> list[SteepWriting]:
    """The longest first. `core` is that of the page's own lines."""
    bands = np.minimum(maps.level + maps.sideways, 1)  # at 45 degrees each map has a part
    way = _directions(bands, _NEIGHBOURHOOD * core)
    is_steep = (np.abs(np.angle(way, deg=True)) > 2 * _SLOPING) & (np.abs(way) > _STRAIGHT)
    steep = ((bands > 0.5) & (is_steep | (maps.sideways > 0.5))).view(np.uint8)
    groups, found = Components.of(grow(steep, _APART * core)), []
    rows, columns = np.nonzero(steep)
    for index in np.argsort(-groups.area):
        own = groups.labels[rows, columns] == index + 1
        at = rows[own], columns[own]
        size = float(np.median(maps.size[at]))
        degrees = float(np.angle(way[at].sum(), deg=True)) / 2
        if own.sum() > _SHORTEST * _THICKNESS * size**2 and abs(degrees) > _STEEP:
            points = np.column_stack(at[::-1]) + 0.5
            found.append(SteepWriting(points, degrees, size, bool(maps.sideways[at].mean() > 0.5)))
    return found


def _directions(bands: np.ndarray, reach: float) -> np.ndarray:
    """The structure tensor, as complex numbers at twice the bands' angle and at most 1 long."""
    across, down = (cv2.Sobel(bands, cv2.CV_32F, n, 1 - n) for n in (1, 0))
    products = cv2.merge([down**2 - across**2, -2 * across * down, down**2 + across**2])
    real, imaginary, strength = cv2.split(cv2.blur(products, (int(4 * reach) | 1,) * 2))
    return np.asarray((real + 1j * imaginary) / (strength + 1e-3))
