"""Divide a page into blocks in reading order: what is above, each column, what is below."""

import numpy as np

from htr.pixels.components import Components, grow, runs

_CELLS = 3  # grid cells to a letter's height
_NARROWEST_GUTTER = 1.3  # in letter heights, as are the next two
_NARROWEST_COLUMN = 4.5
_SHORTEST_GUTTER = 2.5
WIDEST_SPACE = 1.3  # usual word gaps
_FEWEST_LINES = 3  # the blanks of a form, or two wide gaps, often line up over two


def find_blocks(pieces: Components, letter: float) -> list[np.ndarray]:
    """A flag on each piece, for each block."""
    cell = letter / _CELLS
    rows, columns, piece = pieces.points
    solid = (np.maximum(pieces.height, pieces.width) > 0.4 * letter)[piece]
    grid = np.zeros([int(side / cell) + 1 for side in pieces.mask.shape], bool)
    grid[(rows[solid] / cell).astype(int), (columns[solid] / cell).astype(int)] = True
    x, y = pieces.centre_x / cell, pieces.centre_y / cell
    blocks = [
        (x >= left) & (x < right) & (y >= top) & (y < bottom)
        for left, top, right, bottom in _divide(grid, 0, 0, grid.shape[1], grid.shape[0])
    ]
    return [block for block in blocks if block.any()]


def _divide(
    grid: np.ndarray, left: int, top: int, right: int, bottom: int
) -> list[tuple[int, int, int, int]]:
    if bottom <= top:
        return []
    gutter = _find_gutter(grid[top:bottom, left:right])
    if gutter is None:
        return [(left, top, right, bottom)]
    middle, start, stop = left + gutter[0], top + gutter[1], top + gutter[2]
    return [
        *_divide(grid, left, top, right, start),
        *_divide(grid, left, start, middle, stop),
        *_divide(grid, middle, start, right, stop),
        *_divide(grid, left, stop, right, bottom),
    ]


def _find_gutter(grid: np.ndarray) -> tuple[int, int, int] | None:
    """The column, top and bottom of the tallest white strip with a column of text on each side."""
    clear = grow(grid.astype(np.uint8), _NARROWEST_GUTTER * _CELLS / 2, 0) == 0
    on_left = np.cumsum(grid, axis=1)
    flanked = (on_left > 0, on_left < on_left[:, -1:])
    margin = int(_NARROWEST_COLUMN * _CELLS)
    strips = []
    for column in range(margin, grid.shape[1] - margin):
        for start, stop in runs(clear[:, column]):
            if stop - start >= _SHORTEST_GUTTER * _CELLS:
                beside = min(side[start:stop, column].sum() for side in flanked)
                strips.append((beside, stop - start, column, start, stop))
    inked_rows = max(grid.any(axis=1).sum(), 1)
    for beside, _, column, start, stop in sorted(strips, reverse=True)[:40]:
        if beside < 0.25 * inked_rows:
            break
        if _parts_columns(grid[start:stop], column, beside / inked_rows):
            return column, _clearest_row(grid, start, 1), _clearest_row(grid, stop, -1)
    return None


def _parts_columns(grid: np.ndarray, column: int, share: float) -> bool:
    """False for word gaps that happen to line up, and for the cells of a list or a table."""
    sides = [np.fliplr(grid[:, :column]), grid[:, column:]]  # each starts at the gutter
    widths, distances, gaps, counts = [], [], [], []
    for side in sides:
        bands = runs(side.sum(axis=1) > 0.4 * np.quantile(side.sum(axis=1), 0.9))
        bands = bands[(bands[:, 0] > 0) & (bands[:, 1] < len(side))]  # not the lines that stop it
        lines = [runs(side[max(top - 1, 0) : bottom + 1].max(axis=0)) for top, bottom in bands]
        if len(lines) < _FEWEST_LINES:
            return False
        counts.append(len(lines))
        widths.append(np.quantile([words[-1, 1] - words[0, 0] for words in lines], 0.75))
        distances.append(np.array([words[0, 0] for words in lines]))
        gaps += [gap for words in lines for gap in words[1:, 0] - words[:-1, 1]]
    if min(widths) < max(_NARROWEST_COLUMN * _CELLS, 0.35 * max(widths)):
        return False
    word_gap = max(float(np.quantile(gaps, 0.75)), 0.6 * _CELLS) if gaps else _CELLS
    gutter = np.median(distances[0]) + np.median(distances[1])
    narrow = sum(np.quantile(side, 0.25, method="lower") for side in distances)
    if narrow < WIDEST_SPACE * word_gap:  # some lines run on through it, as above a signature
        return False
    aligned = np.median(np.abs(distances[1] - np.median(distances[1]))) <= 0.7 * _CELLS
    if not aligned and counts[0] == counts[1] and np.std(sum(distances)) < np.std(distances[1]):
        return False  # each line goes on a fixed way after its end, as at the blank of an exercise
    # The fewer lines a strip passes, the wider it must be to be no accident.
    needed = 1.3 + 4 / min(counts) + (0 if aligned else 1.5) + (0 if share > 0.5 else 1)
    return bool(gutter > needed * word_gap)


def _clearest_row(grid: np.ndarray, edge: int, inward: int) -> int:
    """Move a gutter's end off the line that stops it."""
    if edge in (0, len(grid)):
        return edge
    rows = np.clip(edge + inward * np.arange(_CELLS + 1), 0, len(grid) - 1)
    return int(rows[np.argmin(grid[rows].sum(axis=1))])
