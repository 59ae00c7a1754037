"""Cut the writing out of a form's ruled cells and character boxes."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.paper.binarise import binarise, pen_darkness
from htr.layout.structure.walls import Grid
from htr.pixels.components import Components, runs

_IN_A_WORD = 0.25  # letter heights from a wall to the ink on both its sides
_MOST_CROSSED = 0.4  # a heading may span some walls


@dataclass(frozen=True, eq=False)
class Filled:
    """A table or a comb, with its writing."""

    corners: np.ndarray  # [rows + 1, columns + 1, 2], on the level page
    patches: list[Patch]  # in reading order

    def holds(self, columns: np.ndarray, rows: np.ndarray, rim: float) -> np.ndarray:
        """Flags on the points inside it, or within `rim` of its outer walls."""
        outline = self.corners[[0, 0, -1, -1], [0, -1, -1, 0]]
        sides = np.roll(outline, -1, axis=0) - outline
        x, y = columns[:, None] - outline[:, 0], rows[:, None] - outline[:, 1]
        inward = (sides[:, 0] * y - sides[:, 1] * x) / np.hypot(*sides.T)
        return np.asarray((inward >= -rim).all(axis=1))


@dataclass(frozen=True, eq=False)
class _Contents:
    corners: np.ndarray
    window: Box
    darkness: np.ndarray
    pieces: Components
    cells: np.ndarray  # [pieces]: the number of each one's cell, row by row; -1 for none


def ruled_table(page: LevelPage, grid: Grid, lines: list[Patch]) -> Filled | None:
    """Without the empty rows and columns around it. None unless two of each hold writing."""
    found = _contents(page, grid)
    numbers = np.unique(found.cells[found.cells >= 0])
    rows, columns = np.divmod(numbers, found.corners.shape[1] - 1)
    if min(len(set(rows)), len(set(columns))) < 2 or _is_written_over(found, lines, page.letter):
        return None
    whole = Filled(found.corners, [])
    if not any(whole.holds(*line.points, 0).mean() > 0.5 for line in lines):
        return None  # all its ink is scraps of a faint grid
    patches = []
    for number, row, column in zip(numbers, rows - rows[0], columns - columns.min(), strict=True):
        cell = _cut(page, found, found.cells == number).marked(cell=(int(row), int(column)))
        patches += _lines_of(cell, lines, page.letter)
    written = found.corners[rows[0] : rows[-1] + 2, columns.min() : columns.max() + 2]
    return Filled(written, patches)


def _is_written_over(found: _Contents, lines: list[Patch], letter: float) -> bool:
    """Whether words run through its upright walls, as through the lines of squared paper."""
    crossed = []
    for x, y in found.corners[:, 1:-1].transpose(1, 2, 0):
        for columns, rows in (line.points for line in lines if y[0] < line.middle < y[-1]):
            offsets = columns - np.interp(rows, y, x)
            left, right = -offsets[offsets < -1], offsets[offsets > 1]
            if len(left) and len(right):
                crossed.append(max(left.min(), right.min()) < _IN_A_WORD * letter)
    return len(crossed) >= 3 and bool(np.mean(crossed) > _MOST_CROSSED)


def comb_words(page: LevelPage, grid: Grid) -> Filled:
    """An empty box parts two words. Each is shown with its characters moved together."""
    found = _contents(page, replace(grid, walls=np.ones_like(grid.walls)))  # teeth may be short
    words = []
    for start, stop in runs(np.bincount(found.cells[found.cells >= 0]) > 0):
        characters = [_cut(page, found, found.cells == box) for box in range(start, stop)]
        word = _cut(page, found, (found.cells >= start) & (found.cells < stop))
        words.append(word.marked(image=closed_up(characters, word), boxed=True))
    return Filled(found.corners, words)


def _contents(page: LevelPage, grid: Grid) -> _Contents:
    grid = _upright(replace(grid, corners=page.from_input(grid.corners)))
    x, y, w, h = cv2.boundingRect(grid.corners.reshape(-1, 2).astype(np.float32))
    margin = int(page.letter)
    window = Box(x - margin, y - margin, w + 2 * margin, h + 2 * margin)
    flat = page.flattened(window, page.letter)
    pen = pen_darkness(flat.darkness, flat.grain) or 255
    pieces = Components.of(binarise(flat.darkness, flat.grain, pen, 1.5 * page.letter))
    rooms = np.full(pieces.mask.shape, -1, np.int32)
    numbers = _cell_numbers(grid)
    outlines = np.rint(grid.corners - (window.x, window.y)).astype(np.int32)
    for (row, column), number in np.ndenumerate(numbers):
        outline = outlines[row + np.array([0, 0, 1, 1]), column + np.array([0, 1, 1, 0])]
        cv2.fillConvexPoly(rooms, outline, int(number))
    cells = rooms[pieces.centre_y.astype(int), pieces.centre_x.astype(int)]
    # Neither a speck nor what is left of a wall may make an empty cell look written in.
    paths = [np.ascontiguousarray(path) for path in (*outlines, *outlines.swapaxes(0, 1))]
    walls = cv2.polylines(np.zeros_like(pieces.mask), paths, False, 1, int(page.letter / 4) + 2)
    cells[pieces.total(walls) == pieces.area] = -1
    sizeable = np.maximum(pieces.width, pieces.height) > 0.3 * page.letter
    cells[~np.isin(cells, cells[sizeable])] = -1
    return _Contents(grid.corners, window, flat.darkness, pieces, cells)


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
    return Grid(corners, walls)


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


def _cut(page: LevelPage, found: _Contents, chosen: np.ndarray) -> Patch:
    own = found.pieces.select(chosen)
    return page.cut(found.window, found.darkness, found.pieces.mask, own).marked(witnessed=True)


def _lines_of(cell: Patch, lines: list[Patch], letter: float) -> list[Patch]:
    """Each piece of a cell's ink goes with the nearest of the page's lines that pass through it."""
    x, y, w, h = cell.box
    middles: list[float] = []
    for columns, rows in (line.points for line in lines if h > 2 * letter):
        inside = (columns >= x) & (columns < x + w) & (rows >= y) & (rows < y + h)
        if inside.any() and np.ptp(rows[inside]) > 0.5 * letter:
            middle = float(np.median(rows[inside])) - cell.top
            middles += [middle] if all(abs(middle - m) > 0.7 * letter for m in middles) else []
    if len(middles) < 2:
        return [cell]
    pieces = cell.region.pieces
    nearest = np.abs(pieces.centre_y[:, None] - np.sort(middles)).argmin(axis=1)
    owners = nearest[pieces.labels[cell.region.ink_points[::-1]] - 1]
    return [part for number in range(len(middles)) if (part := cell.part(owners == number))]


def closed_up(characters: list[Patch], word: Patch) -> np.ndarray:
    height = len(word.region.image)
    gap = max(2, round(0.18 * np.median([character.box.h for character in characters])))
    strips = [np.full((height, gap), 255, np.uint8)]
    for character in characters:
        left, above = character.box.x - character.left, character.top - word.top
        image = character.region.image[:, left : left + character.box.w]
        margins = ((above, height - above - len(image)), (0, gap))
        strips.append(np.pad(image, margins, constant_values=255))
    return np.hstack(strips)
