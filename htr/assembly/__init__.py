"""Put a page's decoded lines together with its layout: rows, tables, and what stayed unread."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from htr.assembly.rows import Reading, row_line, table_of
from htr.document import Box, Line, Page, mean_confidence
from htr.layout import Layout, Region
from htr.layout.outline import outline

_TRUSTED = 0.35  # the confidence that a line needs if only the text detector saw it


def assemble(page: Page, layout: Layout) -> Page:
    """`page` has a line for each region that was read, or for each row of single characters."""
    if layout.kind == "char":
        rows_read = tuple(_of_characters(line, layout) for line in page.lines)
        return replace(page, lines=rows_read, unread=layout.unread)
    lines = {_region_at(line.box, layout.regions): line for line in page.lines}
    # In a hand that is hard throughout, a doubtful line is no sign of a false one.
    found = [line for region, line in lines.items() if not region.recovered]
    needed = min(_TRUSTED, mean_confidence(found) / 2) if found else _TRUSTED
    readings, unread = [], list(layout.unread)
    for region in layout.regions:
        line = lines.get(region)
        if line and (not region.recovered or line.confidence >= needed):
            readings.append(Reading(region, line))
        elif region.witnessed:
            unread.append(region.box)
    rows = (list(row) for _, row in groupby(readings, key=lambda reading: reading.region.row))
    tables = (
        table_of(cells, boxes)
        for block, boxes in layout.tables.items()
        if (cells := [reading for reading in readings if reading.region.block == block])
    )
    return replace(
        page,
        lines=tuple(row_line(row, layout.tables.get(row[0].region.block)) for row in rows),
        unread=tuple(unread),
        tables=tuple(tables),
    )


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
