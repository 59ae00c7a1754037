"""Put a page's decoded lines together with its layout: rows, tables, and what stayed unread."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from htr.assembly.rows import row_line, table_of
from htr.assembly.unread import sort_out
from htr.document import Box, Line, Page
from htr.layout import Layout, Region
from htr.layout.outline import outline


def assemble(page: Page, layout: Layout) -> Page:
    """`page` has a line for each region that was read, or for each row of single characters."""
    if layout.kind == "char":
        rows_read = tuple(_of_characters(line, layout) for line in page.lines)
        return replace(page, lines=rows_read, unread=layout.unread)
    readings, unread = sort_out(_by_region(page.lines, layout.regions), layout)
    rows = (list(row) for _, row in groupby(readings, key=lambda reading: reading.region.row))
    tables = (
        table_of(cells, boxes)
        for block, boxes in layout.tables.items()
        if (cells := [reading for reading in readings if reading.region.block == block])
    )
    return replace(
        page,
        lines=tuple(row_line(row, layout.tables.get(row[0].region.block)) for row in rows),
        unread=unread,
        tables=tuple(tables),
    )


def _by_region(lines: tuple[Line, ...], regions: list[Region]) -> dict[Region, Line]:
    """Lines keep the order of their regions, so no two can be given the same one."""
    matched, start = {}, 0
    for number, line in enumerate(lines):
        last = len(regions) - (len(lines) - number)
        region = _region_at(line.box, regions[start : last + 1])
        matched[region], start = line, regions.index(region, start) + 1
    return matched


def _of_characters(line: Line, layout: Layout) -> Line:
    baseline, polygon = outline([_region_at(word.box, layout.regions) for word in line.words])
    return replace(line, baseline=baseline, polygon=polygon)


def _region_at(box: Box, regions: list[Region]) -> Region:
    """The region whose box is most like this one, by intersection over union."""
    if len(regions) == 1:
        return regions[0]
    boxes = np.array([region.box for region in regions])
    starts, sizes = boxes[:, :2], boxes[:, 2:]
    stops = np.minimum(starts + sizes, (box.x + box.w, box.y + box.h))
    shared = np.maximum(stops - np.maximum(starts, box[:2]), 0).prod(axis=1)
    return regions[int(np.argmax(shared / (sizes.prod(axis=1) + box.w * box.h - shared)))]
