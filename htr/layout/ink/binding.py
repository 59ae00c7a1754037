"""Find the rings or holes of a notebook, which the line finder takes for writing near a line."""

import numpy as np

from htr.layout.ink.mapped_ink import MappedInk
from htr.layout.lines.ridges import Ridge

_FEWEST_RINGS = 7
_LEVEL = 0.9  # core heights from a line's middle
_IN_STEP = 0.8  # the share that stands level with a line; by chance it is about a third


def is_binding(seen: MappedInk, ridges: list[Ridge], letter: float) -> np.ndarray:
    """Flags on one shape that is repeated in a file beside the text, out of step with its lines.

    Bullets, list numbers and a column of zeros are as much alike, but each stands on a line.
    """
    pieces = seen.ink
    rings = np.zeros(len(pieces), bool)
    squat = (pieces.width > 0.9 * pieces.height) & (pieces.height > 0.3 * letter)
    shapes = np.flatnonzero(squat & (pieces.width < 4 * letter))[:1000]
    x, area, width = pieces.centre_x[shapes], pieces.area[shapes], pieces.width[shapes]
    alike = np.abs(x - x[:, None]) < letter
    alike &= (np.abs(area / area[:, None] - 1) < 0.2) & (np.abs(width / width[:, None] - 1) < 0.15)
    for index in np.flatnonzero(alike.sum(axis=1) >= _FEWEST_RINGS):
        offsets = (pieces.centre_x - x[index]) / (width[index] / 2 + 0.7 * letter)
        in_file = np.abs(offsets) <= 1
        before, own, after = (
            pieces.area[side].sum() for side in (offsets < -1, in_file, offsets > 1)
        )
        outermost = min(before, after) < 0.3 * own < max(before, after)
        if outermost and area[alike[index]].sum() > 0.7 * own:
            rings |= in_file & (_share_on_lines(seen, shapes[alike[index]], ridges) < _IN_STEP)
    return rings


def _share_on_lines(seen: MappedInk, chosen: np.ndarray, ridges: list[Ridge]) -> float:
    """A ridge that keeps to the chosen pieces may be of their own making, and does not count."""
    ink = seen.ink
    rows, columns = ((np.bincount(ink.points[2], at) / ink.area)[chosen] for at in seen.in_maps)
    reach = ink.width[chosen].max() * seen.core / seen.ink_core
    is_level = np.zeros(len(chosen), bool)
    for ridge in ridges:
        if ridge.left < columns.min() - reach or ridge.right > columns.max() + reach:
            is_level |= np.abs(ridge.at(columns.astype(int)) - rows) < _LEVEL * ridge.core
    return float(is_level.mean())
