"""Lists, sums or paragraphs side by side look like a table. Only their text tells them from one."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from htr.document import Line
from htr.layout import Layout, Region

Texts = dict[tuple[int, int], str]  # by row and column

# A dash before a digit is a minus sign, and a stop that touches one is a decimal point.
_ITEM = re.compile(r"[-•*→] ?[^\W\d]|\(?(?:(?P<number>\d{1,3})(?:\)|\.(?!\d))|[a-z]\)) ?\w")
_TERM, _OPERAND = re.compile(r"[-+x*]? ?[\d.,]+$"), re.compile(r"[-+x*] ?\d")
_RUNS_ON = re.compile(r"(\S+ ){3,}\S*[a-z,]\n[a-z].*")  # a full line, and the next
_MOST = 0.65  # of the cells, since some may be misread


def one_after_the_other(
    lines: dict[Region, Line], layout: Layout
) -> tuple[dict[Region, Line], Layout]:
    """Each list, sum or paragraph of such a table becomes a block of plain lines."""
    tables: dict[int, Texts] = defaultdict(dict)
    for region, line in lines.items():
        if region.cell:  # one that holds several lines is no single item, and counts as empty
            texts = tables[region.block]
            texts[region.cell] = "" if region.cell in texts else line.text
    walled = {region.block for region in layout.regions if region.walled}
    ends = {b: rows for b, texts in tables.items() if (rows := _last_rows(texts, b in walled))}
    if not ends:
        return lines, layout

    def block_of(region: Region) -> tuple[int, int, int]:
        row, column = region.cell if region.cell and region.block in ends else (0, 0)
        return region.block, sum(end < row for end in ends.get(region.block, ())), column

    ordered = sorted(layout.regions, key=block_of)
    blocks = {key: number for number, (key, _) in enumerate(groupby(ordered, block_of))}
    moved = {
        old: old.marked(
            block=blocks[block_of(old)], row=row, cell=None if old.block in ends else old.cell
        )
        for row, (_, regions) in enumerate(groupby(ordered, lambda r: (r.row, block_of(r))))
        for old in regions
    }
    kept = {blocks[old, 0, 0]: layout.tables[old] for old in tables if old not in ends}
    layout = replace(layout, regions=list(moved.values()), tables=kept)
    return {moved[region]: line for region, line in lines.items()}, layout


def _last_rows(texts: Texts, is_walled: bool) -> list[int]:
    """The rows at which its lists or sums end. None do in a true table."""
    rows, columns = (sorted(set(numbers)) for numbers in zip(*texts, strict=True))
    if len(rows) < 2 or len(columns) < 2:
        return []
    down = [[texts[row, column] for row in rows if (row, column) in texts] for column in columns]
    if all(_mostly(_ITEM, cells) for cells in down):
        return [] if _counts_across(cells[0] for cells in down) else rows[-1:]
    if not is_walled and any(_is_a_paragraph(texts, column) for column in columns):
        return rows[-1:]
    if not all(_mostly(_TERM, cells) for cells in down):
        return []
    signed = {row for row in rows if _mostly(_OPERAND, [texts.get((row, c), "") for c in columns])}
    if rows[0] in signed:
        return []
    if rows[-1] in signed:  # they are still to be worked out, so each has one row with no sign
        is_open = all(row in signed or row + 1 in signed for row in rows)
        return [row for row in rows if row in signed and row + 1 not in signed] if is_open else []
    results = [row for row in rows if row - 1 in signed and row not in signed]
    return results if rows[-1] in results else []


def _is_a_paragraph(texts: Texts, column: int) -> bool:
    """Its sentences run on through rows that have other entries too, unlike a wrapped cell's."""
    own = {row: text for (row, other), text in sorted(texts.items()) if other == column and text}
    shared = {row for row, other in texts if other != column}
    running = sum(
        row in shared and bool(_RUNS_ON.fullmatch(f"{own.get(row - 1)}\n{text}"))
        for row, text in own.items()
    )
    has_a_stop = any(text[-1] in ".!?" for text in own.values())
    return has_a_stop and running >= max(_MOST * (len(own) - 1), 2)


def _mostly(pattern: re.Pattern[str], texts: list[str]) -> bool:
    return sum(bool(pattern.match(text)) for text in texts) >= max(_MOST * len(texts), 2)


def _counts_across(heads: Iterable[str]) -> bool:
    numbers = [int(item["number"]) for item in map(_ITEM.match, heads) if item and item["number"]]
    return len(numbers) > 1 and numbers[1] == numbers[0] + 1
