"""Part a line where things of another size or slope stand far apart in its row.

The recogniser brings a whole region to one size, so a large title would spoil the date beside it.
"""

from itertools import groupby

import numpy as np

from htr.layout.level import Patch
from htr.layout.region import Region
from htr.layout.slope import steep_slope
from htr.pixels.components import span_numbers
from htr.pixels.normalise import measure_writing

_FAR = 3.5  # letter heights
_ALIKE = 1.4  # the ratio of sizes that the CRNNs bear
_FEWEST_STROKES = 3  # a sign or one character has no size of its own


def alike_stretches(region: Region, letter: float) -> list[Region]:
    """From left to right. What suits the line as a whole stays together."""
    line = Patch(region, 0, 0)
    owners = span_numbers(line.points[0], _FAR * letter)
    # Letters that the image's edge cuts through do not show their size.
    if region.cell or region.boxed or region.at_edge or not owners.any():
        return [region]
    core = _core(region)
    parts = [part.region for n in range(owners.max() + 1) if (part := line.part(owners == n))]
    keys = [n if _is_unlike(part, core) else -1 for n, part in enumerate(parts)]
    groups: list[list[int]] = []
    for _, run in groupby(range(len(parts)), keys.__getitem__):
        members = list(run)
        # A dash or a colon is known only by its place beside writing.
        if groups and any(_are_marks(parts, group) for group in (groups[-1], members)):
            groups[-1] += members
        else:
            groups.append(members)
    return [part.region for group in groups if (part := line.part(np.isin(owners, group)))]


def _are_marks(parts: list[Region], group: list[int]) -> bool:
    return not any(
        parts[n].is_as_tall_as_a_letter or parts[n].strokes >= _FEWEST_STROKES for n in group
    )


def _is_unlike(part: Region, core: float) -> bool:
    if part.strokes < _FEWEST_STROKES:
        return False
    return bool(steep_slope(part)) or not 1 / _ALIKE < _core(part) / core < _ALIKE


def _core(region: Region) -> float:
    writing = measure_writing(region.ink.astype(np.float32))
    assert writing is not None
    return writing.geometry.core / writing.scale
