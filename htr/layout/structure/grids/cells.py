"""Find the ink in a grid, and the cell to which each piece of it belongs."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch, drawn, painted
from htr.layout.paper.binarise import binarise, pen_darkness
from htr.layout.structure.grids.walls import Grid
from htr.pixels.components import Components, grow

IN_A_WORD = 0.25  # letter heights from a wall to the ink on both its sides
_STRAYING = 0.5  # letter heights by which a dot or a tail may lie in the next row
_NEIGHBOURS = 12.0  # letter heights along a line, over which its middle is measured
_REACH = 5.0  # letter heights by which a word may run out of its table
_POKING = 0.25  # the same into the next cell, as a share of its width


@dataclass(frozen=True, eq=False)
class Contents:
    corners: np.ndarray
    window: Box
    darkness: np.ndarray
    pieces: Components
    rooms: np.ndarray  # [H, W]: the number of the cell at each place in the window
    cells: np.ndarray  # [pieces]: the number of each one's cell, row by row; -1 for none
    beside: np.ndarray  # [pieces]: flags on the writing outside the grid


def contents_of(page: LevelPage, grid: Grid, lines: list[Patch]) -> Contents:
    grid = _upright(replace(grid, corners=page.from_input(grid.corners)))
    x, y, w, h = cv2.boundingRect(grid.corners.reshape(-1, 2).astype(np.float32))
    margin = int(_REACH * page.letter)
    window = Box(x - margin, y - margin, w + 2 * margin, h + 2 * margin)
    flat = page.flattened(window, page.letter)
    pen = pen_darkness(flat.darkness, flat.grain) or 255
    in_one_pen, written = painted(lines, window, pen)
    darkness = np.maximum(flat.darkness, in_one_pen)  # or an entry in pencil would be too pale
    pieces = Components.of(binarise(darkness, flat.grain, pen, 1.5 * page.letter))
    rooms = np.full(pieces.mask.shape, -1, np.int32)
    numbers = _cell_numbers(grid)
    outlines = np.rint(grid.corners - (window.x, window.y)).astype(np.int32)
    for (row, column), number in np.ndenumerate(numbers):
        outline = outlines[row + np.array([0, 0, 1, 1]), column + np.array([0, 1, 1, 0])]
        cv2.fillConvexPoly(rooms, outline, int(number))
    rows = _towards_their_lines(pieces, lines, window, page.letter)
    cells = rooms[rows, pieces.centre_x.astype(int)]
    is_written = pieces.total(written) > pieces.area / 2
    beside = (cells < 0) & is_written
    # Neither a speck nor what is left of a wall may make an empty cell look written in.
    paths = [np.ascontiguousarray(path) for path in (*outlines, *outlines.swapaxes(0, 1))]
    walls = cv2.polylines(np.zeros_like(pieces.mask), paths, False, 1, int(page.letter / 4) + 2)
    on_a_wall = pieces.total(walls) == pieces.area
    is_scrap = on_a_wall & ~is_written
    cells[is_scrap] = -1
    sizeable = (np.maximum(pieces.width, pieces.height) > 0.3 * page.letter) & ~on_a_wall
    # The page's lines have their own dots, and none of a dotted rule or of dotted paper.
    missed = grow(pieces.select(sizeable & ~is_written), page.letter / 2)
    cells[~is_written & (pieces.total(missed) == 0)] = -1
    cells[~np.isin(cells, cells[sizeable])] = -1
    return Contents(grid.corners, window, darkness, pieces, rooms, cells, beside & ~on_a_wall)


def _towards_their_lines(
    pieces: Components, lines: list[Patch], window: Box, letter: float
) -> np.ndarray:
    """A row for each piece. A dot, a sign or a tail may lie on a wall or just beyond it."""
    rows = pieces.centre_y.copy()
    for line in lines:
        for piece in np.flatnonzero(pieces.total(drawn(line.points, window)) > pieces.area / 2):
            x, y, w, h = pieces.box(np.array([piece]))
            box = Box(x + window.x, y + window.y, w, h)
            rows[piece] = line.middle_near(box, _NEIGHBOURS * letter) - window.y
    rows = rows.clip(pieces.top - _STRAYING * letter, pieces.bottom + _STRAYING * letter)
    return np.asarray(rows.astype(int).clip(0, window.h - 1))


def with_overflows(found: Contents, letter: float) -> Contents:
    """A word that runs out of the table, or a little way into the next cell, stays whole."""
    pieces, cells, is_outside = found.pieces, found.cells.copy(), found.beside
    for word in pieces.clusters(cells >= 0, IN_A_WORD * letter, 0):
        main = np.bincount(cells[word], pieces.area[word]).argmax()
        for number in set(cells[word]) - {main}:
            if _only_pokes_in(found, part := word[cells[word] == number], word, number):
                cells[part] = main
    for word in pieces.clusters((cells >= 0) | is_outside, 2 * IN_A_WORD * letter, 0):
        inner, outer = word[~is_outside[word]], word[is_outside[word]]
        if len(outer) and pieces.area[inner].sum() > pieces.area[outer].sum():
            away = np.abs(pieces.centre_x[inner] - pieces.centre_x[outer, None])
            cells[outer] = cells[inner[away.argmin(axis=1)]]
    return replace(found, cells=cells)


def _only_pokes_in(found: Contents, part: np.ndarray, word: np.ndarray, cell: int) -> bool:
    """Entries that hug a wall from both sides, as rupees and paise do, stay apart."""
    pieces, room = found.pieces, found.rooms == cell
    inside = pieces.total(room)[word]
    crosses = ((inside > 0) & (inside < pieces.area[word])).any()
    return bool(crosses and pieces.box(part).w < _POKING * room.any(axis=0).sum())


def _upright(grid: Grid) -> Grid:
    """Rows from the top and columns from the left, however the page was turned."""
    corners, walls = grid.corners, grid.walls
    across, down = np.abs(corners[0, -1] - corners[0, 0])
    if down > across:
        corners, walls = corners.swapaxes(0, 1), walls.T
    if corners[0, 0, 0] > corners[0, -1, 0]:
        corners, walls = corners[:, ::-1], walls[:, ::-1]
    if corners[0, 0, 1] > corners[-1, 0, 1]:
        corners, walls = corners[::-1], walls[::-1]
    return replace(grid, corners=corners, walls=walls)


def _cell_numbers(grid: Grid) -> np.ndarray:
    """[rows, columns]. Cells with no wall between them have the number of the first."""
    rows, columns = np.subtract(grid.corners.shape[:2], 1)
    numbers = np.arange(rows * columns).reshape(rows, columns)
    for row, column in np.ndindex(rows, columns):
        if column and not grid.walls[2 * row + 1, 2 * column]:
            numbers[row, column] = numbers[row, column - 1]
        elif row and not grid.walls[2 * row, 2 * column + 1]:
            numbers[row, column] = numbers[row - 1, column]
    return numbers
