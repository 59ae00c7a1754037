"""Find the ink in a grid, and the cell to which each piece of it belongs."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch, painted
from htr.layout.paper.binarise import binarise, pen_darkness
from htr.layout.structure.grids.walls import Grid
from htr.pixels.components import Components, grow

IN_A_WORD = 0.25  # letter heights from a wall to the ink on both its sides
_BESIDE = 0.75  # letter heights from a decimal point to its digits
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
    cells = rooms[pieces.centre_y.astype(int), pieces.centre_x.astype(int)]
    is_written = pieces.total(written) > pieces.area / 2
    beside = (cells < 0) & is_written
    # Neither a speck nor what is left of a wall may make an empty cell look written in.
    paths = [np.ascontiguousarray(path) for path in (*outlines, *outlines.swapaxes(0, 1))]
    walls = cv2.polylines(np.zeros_like(pieces.mask), paths, False, 1, int(page.letter / 4) + 2)
    is_scrap = pieces.total(walls) == pieces.area
    cells[is_scrap] = -1
    sizeable = np.maximum(pieces.width, pieces.height) > 0.3 * page.letter
    # The page's lines have their own dots, and none of a dotted rule or of dotted paper.
    missed = grow(pieces.select(sizeable & ~is_written & ~is_scrap), page.letter / 2)
    cells[~is_written & (pieces.total(missed) == 0)] = -1
    cells[~np.isin(cells, cells[sizeable])] = -1
    is_dot = is_scrap & is_written & (pieces.width < 2 * pieces.height)
    cells[is_dot] = _cells_beside(pieces, is_dot, np.where(sizeable, cells, -1), page.letter)
    return Contents(grid.corners, window, darkness, pieces, rooms, cells, beside & ~is_scrap)


def _cells_beside(
    pieces: Components, dots: np.ndarray, cells: np.ndarray, letter: float
) -> np.ndarray:
    """A dot on a wall belongs to the entry that is nearest, on either side; -1 if none is near."""
    x, y = pieces.centre_x[dots, None], pieces.centre_y[dots, None]
    across = np.maximum(pieces.left - x, x - pieces.right).clip(0)
    down = np.maximum(pieces.top - y, y - pieces.bottom).clip(0)
    away = np.where(cells >= 0, np.hypot(across, down), np.inf)  # [dots, pieces]
    if not away.size:
        return np.zeros(0, cells.dtype)
    return np.where(away.min(axis=1) < _BESIDE * letter, cells[away.argmin(axis=1)], -1)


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
