"""Find the tables whose columns are only aligned, and tell them from columns of prose."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from htr.layout.level import Patch, merged
from htr.layout.lines.columns import WIDEST_SPACE
from htr.layout.order import gap_between
from htr.layout.structure.grids.forms import Filled
from htr.layout.structure.signs import SPACE
from htr.pixels.components import spans

_FEWEST_ROWS, _FEWEST_CELLS = 2, 6  # two gaps often line up by chance
_FILLED = 0.25  # of the rows, at least, have writing on both sides of a gutter
_SPACES_OF_PROSE = 4
_PROSE_STROKES = 20  # crossed by one row of pixels: about a dozen letters
# In letter heights:
_SPECK = 0.35  # the size of the largest
_NARROWEST_GUTTER = 1.0  # clear through all the rows
_WORD_GAP = 0.85  # the least that the usual gap between two words is taken to be
_PITCH = 2.5  # from row to row, where a table has too few to tell
_SLIVER = 0.5  # a first column with nothing wider holds scraps of a margin; a later one holds 1s
_MARKER = 2.0  # a first column as narrow as this holds a list's bullets or numbers


@dataclass(frozen=True, eq=False)
class _Row:
    patches: list[Patch]
    words: np.ndarray  # [N, 2]: the left and right of each
    middle: float


def aligned_tables(
    lines: list[Patch], rules: np.ndarray, letter: float
) -> tuple[list[Patch], list[Filled]]:
    """The lines that are in no table, and the tables. `rules` is [N, 2 ends, 2]."""
    rows = _rows(lines, letter)
    gaps = [gap for row in rows for gap in row.words[1:, 0] - row.words[:-1, 1]]
    word_gap = min(float(np.median(gaps)), letter) if gaps else letter
    tables, start = [], 0
    while start < len(rows):
        run, cuts = _best_run(rows[start:], rules, letter, word_gap)
        # A heading may span some of the columns, and would hide them.
        later, later_cuts = (
            _best_run(rows[start + 1 :], rules, letter, word_gap) if run else ([], [])
        )
        hides_some = len(later_cuts) > len(cuts)
        if not run or (hides_some and len(later) * len(later_cuts) > len(run) * len(cuts)):
            start += 1
            continue
        start += len(run)
        members = [patch for row in run for patch in row.patches]
        place = min(map(lines.index, members))
        rest = [line for line in lines if line not in members]
        cells = _cells(run, cuts)
        if not _is_prose(cells):
            tables.append(Filled(_corners(cells, cuts, len(run)), list(cells.values())))
            lines = rest
        elif any(p.box.x < cut < p.box.x + p.box.w for p in members for cut in cuts):
            in_turn = sorted(cells, key=lambda cell: cell[::-1])
            columns = [cells[cell].marked(cell=None) for cell in in_turn]
            lines = [*rest[:place], *columns, *rest[place:]]
    return lines, tables


def _rows(lines: list[Patch], letter: float) -> list[_Row]:
    """Lines that stand side by side make one row."""
    groups: list[list[Patch]] = []
    for line in sorted(lines, key=lambda line: line.middle):
        last = groups[-1] if groups else []
        beside = all(gap_between(line.box, other.box) >= 0 for other in last)
        if last and beside and line.middle - last[-1].middle < max(0.7 * letter, line.box.h / 2):
            last.append(line)
        else:
            groups.append([line])
    return [
        _Row(group, _words(group, letter), float(np.mean([patch.middle for patch in group])))
        for group in groups
    ]


def _words(patches: list[Patch], letter: float) -> np.ndarray:
    """Without lone dots, as of a colon, which would close a gutter."""
    columns, rows = np.concatenate([patch.points for patch in patches], axis=1)
    words = spans(columns, SPACE * letter)
    heights = (np.diff(spans(rows[(columns >= a) & (columns < b)], 0)).max() for a, b in words)
    sizes = [max(b - a, height) for (a, b), height in zip(words, heights, strict=True)]
    return np.asarray(words[np.array(sizes) >= min(_SPECK * letter, max(sizes))])


def _best_run(
    rows: list[_Row], rules: np.ndarray, letter: float, word_gap: float
) -> tuple[list[_Row], list[float]]:
    """The first rows that have most cells between them, and the columns at which they are cut."""
    best: tuple[list[_Row], list[float]] = ([], [])
    for count in range(_FEWEST_ROWS, len(rows) + 1):
        run = rows[:count]
        *steps, longest = sorted(np.diff([row.middle for row in run]))
        usual_step = np.median(steps) if steps else min(longest, _PITCH * letter)
        words = np.concatenate([row.words for row in run])
        words = words[np.argsort(words[:, 0])]
        clear = np.column_stack([np.maximum.accumulate(words[:-1, 1]), words[1:, 0]])
        walls = _walls(rules, run, letter)
        gutters = [
            (left, right, bool(((walls >= left) & (walls <= right)).any()))
            for left, right in clear[clear[:, 1] > clear[:, 0]].tolist()
        ]
        gutters = [g for g in gutters if g[2] or g[1] - g[0] >= _NARROWEST_GUTTER * letter]
        tallest = max(patch.box.h for row in run for patch in row.patches)
        if not gutters:
            break
        if max(longest, tallest) > 2.5 * usual_step:  # further rows may make it usual
            continue
        cuts = _cuts(run, gutters, letter, word_gap)
        if count * len(cuts) > len(best[0]) * len(best[1]):
            best = run, cuts
    return best


def _walls(rules: np.ndarray, run: list[_Row], letter: float) -> np.ndarray:
    """The columns of the upright rules that pass these rows. Squared paper's part nothing."""
    top, bottom = np.sort(rules[..., 1], axis=1).T
    passing = (top < run[0].middle + letter) & (bottom > run[-1].middle - letter)
    walls = np.sort(rules[passing, :, 0].mean(axis=1))
    row = np.median(np.diff([row.middle for row in run]))
    is_squared = len(walls) > 3 and np.median(np.diff(walls)) < max(2.5 * letter, 0.6 * row)
    return walls[:0] if is_squared else walls


def _cuts(
    run: list[_Row], gutters: list[tuple[int, int, bool]], letter: float, word_gap: float
) -> list[float]:
    """The middles of the gutters that are no accident; none if the rows are no table."""
    cuts = [(left + right) / 2 for left, right, _ in gutters]
    ruled = {cut for cut, gutter in zip(cuts, gutters, strict=True) if gutter[2]}
    while cuts:
        merits = _merits(run, cuts, ruled, letter, word_gap)
        if min(merits) > 1:
            break
        del cuts[int(np.argmin(merits))]
    columns = _columns(run, cuts)
    if len(cuts) == 1 and max(map(np.ptp, columns[0])) < _MARKER * letter:
        return []
    split = [_is_split(row, cuts, ruled) for row in run]
    ends_in_a_total = run[-1].words[0, 0] > cuts[-1] if cuts else False
    if not (split[0] and (split[-1] or ends_in_a_total)) or sum(split) < 0.6 * len(run):
        return []
    if sum(split) < 3 and sum(map(len, columns)) < _FEWEST_CELLS:
        return []
    return cuts if all(_is_aligned(column, letter) for column in columns) else []


def _is_split(row: _Row, cuts: list[float], ruled: set[float]) -> bool:
    """A line of prose is not, if one of its usual spaces happens to lie on a cut."""
    columns, gaps = np.searchsorted(cuts, row.words[:, 0]), row.words[1:, 0] - row.words[:-1, 1]
    is_cut = np.diff(columns) > 0
    if ruled or np.count_nonzero(~is_cut) < _SPACES_OF_PROSE:
        return bool(is_cut.any())
    return bool((gaps[is_cut] > WIDEST_SPACE * np.median(gaps[~is_cut])).any())


def _merits(
    run: list[_Row], cuts: list[float], ruled: set[float], letter: float, word_gap: float
) -> list[float]:
    """For each cut, the usual gap between the cells beside it, over the gap that is needed."""
    gaps = np.concatenate([np.column_stack([r.words[:-1, 1], r.words[1:, 0]]) for r in run])
    first, last = np.searchsorted(cuts, gaps).T
    widths = gaps[:, 1] - gaps[:, 0]
    within = widths[first == last]
    usual = max(float(np.quantile(within, 0.75)), word_gap) if len(within) > 2 else word_gap
    columns = _columns(run, cuts)
    merits = []
    for number, cut in enumerate(cuts):
        left, right = columns[number : number + 2]
        # A row may skip a column, as a ledger's do. Its gap then counts for the gutter alone.
        gutter = min(map(np.min, right)) - max(map(np.max, left))
        across = np.where(last - first > 1, gutter, widths)[(first <= number) & (last > number)]
        is_margin = number == 0 and max(map(np.ptp, left)) < _SLIVER * letter
        is_rare = min(len(left), len(right)) < 2 or len(across) < _FILLED * len(run)
        if is_rare or is_margin:
            merits.append(0.0)
        else:  # the fewer rows a gutter passes, the wider it must be
            needed = (1.5 + 3 / len(across)) * max(usual, _WORD_GAP * letter)
            merits.append(np.inf if cut in ruled else float(np.median(across) / needed))
    return merits


def _columns(run: list[_Row], cuts: list[float]) -> list[list[np.ndarray]]:
    """For each column, the words of each cell that has any."""
    return [
        [
            words
            for row in run
            if len(words := row.words[(row.words[:, 0] > left) & (row.words[:, 0] <= right)])
        ]
        for left, right in pairwise([-np.inf, *cuts, np.inf])
    ]


def _is_aligned(column: list[np.ndarray], letter: float) -> bool:
    """By the left edges, the right edges or the middles."""
    lefts, rights = np.array([(words[0, 0], words[-1, 1]) for words in column]).T
    return any(
        np.quantile(np.abs(edges - np.median(edges)), 0.75) < letter
        for edges in (lefts, rights, (lefts + rights) / 2)
    )


def _is_prose(cells: dict[tuple[int, int], Patch]) -> bool:
    """Columns alike, each with several words to a line."""
    strokes = defaultdict(list)
    for (_, column), patch in cells.items():
        strokes[column].append(patch.region.strokes)
    usual = [np.median(column) for column in strokes.values()]
    return bool(min(usual) >= max(_PROSE_STROKES, 0.5 * max(usual)))


def _cells(run: list[_Row], cuts: list[float]) -> dict[tuple[int, int], Patch]:
    cells = {}
    for number, row in enumerate(run):
        whole = merged(row.patches)
        words = spans(whole.points[0], 1)  # a cut may meet a dot
        columns = np.searchsorted(cuts, words[:, 0])[np.digitize(whole.points[0], words[:, 1])]
        for column in np.unique(columns).tolist():
            if part := whole.part(columns == column):
                cells[number, column] = part.marked(cell=(number, column))
    return cells


def _corners(cells: dict[tuple[int, int], Patch], cuts: list[float], rows: int) -> np.ndarray:
    left, top, width, height = np.array([patch.box for patch in cells.values()]).T
    row = np.array([cell[0] for cell in cells])
    between = [
        ((top + height)[row == number].max() + top[row == number + 1].min()) / 2
        for number in range(rows - 1)
    ]
    x, y = [left.min(), *cuts, (left + width).max()], [top.min(), *between, (top + height).max()]
    return np.stack(np.meshgrid(x, y), axis=-1)
