"""Find character boxes that are open at the top: a rail with evenly spaced teeth."""

import numpy as np

from htr.layout.structure.grids.walls import RUN, Frame, Wall, walls_of
from htr.pixels.components import Components, grow, runs

_FEWEST_TEETH = 5
_SHORTEST_TOOTH = 4  # pixels
_MOST_WAVERING = 0.45  # pixels; rounding alone gives 0.3
_DEPTH = 1.15  # of a box whose teeth are shorter, over its width


def find_open_combs(ink: np.ndarray, level: Components) -> list[Frame]:
    """`level` are the level strokes of the ink."""
    long = np.flatnonzero(level.width > (_FEWEST_TEETH - 1) * RUN)
    rails = (rail for index in long for rail in walls_of(level, np.array([index]), ink))
    return [comb for rail in rails if _is_ruled(rail) and (comb := _comb_on(rail, ink))]


def _is_ruled(rail: Wall) -> bool:
    """The joins of a cursive word also make a rail with teeth, but one that wavers."""
    along = np.linspace(-1, 1, len(rail.along))
    wavering = rail.across - np.polyval(np.polyfit(along, rail.across, 2), along)
    return bool(wavering.std() < _MOST_WAVERING)


def _comb_on(rail: Wall, ink: np.ndarray) -> Frame | None:
    above, below = (_stroke_lengths(rail, ink, way) for way in (-1, 1))
    risen = np.flatnonzero(above >= _SHORTEST_TOOTH)
    most = len(runs(above >= _SHORTEST_TOOTH))  # characters may stand on the rail too
    # The rail begins and ends with a tooth, which a notebook's rule does not.
    if most < _FEWEST_TEETH or max(risen[0], len(above) - risen[-1]) > RUN:
        return None
    if len(risen) > 0.4 * len(above):  # cursive on a rule
        return None
    half = (rail.thickness + 1) / 2
    for count in range(most, max(most // 2, _FEWEST_TEETH) - 1, -1):
        teeth, pitch = np.linspace(risen[0] + half, risen[-1] - half, count, retstep=True)
        near = np.abs(np.arange(len(above)) - teeth[:, None]) < 1.5 + 0.02 * pitch
        lengths, beneath = ((near * side).max(axis=1) for side in (above, below))
        length = float(np.median(lengths))
        is_even = np.mean(np.abs(lengths - length) < 2 + 0.1 * length) > 0.6
        is_comb = is_even and lengths.min() >= max(_SHORTEST_TOOTH, 0.7 * length)
        has_room = max(RUN, 7 * rail.thickness, length / 2) < pitch
        if is_comb and has_room and np.median(beneath) < _SHORTEST_TOOTH:
            return _frame(rail, rail.along[0] + teeth, length, max(length, _DEPTH * pitch))
    return None


def _stroke_lengths(rail: Wall, ink: np.ndarray, way: int) -> np.ndarray:
    """For each column of the rail, how far ink runs on from its edge, up (-1) or down (1)."""
    steps = way * (rail.thickness / 2 + 0.5 + np.arange(10 * RUN))[:, None]
    rows = np.rint(rail.across + steps).astype(int)
    band = ink[rows.clip(0, len(ink) - 1), rail.along] & (rows >= 0) & (rows < len(ink))
    return np.asarray(np.logical_and.accumulate(grow(band, 1, 0)).sum(axis=0))


def _frame(rail: Wall, teeth: np.ndarray, length: float, depth: float) -> Frame:
    upright = [
        Wall(np.array([foot - length - rail.thickness, foot]), np.full(2, x), rail.thickness)
        for x, foot in zip(teeth, rail.at(teeth), strict=True)
    ]
    return Frame([Wall(rail.along, rail.across - depth, 0), rail], upright)
