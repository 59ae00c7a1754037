"""Find the words that were squeezed in above a line, and the place in it where they belong."""

from itertools import pairwise

import numpy as np

from htr.layout.level import LevelPage, Patch
from htr.pixels.view import transform

_LONGEST = 0.6  # of the line that it belongs to
_SQUEEZED = 0.65  # of the page's usual step from line to line
_HIGHEST = 3.5  # letter heights above the line's middle


def with_insertions(page: LevelPage, lines: list[Patch]) -> dict[Patch, list[Patch]]:
    """Each line that is no insertion, with its row: itself without carets, and its insertions."""
    steps = [b.middle - a.middle for a, b in pairwise(lines) if b.middle > a.middle]
    pitch = float(np.median(steps)) if steps else 0.0
    rows = {line: [line] for line in lines}
    for short in lines:
        if (host := _line_under(short, list(rows), page.letter)) is None or len(rows[short]) > 1:
            continue
        row, middle = rows[host], host.middle_near(short.box, short.box.w)
        caret = _caret_under(short, row[0], middle, page.letter)
        # Unlike a label or a heading. A speck may stand before the line.
        is_indented = short.box.x > np.quantile(host.points[0], 0.03) + page.letter
        is_squeezed = middle - short.middle < _SQUEEZED * pitch
        if sum(map(bool, (caret.any(), is_indented, is_squeezed))) > 1:  # ू can look like a caret
            column = row[0].points[0][caret].mean() if caret.any() else short.points[0].mean()
            ((x, y),) = transform(page.view.to_input, np.array([[column, middle]])).tolist()
            rows[host] = [row[0].part(~caret) or host, *row[1:], short.marked(belongs_at=(x, y))]
            del rows[short]
    return rows


def _line_under(short: Patch, lines: list[Patch], letter: float) -> Patch | None:
    """None if another line is nearer, as it is to a word that is tucked under a line's end."""
    centre = short.box.x + short.box.w / 2
    drops = {
        line: line.middle_near(short.box, short.box.w) - short.middle
        for line in lines
        if line.box.x < centre < line.box.x + line.box.w
        and short.box.w < _LONGEST * line.box.w
        and abs(line.middle - short.middle) < 2 * _HIGHEST * letter
    }
    nearest = min(drops, key=lambda line: abs(drops[line] - 0.3 * letter), default=None)
    is_plain = short.region.checked is None and short.region.strokes > 1
    return nearest if nearest and is_plain and 0 < drops[nearest] < _HIGHEST * letter else None


def _caret_under(short: Patch, line: Patch, middle: float, letter: float) -> np.ndarray:
    """Flags on the line's `points`: of a piece that hangs below its middle and has two legs."""
    pieces, (columns, rows) = line.region.pieces, line.region.ink_points
    across = pieces.centre_x + line.left - short.box.x
    fits = (across > -letter) & (across < short.box.w + letter) & (pieces.height > 0.4 * letter)
    fits &= (pieces.top + line.top > middle) & (pieces.width < 2 * letter)
    for index in np.flatnonzero(fits):
        left, top, right, bottom = pieces.bounds(np.array([index]))
        own = pieces.labels[top:bottom, left:right] == index + 1
        tip, feet = own[: len(own) // 4].any(axis=0), own[2 * len(own) // 3 :].any(axis=0)
        apex = round(np.flatnonzero(own[0]).mean())
        if tip.mean() < 0.6 and not feet[apex] and feet[:apex].any() and feet[apex:].any():
            return np.asarray(pieces.labels[rows, columns] == index + 1)
    return np.zeros(len(rows), bool)
