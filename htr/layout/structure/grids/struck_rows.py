"""Tell the stroke that crosses out a table's row from the walls between its rows."""

import numpy as np

from htr.layout.structure.grids.walls import Frame, Wall
from htr.pixels.components import Components

_ONE_ROW = 1.4  # times the height of the others
_ON_THE_STROKE = 0.6  # of the writing between the walls above and below it
_BALANCE = 0.3  # the ink on one side over that on the other; tails and vowel signs have less


def with_strikes(frame: Frame, ink: np.ndarray) -> Frame:
    heights = frame.heights
    # Sloppy writing may straddle a wall too, but that has a whole row on each side.
    halving = [
        frame.level[n : n + 3]
        for n in range(len(heights) - 1 if len(heights) > 2 else 0)
        if heights[n : n + 2].sum() < _ONE_ROW * np.median(np.delete(heights, (n, n + 1)))
    ]
    if not halving:
        return frame
    writing = Components.of(ink & (1 - frame.drawn(ink.shape)))
    strikes = tuple(three[1] for three in halving if _runs_through(writing, frame, *three))
    return Frame([wall for wall in frame.level if wall not in strikes], frame.upright, strikes)


def _runs_through(writing: Components, frame: Frame, above: Wall, wall: Wall, below: Wall) -> bool:
    x, y, span = writing.centre_x, writing.centre_y, frame.corners[..., 0]
    between = (y > above.at(x)) & (y < below.at(x)) & (x > span.min()) & (x < span.max())
    between &= np.minimum(writing.width, writing.height) > 3
    reach = wall.thickness / 2 + 4
    touches = between & (writing.top < wall.at(x) + reach) & (writing.bottom > wall.at(x) - reach)
    sides = np.bincount(y[touches] > wall.at(x[touches]), writing.area[touches], 2)
    is_most = sides.sum() > _ON_THE_STROKE * writing.area[between].sum()
    return bool(is_most and sides.min() > _BALANCE * sides.max())
