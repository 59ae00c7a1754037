"""Make one line of the regions in a row, and a table of the regions in its cells."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from htr.assembly.unread import sort_out
from htr.document import Alternative, Box, Cell, Line, Page, Table, Word, mean_confidence
from htr.layout import Layout, Region
from htr.layout.outline import Points, outline
from htr.layout.region import CellBoxes


class Reading(NamedTuple):
    region: Region
    line: Line

    @property
    def words(self) -> tuple[Word, ...]:
        """Between filled boxes there is no space, whatever the network saw."""
        words = self.line.words
        if not self.region.boxed or len(words) < 2:
            return words
        text, confidence = "".join(word.text for word in words), min(w.confidence for w in words)
        whole = Word(text, self.region.box, confidence, (Alternative(text, confidence),))
        return (replace(whole, lang=words[0].lang),)


def with_lines(page: Page, lines: dict[Region, Line], layout: Layout) -> Page:
    """`lines` has one for each region that was read."""
    kept, unread = sort_out(lines, layout)
    readings = [Reading(region, lines[region]) for region in kept]
    rows = (list(row) for _, row in groupby(readings, key=lambda reading: reading.region.row))
    tables = (
        _table_of(cells, boxes)
        for block, boxes in layout.tables.items()
        if (cells := [reading for reading in readings if reading.region.block == block])
    )
    return replace(
        page,
        lines=tuple(_row_line(row, layout.tables.get(row[0].region.block)) for row in rows),
        unread=unread,
        tables=tuple(tables),
    )


def _row_line(row: Sequence[Reading], table: CellBoxes | None) -> Line:
    """In a table, a tab follows each cell but the last, so that an empty cell keeps its place."""
    first, line = row[0].region, max((part.line for part in row), key=lambda line: len(line.text))
    baseline, polygon = outline([part.region for part in row])
    if 0 < len(level := [part.region for part in row if not part.region.belongs_at]) < len(row):
        baseline = outline(level)[0]
    if len(row) > 1 or first.boxed or table:
        words = _in_their_order(row, baseline)
        texts = [" ".join(word.text for word in words)]
        if table and first.cell:
            texts = [cell.text for cell in _cells(row, first.cell[0], table)]
        line = replace(
            line,
            text="\t".join(texts),
            box=Box.around(word.box for word in words),
            confidence=mean_confidence(words),
            words=words,
            struck=tuple(box for part in row for box in part.line.struck),
        )
    checked = first.checked
    return replace(line, baseline=baseline, polygon=polygon, block=first.block, checked=checked)


def _in_their_order(row: Sequence[Reading], baseline: Points) -> tuple[Word, ...]:
    """What was inserted above the line goes between the words on both sides of its place."""
    onward = np.subtract(baseline[-1], baseline[0])
    words = [word for part in row if not part.region.belongs_at for word in part.words]
    for part in row:
        if place := part.region.belongs_at:
            boxes = np.reshape([word.box for word in words], (-1, 4))
            earlier = np.count_nonzero((boxes[:, :2] + boxes[:, 2:] / 2 - place) @ onward < 0)
            words[earlier:earlier] = part.words
    return tuple(words)


def _table_of(readings: Sequence[Reading], boxes: CellBoxes) -> Table:
    """A row with no text is left out, as it is of the page's lines."""
    numbers = sorted({part.region.cell[0] for part in readings if part.region.cell})
    rows = tuple(_cells(readings, number, boxes) for number in numbers)
    return Table(Box.around(box for row in boxes for box in row), rows)


def _cells(readings: Sequence[Reading], row: int, boxes: CellBoxes) -> tuple[Cell, ...]:
    cells = []
    for column, box in enumerate(boxes[row]):
        words = [w for part in readings if part.region.cell == (row, column) for w in part.words]
        cells.append(Cell(" ".join(word.text for word in words), box, mean_confidence(words)))
    return tuple(cells)
