"""Join the pieces of a line: those that the finder cut apart, and those that it missed."""

from collections import defaultdict

import numpy as np

from htr.layout.level import Patch, merged
from htr.layout.order import gap_between, place_among
from htr.pixels.components import Components

_FEWEST_IN_A_COLUMN = 4  # lines that start one below the other


def with_patch(lines: list[Patch], found: Patch, letter: float) -> list[Patch]:
    """The new patch joins the lines that it continues, or else stands by itself."""
    joined = [line for line in lines if _continues(line, found, letter)]
    if not joined and found.box.h < 0.6 * letter and not found.region.witnessed:
        return lines  # a quote or a dot is no line
    if not joined:
        place = place_among(lines, found, letter)
        return [*lines[:place], found, *lines[place:]]
    return _replaced(lines, joined, merged([*joined, found]))


def rejoined(lines: list[Patch], cores: Components, scale: float, letter: float) -> list[Patch]:
    """Components of what the detector sees as one line become one, unless a gutter parts them."""
    by_core = defaultdict(list)
    for line in lines:
        labels = cores.labels[line.in_picture(scale, cores.labels.shape)]
        if np.mean(labels > 0) > 0.3:
            by_core[np.bincount(labels[labels > 0]).argmax()].append(line)
    for group in by_core.values():
        group.sort(key=lambda line: line.box.x)
        whole = group[0]
        for following in group[1:]:
            cut = following.box.x
            column = sum(abs(line.box.x - cut) < letter for line in lines) >= _FEWEST_IN_A_COLUMN
            if not column and -letter < gap_between(whole.box, following.box) < 3 * letter:
                both = merged([whole, following])
                lines = _replaced(lines, [whole, following], both)
                whole = both
            else:
                whole = following
    return lines


def _replaced(lines: list[Patch], parts: list[Patch], whole: Patch) -> list[Patch]:
    return [whole if line is parts[0] else line for line in lines if line not in parts[1:]]


def _continues(line: Patch, found: Patch, letter: float) -> bool:
    size = max(letter, 0.7 * found.box.h)
    gap = gap_between(line.box, found.box)
    if gap > 2 * size:
        return False
    columns, rows = line.points
    distance = np.maximum(found.box.x - columns, columns - found.box.x - found.box.w)
    near = distance < max(distance.min(), 0) + 3 * size
    low, high = np.quantile(found.points[1], (0.1, 0.9))
    return bool(low <= np.median(rows[near]) <= high)
