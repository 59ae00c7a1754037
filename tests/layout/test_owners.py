import numpy as np
import pytest

from htr.layout.lines.network import Maps
from htr.layout.lines.owners import line_ink
from htr.layout.lines.ridges import Ridge
from htr.pixels.components import Components
from htr.pixels.view import View

UPPER, LOWER, CORE = 30, 60, 12.0


@pytest.mark.parametrize(("stem_is_of", "line"), [(UPPER, 0), (LOWER, 1)])
def test_a_stem_that_touches_a_long_word_goes_where_the_network_puts_it(stem_is_of, line):
    """It may be a j whose tail reaches down, or an l that reaches up."""
    mask = np.zeros((90, 200), np.uint8)
    mask[54:67, 20:180:6] = mask[54:67, 21:180:6] = mask[65:67, 20:180] = 1
    mask[24:56, 98:100] = 1
    rows = np.arange(90)[:, None]
    below = np.where(rows < 50, rows > stem_is_of, rows > LOWER) * np.ones(200, np.float32)
    nothing, everything = np.zeros_like(below), np.ones_like(below)
    maps = Maps(View.whole(mask), nothing, nothing, nothing, below, everything, nothing, nothing)
    ridges = [Ridge(10, np.full(180, float(row)), CORE) for row in (UPPER, LOWER)]
    ink = Components.of(mask)
    y, x, _ = ink.points
    owners, _ = line_ink(ink, np.zeros(len(ink), bool), (y, x), ridges, maps)
    assert set(owners[y < 36]) == {line}
    assert set(owners[y > 54]) == {1}
