"""Group a page's lines into paragraphs, lists, tables and the fields of a form."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.order import place_among
from htr.layout.region import CellBoxes, Region
from htr.layout.structure.aligned import aligned_tables
from htr.layout.structure.dittos import with_dittos
from htr.layout.structure.grids.forms import Filled, comb_words, ruled_table
from htr.layout.structure.grids.item_rows import with_item_rows
from htr.layout.structure.grids.outskirts import with_outskirts
from htr.layout.structure.grids.ruling import Ruling
from htr.layout.structure.insertions import with_insertions
from htr.layout.structure.paragraphs import paragraph_starts
from htr.layout.structure.signs import Sign, ink_of_box, parted_at_signs
from htr.layout.structure.tick_boxes import find_tick_boxes, with_tick_boxes


class Structure(NamedTuple):
    regions: list[Region]
    tables: dict[int, CellBoxes]  # by block
    struck: list[Box]  # the entries of a table's crossed-out rows, which are in no region


def find_structure(
    page: LevelPage, lines: list[Patch], ruling: Ruling, squares: list[Box]
) -> Structure:
    """Gives each region its row, block and cell.

    `squares` are those of the ruling that hold no number.
    """
    ruled = (ruled_table(page, grid, lines) for grid in ruling.tables)
    groups = [with_item_rows(table, page.letter) for table in ruled if table]
    combs = [comb for grid in ruling.combs if (comb := comb_words(page, grid, lines)).patches]
    for group in groups + combs:
        lines = [rest for line in lines if (rest := group.rest_of(line, page.letter))]
    for number, table in enumerate(groups):
        groups[number], lines = with_outskirts(table, lines, page.letter)
    groups += combs
    cells = [patch for group in groups for patch in group.patches if patch.region.cell]
    boxes = find_tick_boxes(page, lines, cells, squares)
    free = [sign for sign in boxes if not any(ink_of_box(sign.box, cell).any() for cell in cells)]
    lines = with_tick_boxes(page, lines, free)
    rules = page.from_input(ruling.rules) if len(ruling.rules) else ruling.rules
    lines, tables = aligned_tables(lines, rules, page.letter)
    rows = with_insertions(page, lines)
    lines = list(rows)
    # Each table or comb takes its place in the order by its first patch.
    heads = {group.patches[0]: group for group in groups + tables}
    for head in heads:
        lines.insert(place_among(lines, head, page.letter), head)
    struck = [box for group in groups for box in group.struck]
    return Structure(*_numbered(page, lines, rows, heads, boxes), struck)


def _numbered(
    page: LevelPage,
    lines: list[Patch],
    rows: dict[Patch, list[Patch]],
    heads: dict[Patch, Filled],
    boxes: list[Sign],
) -> tuple[list[Region], dict[int, CellBoxes]]:
    regions: list[Region] = []
    tables = {}
    block = row = -1
    for in_table, run in groupby(lines, key=lambda line: line.region.cell is not None):
        members = list(run)
        starts = [True] * len(members) if in_table else paragraph_starts(members, page.letter)
        for before, line, starts_block in zip([None, *members], members, starts, strict=False):
            goes_on = not in_table and before is not None and _are_one_field(before, line, heads)
            block += starts_block and not goes_on
            first = row + (not goes_on)
            for patch in with_dittos(heads[line].patches) if line in heads else rows[line]:
                row = first + (patch.region.cell[0] if patch.region.cell else 0)
                parts = parted_at_signs(patch.marked(block=block, row=row), boxes, page.letter)
                regions += [part.region for part in parts]
            if in_table:
                tables[block] = _cell_boxes(page, heads[line].corners)
    return regions, tables


def _are_one_field(before: Patch, line: Patch, heads: dict[Patch, Filled]) -> bool:
    """A row of boxes shares its line with the prompt before it, and with what follows it."""
    comb = line if line in heads else before
    is_level = abs(line.middle - before.middle) < 0.7 * comb.box.h
    return comb in heads and is_level and before.box.x < line.box.x


def _cell_boxes(page: LevelPage, corners: np.ndarray) -> CellBoxes:
    return tuple(
        tuple(
            page.placement.box_around(*corners[r : r + 2, c : c + 2].reshape(-1, 2).T)
            for c in range(corners.shape[1] - 1)
        )
        for r in range(len(corners) - 1)
    )
