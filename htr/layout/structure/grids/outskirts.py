"""Headings, totals and the names or numbers of rows often stand just outside a table's grid."""

from dataclasses import replace
from itertools import product

import numpy as np

from htr.layout.level import Patch
from htr.layout.structure.grids.forms import Filled
from htr.pixels.components import span_numbers

_MOST_STROKES = 24  # of a row's name; a line of prose has more
_MOST = 0.6  # a column outside has an entry beside this share of the rows, at least
# In letter heights:
_BESIDE, _ABOVE = 6.0, 2.0  # from the grid to the nearest ink
_BETWEEN_CELLS, _OVERHANG = 1.0, 0.5


def with_outskirts(table: Filled, lines: list[Patch], letter: float) -> tuple[Filled, list[Patch]]:
    """`lines` are those of the page that are in no table. Also gives what is left of them."""
    for grown_by, side in product((_with_column, _with_row), (0, -1)):
        table = grown_by(table, lines, side, letter)
        for entry in (patch for patch in table.patches if not patch.region.walled):
            lines = [
                rest for line in lines if (rest := line.part(~line.meeting(entry.points, 0.5)))
            ]
    return table, lines


def _with_column(table: Filled, lines: list[Patch], side: int, letter: float) -> Filled:
    (x, y), outward = table.corners[:, side].T, 1 if side else -1

    def beyond(patch: Patch) -> np.ndarray:
        return np.asarray(outward * (patch.points[0] - np.interp(patch.points[1], y, x)))

    parts = (line.part(beyond(line) > 0) for line in lines)
    beside = [part for part in parts if part and y[0] < part.middle < y[-1]]
    near = [part for part in beside if beyond(part).min() < _BESIDE * letter]
    reach = max((beyond(part).max() for part in near), default=0)
    beside = [part for part in beside if beyond(part).min() <= reach]  # a short name is farther off
    entries = {int(np.searchsorted(y, part.middle)) - 1: part for part in beside}
    if len(entries) < len(beside) or any(part.region.strokes > _MOST_STROKES for part in beside):
        return table
    if sum(part.region.is_as_tall_as_a_letter for part in beside) < max(_MOST * (len(y) - 1), 2):
        return table
    edge = outward * max((outward * part.points[0]).max() for part in beside)
    place = table.corners.shape[1] * -side
    corners = np.insert(table.corners, place, np.column_stack([np.full_like(y, edge), y]), axis=1)
    cells = {(row, max(place - 1, 0)): entry for row, entry in entries.items()}
    return _with_cells(table, corners, cells, (0, side + 1))


def _with_row(table: Filled, lines: list[Patch], side: int, letter: float) -> Filled:
    (x, y), outward = table.corners[side].T, 1 if side else -1
    for line in lines:
        beyond = outward * (line.points[1] - np.interp(line.points[0], x, y))
        if np.median(beyond) < 0 or beyond.min() > _ABOVE * letter:
            continue
        parts = _in_columns(line, x, letter)
        is_total = side == -1 and list(parts) == [len(x) - 2]
        if len(parts) > 1 or is_total:
            edge = np.column_stack([x, y + outward * beyond.max()])
            place = len(table.corners) * -side
            cells = {(max(place - 1, 0), column): part for column, part in parts.items()}
            corners = np.insert(table.corners, place, edge, axis=0)
            return _with_cells(table, corners, cells, (side + 1, 0))
    return table


def _in_columns(line: Patch, walls: np.ndarray, letter: float) -> dict[int, Patch]:
    """Nothing if it runs through a wall, as a caption does."""
    across = line.points[0]
    phrases, columns = span_numbers(across, _BETWEEN_CELLS * letter), np.zeros_like(across)
    for own in (phrases == phrase for phrase in np.unique(phrases)):
        left, right = across[own].min(), across[own].max()
        inset = min(_OVERHANG * letter, (right - left) / 2)
        first, last = np.searchsorted(walls, (left + inset, right - inset)) - 1
        if first != last or not 0 <= first < len(walls) - 1:
            return {}
        columns[own] = first
    return {c: part for c in np.unique(columns).tolist() if (part := line.part(columns == c))}


def _with_cells(
    table: Filled, corners: np.ndarray, cells: dict[tuple[int, int], Patch], shift: tuple[int, int]
) -> Filled:
    """`shift` moves the rows and columns of the cells that it has."""
    patches = [entry.marked(cell=cell) for cell, entry in cells.items()]
    for patch in table.patches:
        row, column = patch.region.cell or (0, 0)
        patches.append(patch.marked(cell=(row + shift[0], column + shift[1])))
    patches.sort(key=lambda patch: patch.region.cell or (0, 0))
    return replace(table, corners=corners, patches=patches)
