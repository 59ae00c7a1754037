"""Find where a pen has written on a wall, as with a decimal point or the foot of a letter."""

from dataclasses import replace

import numpy as np

from htr.layout.paper.rule_band import swollen
from htr.layout.structure.grids.walls import Frame, Wall
from htr.pixels.components import grow

_RIM = 2  # pixels on each side of a wall
_BARE = 0.35  # the share of a wall's length that is taken to show the wall alone


def written_over(frame: Frame, darkness: np.ndarray) -> np.ndarray:
    """uint8 0/1. Which way is up is not known, so the upright walls count too."""
    mask = np.zeros(darkness.shape, np.uint8)
    level = replace(frame, upright=[]).drawn(mask.shape)
    upright = frame.drawn(mask.shape, upright_only=True)
    for wall in frame.level:
        mask[_swellings(wall, darkness)] = 1
    for wall in frame.upright:
        mask.T[_swellings(wall, darkness.T)] = 1
    corners = grow(level & upright, _RIM + 1)  # these are swollen too
    return np.asarray(grow(mask, 1) & (1 - corners))


def _swellings(wall: Wall, darkness: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their rows and columns."""
    reach = round(wall.thickness / 2) + _RIM
    rows = np.rint(wall.across + np.arange(-reach, reach + 1)[:, None]).astype(int)
    rows, columns = rows.clip(0, len(darkness) - 1), wall.along.astype(int)
    weight = darkness[rows, columns].mean(axis=0)
    chosen = swollen(weight, np.quantile(weight, _BARE))
    return rows[:, chosen], columns[chosen]
