"""Put writing that the line finder missed into the line that it continues."""

import numpy as np

from htr.layout.level import Patch, merged
from htr.layout.order import gap_between, place_among


def with_patch(lines: list[Patch], found: Patch, letter: float) -> list[Patch]:
    """The new patch joins the lines that it continues, or else stands by itself."""
    joined = [line for line in lines if _continues(line, found, letter)]
    if not joined and found.box.h < 0.6 * letter and not found.region.witnessed:
        return lines  # a quote or a dot is no line
    if not joined:
        place = place_among(lines, found, letter)
        return [*lines[:place], found, *lines[place:]]
    return _replaced(lines, joined, merged([*joined, found]))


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
    # Beside a line's tall letters, small ones do not reach up to its middle.
    beside = gap >= 0 and _passes_through(found.points[1], rows[near])
    return beside or _passes_through(rows[near], found.points[1])


def _passes_through(rows: np.ndarray, others: np.ndarray) -> bool:
    low, high = np.quantile(others, (0.1, 0.9))
    return bool(low <= np.median(rows) <= high)
