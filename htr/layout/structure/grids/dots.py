"""Find the dots that stand on a wall, such as decimal points, which must not be erased with it."""

import numpy as np

from htr.layout.paper.rule_band import swollen
from htr.layout.structure.grids.walls import RUN, Frame, Wall
from htr.pixels.components import runs

_RIM = 2  # pixels on each side of a wall


def dots_on(frame: Frame, darkness: np.ndarray) -> np.ndarray:
    """uint8 0/1 around each. Which way is up is not known, so the upright walls count too."""
    mask = np.zeros(darkness.shape, np.uint8)
    for walls, crossings, seen, marked in (
        (frame.level, frame.corners[..., 0], darkness, mask),
        (frame.upright, frame.corners[..., 1].T, darkness.T, mask.T),
    ):
        for wall, corners in zip(walls, crossings, strict=True):
            marked[_dots_along(wall, corners, seen)] = 1
    return mask


def _dots_along(
    wall: Wall, corners: np.ndarray, darkness: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Their rows and columns."""
    reach = round(wall.thickness / 2) + _RIM
    rows = np.rint(wall.across + np.arange(-reach, reach + 1)[:, None]).astype(int)
    rows, columns = rows.clip(0, len(darkness) - 1), wall.along.astype(int)
    weight = darkness[rows, columns].mean(axis=0)
    is_dot = swollen(weight, np.median(weight))
    is_corner = np.abs(columns - corners[:, None]).min(axis=0) < RUN / 2
    for start, stop in runs(is_dot):
        is_dot[start:stop] = stop - start < RUN and not is_corner[start:stop].any()
    return rows[:, is_dot], columns[is_dot]
