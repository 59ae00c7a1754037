"""On squared paper, sums are written with one character to a square. Those read as one number."""

import numpy as np

from htr.layout.level import LevelPage, Patch
from htr.layout.region import Region
from htr.layout.structure.grids.forms import closed_up
from htr.pixels.components import spans

_FEWEST_RULES = 8
_SIDES = (1.0, 3.0)  # letter heights
_UNEVEN, _OFF_STEP = 0.1, 0.3  # of a square's side


def square_side(page: LevelPage, rules: np.ndarray) -> float | None:
    """On the level page; None unless the paper is squared. `rules` is [N, 2 ends, 2]."""
    if len(rules) < _FEWEST_RULES:
        return None
    ends = page.from_input(rules)
    across, down = np.abs(ends[:, 1] - ends[:, 0]).T
    steps = np.diff(np.sort(ends[down > across, :, 0].mean(axis=1)))
    steps = steps[steps > page.letter / 3]  # writing breaks a rule into parts
    if len(steps) < _FEWEST_RULES:
        return None
    side = float(np.median(steps))
    is_even = np.median(np.abs(steps / side - 1)) < _UNEVEN  # unlike the stems of large letters
    return side if is_even and _SIDES[0] < side / page.letter < _SIDES[1] else None


def in_its_squares(region: Region, side: float) -> Region:
    """With its characters moved together, if each square in a row holds one."""
    line = Patch(region, 0, 0)
    columns = line.points[0]
    ends = spans(columns, side / 8)
    steps = np.diff(ends.mean(axis=1)) / side
    if len(ends) < 2 or np.diff(ends).max() > side or np.abs(steps - 1).max() > _OFF_STEP:
        return region
    parts = (line.part((columns >= left) & (columns < right)) for left, right in ends)
    return region.marked(image=closed_up(list(filter(None, parts)), line), boxed=True)
