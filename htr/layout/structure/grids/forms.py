"""Cut the writing out of a form's ruled cells and character boxes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.structure.grids.cells import IN_A_WORD, Contents, contents_of, with_overflows
from htr.layout.structure.grids.walls import Grid
from htr.pixels.components import runs, span_numbers

_MOST_CROSSED = 0.4  # a heading may span some walls
_LABEL = 1.8  # times the width of the other boxes; such a one holds a word
_APART, _FEWEST_STROKES = 0.3, 3  # of a row in a cell: letter heights around it, and its size


@dataclass(frozen=True, eq=False)
class Filled:
    """A table or a comb, with its writing."""

    corners: np.ndarray  # [rows + 1, columns + 1, 2], on the level page
    patches: list[Patch]  # in reading order
    struck: tuple[Box, ...] = ()  # in the input image: the entries of rows that are crossed out

    @cached_property
    def _points(self) -> tuple[np.ndarray, np.ndarray]:
        columns, rows = np.concatenate([patch.points for patch in self.patches], axis=1)
        return columns, rows

    def rest_of(self, line: Patch, letter: float) -> Patch | None:
        """The part of a page's line that lies beside it."""
        inside = line.whole_pieces(self.holds(*line.points, letter / 8), 0.5)
        rest = line.part(~(inside | line.meeting(self._points, 0.5)))
        return rest if rest and (rest is line or rest.box.h > letter / 2) else None

    def holds(self, columns: np.ndarray, rows: np.ndarray, rim: float) -> np.ndarray:
        """Flags on the points inside it, or within `rim` of its outer walls."""
        outline = self.corners[[0, 0, -1, -1], [0, -1, -1, 0]]
        sides = np.roll(outline, -1, axis=0) - outline
        x, y = columns[:, None] - outline[:, 0], rows[:, None] - outline[:, 1]
        inward = (sides[:, 0] * y - sides[:, 1] * x) / np.hypot(*sides.T)
        return np.asarray((inward >= -rim).all(axis=1))


def ruled_table(page: LevelPage, grid: Grid, lines: list[Patch]) -> Filled | None:
    """Without the empty rows and columns around it. None unless two of each hold writing."""
    found = with_overflows(contents_of(page, grid, lines), page.letter)
    numbers = np.unique(found.cells[found.cells >= 0])
    rows, columns = np.divmod(numbers, found.corners.shape[1] - 1)
    if min(len(set(rows)), len(set(columns))) < 2 or _is_written_over(found, lines, page.letter):
        return None
    whole = Filled(found.corners, [])
    if not any(whole.holds(*line.points, 0).mean() > 0.5 for line in lines):
        return None  # all its ink is scraps of a faint grid
    patches, struck, strikes = [], [], list(map(page.from_input, grid.strikes))
    for number, row, column in zip(numbers, rows - rows[0], columns - columns.min(), strict=True):
        cell = _cut(page, found, found.cells == number)
        cell = cell.marked(cell=(int(row), int(column)), walled=True)
        for line in _lines_of(cell, lines, page.letter):
            if any(_is_on(line.box, strike) for strike in strikes):
                struck.append(line.region.box)
            else:
                patches.append(line)
    written = found.corners[rows[0] : rows[-1] + 2, columns.min() : columns.max() + 2]
    return Filled(written, patches, tuple(struck)) if patches else None


def _is_on(box: Box, path: np.ndarray) -> bool:
    offsets = path - box[:2]
    return bool(((offsets > 0) & (offsets < box[2:])).all(axis=1).any())


def _is_written_over(found: Contents, lines: list[Patch], letter: float) -> bool:
    """Whether words run through its upright walls, as through the lines of squared paper."""
    crossed = []
    for x, y in found.corners[:, 1:-1].transpose(1, 2, 0):
        for columns, rows in (line.points for line in lines if y[0] < line.middle < y[-1]):
            offsets = columns - np.interp(rows, y, x)
            left, right = -offsets[offsets < -1], offsets[offsets > 1]
            if len(left) and len(right):
                crossed.append(max(left.min(), right.min()) < IN_A_WORD * letter)
    return len(crossed) >= 3 and bool(np.mean(crossed) > _MOST_CROSSED)


def comb_words(page: LevelPage, grid: Grid, lines: list[Patch]) -> Filled:
    """An empty box parts two words. Each is shown with its characters moved together."""
    closed = replace(grid, walls=np.ones_like(grid.walls))  # teeth may be short
    found = contents_of(page, closed, lines)
    widths = np.diff(found.corners[..., 0], axis=1)[: len(found.corners) - 1].ravel()
    is_filled = np.bincount(found.cells[found.cells >= 0], minlength=len(widths)) > 0
    is_label = is_filled & (widths > _LABEL * np.median(widths))
    words = {box: _cut(page, found, found.cells == box) for box in np.flatnonzero(is_label)}
    for start, stop in runs(is_filled & ~is_label):
        characters = [_cut(page, found, found.cells == box) for box in range(start, stop)]
        word = _cut(page, found, (found.cells >= start) & (found.cells < stop))
        words[start] = word.marked(image=closed_up(characters, word), boxed=True)
    return Filled(found.corners, [words[box] for box in sorted(words)])


def _cut(page: LevelPage, found: Contents, chosen: np.ndarray) -> Patch:
    own = found.pieces.select(chosen)
    return page.cut(found.window, found.darkness, found.pieces.mask, own).marked(witnessed=True)


def _lines_of(cell: Patch, lines: list[Patch], letter: float) -> list[Patch]:
    """Each piece of a cell's ink goes with the nearest of its rows of writing."""
    middles: list[float] = []
    for middle in _middles_in(cell, lines, letter) if cell.box.h > 1.5 * letter else ():
        middles += [middle] if all(abs(middle - m) > 0.7 * letter for m in middles) else []
    if len(middles) < 2:
        return [cell]
    pieces = cell.region.pieces
    nearest = np.abs(cell.top + pieces.centre_y[:, None] - np.sort(middles)).argmin(axis=1)
    owners = nearest[pieces.labels[cell.region.ink_points[::-1]] - 1]
    return [part for number in range(len(middles)) if (part := cell.part(owners == number))]


def _middles_in(cell: Patch, lines: list[Patch], letter: float) -> Iterator[float]:
    """Of the page's lines that pass through it, and of the rows that blank paper sets apart."""
    x, y, w, h = cell.box
    for line in lines:
        columns, rows = line.points
        inside = (columns >= x) & (columns < x + w) & (rows >= y) & (rows < y + h)
        if inside.any() and np.ptp(rows[inside]) > 0.5 * letter:
            yield float(np.median(rows[inside]))
    bands = span_numbers(cell.points[1], _APART * letter)
    for band in filter(None, (cell.part(bands == number) for number in np.unique(bands))):
        if band.region.strokes >= _FEWEST_STROKES or band.region.is_as_tall_as_a_letter:
            yield band.middle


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
