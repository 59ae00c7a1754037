"""The groups of lines that tend to be alike."""

from collections import defaultdict
from collections.abc import Sequence

from htr.recognition.analysis import RegionAnalysis

Peers = list[RegionAnalysis]


def columns_of(lines: Sequence[RegionAnalysis]) -> list[Peers]:
    """Each column of a table, and the lines of each other block."""
    columns = defaultdict(list)
    for line in lines:
        region = line.region
        columns[region.block, region.cell[1] if region.cell else None].append(line)
    return list(columns.values())


def top_rows_of(lines: Sequence[RegionAnalysis]) -> list[Peers]:
    rows = defaultdict(list)
    for line in filter(is_heading, lines):
        rows[line.region.block].append(line)
    return list(rows.values())


def is_heading(line: RegionAnalysis) -> bool:
    return line.region.cell is not None and line.region.cell[0] == 0
