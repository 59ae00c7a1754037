"""The body of a bill or a ledger is ruled into columns alone. Part it into a row for each item."""

from dataclasses import replace

import numpy as np

from htr.layout.level import Patch
from htr.layout.structure.grids.forms import Filled
from htr.pixels.components import span_numbers

_BODY = 1.8  # times the height of the table's other rows
_MOST_STROKES = 12  # of a number or a short word; a line of wrapped prose has more
_LEVEL = 0.7  # letter heights between the middles of one row's entries


def with_item_rows(table: Filled, letter: float) -> Filled:
    heights = np.diff(table.corners[..., 1], axis=0).mean(axis=1)
    for row in reversed(range(len(heights))):
        # Two levels may also be a calendar's days, each with its note.
        is_body = heights[row] > _BODY * np.median(np.delete(heights, row))
        table = _parted(table, row, 2 if is_body else 3, letter)
    return table


def _parted(table: Filled, body: int, fewest: int, letter: float) -> Filled:
    corners = table.corners
    places = {patch: patch.region.cell for patch in table.patches if patch.region.cell}
    lines = [patch for patch, (row, _) in places.items() if row == body]
    if len(lines) < 2 * fewest:
        return table
    x, y = corners[body].T
    depths = np.array([p.middle - np.interp(p.box.x + p.box.w / 2, x, y) for p in lines])
    starts = _starts(lines, np.array([places[line][1] for line in lines]), depths, letter)
    if len(starts) < fewest:
        return table
    cuts = starts[1:] - np.minimum(np.diff(starts) / 2, letter)
    steps = dict(zip(lines, np.searchsorted(cuts, depths).tolist(), strict=True))
    moved = [
        patch.marked(cell=(row + steps.get(patch, len(cuts) * (row > body)), column))
        for patch, (row, column) in places.items()
    ]
    down = corners[body + 1] - corners[body]
    walls = corners[body] + cuts[:, None, None] * down / down[:, 1].mean()
    return replace(
        table,
        corners=np.insert(corners, body + 1, walls, axis=0),
        patches=sorted(moved, key=lambda patch: patch.region.cell or (0, 0)),
    )


def _starts(
    lines: list[Patch], columns: np.ndarray, depths: np.ndarray, letter: float
) -> np.ndarray:
    """The depths at which an entry in a column of short ones has another beside it."""
    is_long = [line.region.strokes > _MOST_STROKES for line in lines]
    is_figure = np.bincount(columns, is_long)[columns] == 0
    levels = span_numbers(depths.astype(int), _LEVEL * letter)
    rows = (levels == level for level in np.unique(levels[is_figure]))
    return np.array([depths[row].mean() for row in rows if len(set(columns[row])) > 1])
