"""Give a line back the tops and tails that a false line beside it has cut off."""

from collections.abc import Sequence

import numpy as np

from htr.layout.level import Patch, merged
from htr.pixels.components import grow

_CUT = 2  # pixels: ink that comes so near is one stroke


def with_tails(lines: list[Patch], remains: Sequence[Patch]) -> list[Patch]:
    """`remains` are among the `lines`: each is what is left of a false one."""
    now: dict[Patch, Patch | None] = {line: line for line in lines}
    for rest in remains:
        for line in (line for line in lines if line not in remains):
            left, whole = now[rest], now[line]
            if left and whole and (tails := left.part(flags := _joined(left, line))):
                now[line], now[rest] = merged([whole, tails]), left.part(~flags)
    return list(filter(None, now.values()))


def _joined(patch: Patch, line: Patch) -> np.ndarray:
    """Flags on the patch's `points`, for each piece that touches the line's ink."""
    ink = np.zeros_like(patch.region.ink)
    columns, rows = line.points[0] - patch.left, line.points[1] - patch.top
    inside = (columns >= 0) & (columns < ink.shape[1]) & (rows >= 0) & (rows < len(ink))
    ink[rows[inside], columns[inside]] = 1
    return patch.whole_pieces(grow(ink, _CUT)[patch.region.ink_points[::-1]] > 0)
