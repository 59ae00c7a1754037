"""Cut the writing out of a form's ruled cells and character boxes, and read its tick boxes."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.lines.owners import find_lines
from htr.layout.paper.binarise import binarise, pen_darkness
from htr.layout.structure.walls import Grid
from htr.pixels.components import Components, runs

_TICKED = 0.04  # the share of a box's inside that a tick covers


@dataclass(frozen=True, eq=False)
class Filled:
    """A table or a comb, with its writing."""

    corners: np.ndarray  # [rows + 1, columns + 1, 2], on the level page
    patches: list[Patch]  # in reading order

    def holds(self, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
        outline = self.corners[[0, 0, -1, -1], [0, -1, -1, 0]]
        sides = np.roll(outline, -1, axis=0) - outline
        x, y = columns[:, None] - outline[:, 0], rows[:, None] - outline[:, 1]
        return np.asarray((sides[:, 0] * y >= sides[:, 1] * x).all(axis=1))


@dataclass(frozen=True, eq=False)
class _Contents:
    corners: np.ndarray
    window: Box
    darkness: np.ndarray
    pieces: Components
    cells: np.ndarray  # [pieces]: the number of each one's cell, row by row; -1 for none


def ruled_table(page: LevelPage, grid: Grid) -> Filled | None:
    """Without the empty rows and columns around it. None unless two of each hold writing."""
    found = _contents(page, grid)
    numbers = np.unique(found.cells[found.cells >= 0])
    rows, columns = np.divmod(numbers, found.corners.shape[1] - 1)
    if min(len(set(rows)), len(set(columns))) < 2:
        return None
    patches = []
    for number, row, column in zip(numbers, rows - rows[0], columns - columns.min(), strict=True):
        cell = _cut(page, found, found.cells == number).marked(cell=(int(row), int(column)))
        patches += _lines_of(cell, page.letter)
    written = found.corners[rows[0] : rows[-1] + 2, columns.min() : columns.max() + 2]
    return Filled(written, patches)


def comb_words(page: LevelPage, grid: Grid) -> Filled:
    """An empty box parts two words. Each is shown with its characters moved together."""
    found = _contents(page, grid)
    words = []
    for start, stop in runs(np.bincount(found.cells[found.cells >= 0]) > 0):
        characters = [_cut(page, found, found.cells == box) for box in range(start, stop)]
        word = _cut(page, found, (found.cells >= start) & (found.cells < stop))
        words.append(word.marked(image=_closed_up(characters, word), boxed=True))
    return Filled(found.corners, words)


def with_tick_boxes(page: LevelPage, lines: list[Patch], squares: list[Grid]) -> list[Patch]:
    """A line that begins with a square loses it, and is marked as checked or not."""
    lines = list(lines)
    for square in squares:
        points = page.from_input(square.corners).reshape(-1, 2)
        box = Box(*cv2.boundingRect(points.astype(np.float32)))
        if not 0.6 * page.letter < box.h < 3 * page.letter:
            continue
        labels = [(n, rest) for n, line in enumerate(lines) if (rest := _after(box, line))]
        if not labels:
            continue
        place, label = min(labels, key=lambda pair: pair[1].box.x)
        lines[place] = label.marked(checked=_is_ticked(page, box))
        lines = [line for line in lines if not _near(box, line).all()]
    return lines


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


def _lines_of(cell: Patch, letter: float) -> list[Patch]:
    ink = cell.region.ink
    lines = find_lines(ink, letter) if cell.box.h > 2 * letter else []
    if len(lines) < 2 or min(np.ptp(line.rows) for line in lines) < 0.5 * letter:
        return [cell]
    owners = np.full(ink.shape, -1)
    for number, line in enumerate(lines):
        owners[line.rows, line.columns] = number
    owners = owners[cell.region.ink_points[::-1]]
    return [part for number in range(len(lines)) if (part := cell.part(owners == number))]


def _closed_up(characters: list[Patch], word: Patch) -> np.ndarray:
    height = len(word.region.image)
    gap = max(2, round(0.18 * np.median([character.box.h for character in characters])))
    strips = [np.full((height, gap), 255, np.uint8)]
    for character in characters:
        left, above = character.box.x - character.left, character.top - word.top
        image = character.region.image[:, left : left + character.box.w]
        margins = ((above, height - above - len(image)), (0, gap))
        strips.append(np.pad(image, margins, constant_values=255))
    return np.hstack(strips)


def _near(box: Box, line: Patch) -> np.ndarray:
    """Flags on the points that belong to a box, or to a tick that sticks out of it."""
    reach = round(0.15 * box.w)
    around = Box(box.x - reach, box.y - reach, box.w + 2 * reach, box.h + 2 * reach)
    return np.asarray(line.touching(around) & (line.points[0] < box.x + 1.7 * box.w))


def _after(box: Box, line: Patch) -> Patch | None:
    """The line without the box, if the box stands at its head."""
    if not box.y - box.h < line.middle < box.y + 2 * box.h:
        return None
    rest = line.part(~_near(box, line))
    if rest is None or not 0.25 * box.w < rest.box.x - box.x - box.w < 4 * box.w:
        return None
    columns, rows = rest.points
    start = np.median(rows[columns < rest.box.x + 4 * box.w])
    return rest if abs(start - box.y - box.h / 2) < 0.75 * box.h else None


def _is_ticked(page: LevelPage, box: Box) -> bool:
    window = Box(box.x - box.w, box.y - box.h, 3 * box.w, 3 * box.h)
    flat = page.flattened(window, 1.5 * box.w)
    inset = np.s_[
        round(1.22 * box.h) : round(1.78 * box.h), round(1.22 * box.w) : round(1.78 * box.w)
    ]
    floor = max(0.3 * pen_darkness(flat.darkness, flat.grain), 2.0 * flat.grain.mean())
    return bool(np.mean(flat.darkness[inset] > floor) > _TICKED)
