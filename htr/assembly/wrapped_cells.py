"""In a table with no grid, a cell's second line looks like a row. Only its text tells it apart."""

from collections import defaultdict
from dataclasses import replace

from htr.document import Box, Line
from htr.layout import Layout, Region
from htr.layout.region import CellBoxes

Texts = dict[int, dict[int, str]]  # by row, and then by column

_FEWEST_WORDS = 3  # in a line that runs on
_FULL = 0.9  # of the column's longest text, which the next word would have passed


def with_wrapped_cells(
    lines: dict[Region, Line], layout: Layout
) -> tuple[dict[Region, Line], Layout]:
    """Each row that only goes on with the cells above it joins their row."""
    tables: dict[int, Texts] = defaultdict(lambda: defaultdict(dict))
    for region, line in lines.items():
        if region.cell:
            tables[region.block][region.cell[0]][region.cell[1]] = line.text
    walled = {region.block for region in layout.regions if region.walled}
    wrapped = {block: _rows_that_go_on(tables[block]) for block in tables.keys() - walled}
    if not any(wrapped.values()):
        return lines, layout

    def moved(region: Region) -> Region:
        if not region.cell or not (joined := wrapped.get(region.block)):
            return region
        row, column = region.cell
        up = sum(other <= row for other in joined)
        return region.marked(row=region.row - up, cell=(row - up, column))

    new = {region: moved(region) for region in layout.regions}
    regions = sorted(new.values(), key=lambda region: (region.row, region.cell or (0, 0)))
    boxes = {block: _joined(own, wrapped.get(block, [])) for block, own in layout.tables.items()}
    layout = replace(layout, regions=regions, tables=boxes)
    return {new[region]: line for region, line in lines.items()}, layout


def _rows_that_go_on(texts: Texts) -> list[int]:
    def goes_on(row: int, column: int) -> bool:
        above, first = texts.get(row - 1, {}).get(column, ""), texts[row][column].split()[0]
        longest = max(len(cells.get(column, "")) for cells in texts.values())
        is_full = len(f"{above} {first}") > _FULL * longest and len(above.split()) >= _FEWEST_WORDS
        return is_full and above[-1] not in ".!?।" and first[0].isalpha() and not first[0].isupper()

    wrapped = [row for row in texts if all(goes_on(row, column) for column in texts[row])]
    # A full row is an entry of its own, however long the one above it is.
    fewest = min((len(cells) for row, cells in texts.items() if row not in wrapped), default=0)
    return [row for row in wrapped if len(texts[row]) < max(fewest, 2)]


def _joined(boxes: CellBoxes, wrapped: list[int]) -> CellBoxes:
    rows: list[tuple[Box, ...]] = []
    for number, row in enumerate(boxes):
        if number in wrapped:
            row = tuple(map(Box.around, zip(rows.pop(), row, strict=True)))
        rows.append(row)
    return tuple(rows)
