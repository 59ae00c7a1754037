"""A page's lines, grouped into blocks of text and tables."""

from dataclasses import dataclass, replace
from itertools import groupby

from htr.document import Box, Cell, Line, Page, Table, Word, mean_confidence
from htr.export.entries import written_words


@dataclass(frozen=True)
class Block:
    lines: tuple[Line, ...]
    table: Table | None = None
    rows: tuple[Line | None, ...] = ()  # the line of each row of the table; an empty row has none

    @property
    def box(self) -> Box:
        return self.table.box if self.table else Box.around(line.box for line in self.lines)


def blocks_of(page: Page) -> list[Block]:
    """In reading order. Where a row's line has been edited, the line decides the cells' text."""
    free = dict(enumerate(page.lines))
    placed: dict[int, Block] = {}
    for number, table in enumerate(page.tables):
        places = _claim_rows(table, free)
        rows = tuple(None if place is None else page.lines[place] for place in places)
        cells = tuple(map(_current_cells, table.rows, rows))
        first = min((at for at in places if at is not None), default=len(page.lines) + number)
        if any(cells):
            placed[first] = Block(tuple(filter(None, rows)), replace(table, rows=cells), rows)
    # The difference of the two counts changes wherever a table's rows were taken out.
    runs = groupby(enumerate(free), lambda pair: (free[pair[1]].block, pair[1] - pair[0]))
    for _, run in runs:
        kept = [place for _, place in run if written_words(free[place])]
        if kept:
            placed[kept[0]] = Block(tuple(free[place] for place in kept))
    return [placed[place] for place in sorted(placed)]


def with_current_tables(page: Page) -> Page:
    """The page, with any edits to its lines carried into its tables."""
    return replace(page, tables=tuple(block.table for block in blocks_of(page) if block.table))


def cell_lines(cells: tuple[Cell, ...], row: Line | None, lang: str) -> list[Line | None]:
    """Each written cell as a line of its own."""
    lines: list[Line | None] = []
    for cell, words in zip(cells, _words_by_cell(cells, row), strict=True):
        if not cell.text.strip():
            lines.append(None)
            continue
        if " ".join(word.text for word in words) != cell.text:
            words = [Word(cell.text, cell.box, cell.confidence)]
        box = Box.around(word.box for word in words)
        lines.append(Line(cell.text, box, cell.confidence, tuple(words), row.lang if row else lang))
    return lines


def _claim_rows(table: Table, free: dict[int, Line]) -> list[int | None]:
    """Takes each row's line out of `free`: one that has its text, or else one that lies in it."""
    places: list[int | None] = [None] * len(table.rows)
    for by_text in (True, False):
        for number, cells in enumerate(table.rows):
            if places[number] is not None or not cells:
                continue
            box, words = Box.around(cell.box for cell in cells), _words_of(cells)
            fitting = [
                (_distance(line.box, box), place)
                for place, line in free.items()
                if _holds(table.box if by_text else box, line.box)
                and (not by_text or line.text.split() == words)
            ]
            if fitting:
                _, place = min(fitting)
                places[number] = place
                del free[place]
    return places


def _current_cells(cells: tuple[Cell, ...], row: Line | None) -> tuple[Cell, ...]:
    if row is None:
        return cells
    texts = row.text.split("\t")
    if len(texts) == len(cells):
        return tuple(replace(cell, text=text) for cell, text in zip(cells, texts, strict=True))
    if row.text.split() == _words_of(cells):
        return cells
    return tuple(
        Cell(" ".join(word.text for word in words), cell.box, mean_confidence(words))
        for cell, words in zip(cells, _words_by_cell(cells, row), strict=True)
    )


def _words_by_cell(cells: tuple[Cell, ...], row: Line | None) -> list[list[Word]]:
    groups: list[list[Word]] = [[] for _ in cells]
    for word in written_words(row) if row else []:
        ranks = [(not _holds(cell.box, word.box), _distance(cell.box, word.box)) for cell in cells]
        groups[ranks.index(min(ranks))].append(word)
    return groups


def _words_of(cells: tuple[Cell, ...]) -> list[str]:
    return [word for cell in cells for word in cell.text.split()]


def _holds(outer: Box, inner: Box) -> bool:
    across, down = _offset(outer, inner)
    return across <= outer.w / 2 and down <= outer.h / 2


def _distance(one: Box, other: Box) -> float:
    return sum(side**2 for side in _offset(one, other))


def _offset(one: Box, other: Box) -> tuple[float, float]:
    """Between the middles."""
    return abs(one.x - other.x + (one.w - other.w) / 2), abs(
        one.y - other.y + (one.h - other.h) / 2
    )
