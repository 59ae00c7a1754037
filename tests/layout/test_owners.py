import numpy as np
import pytest

from htr.layout.ink.mapped_ink import MappedInk
from htr.layout.ink.owners import line_ink
from htr.layout.lines.network import Maps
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
    owners, _ = line_ink(MappedInk(ink, mask, (y, x), maps, CORE), np.zeros(len(ink), bool), ridges)
    assert set(owners[y < 36]) == {line}
    assert set(owners[y > 54]) == {1}


@pytest.mark.parametrize(("top", "is_kept"), [(70, True), (10, False)])
def test_doubtful_ink_on_a_line_is_kept_unless_it_is_as_tall_as_a_brace(top, is_kept):
    mask = np.zeros((160, 200), np.uint8)
    mask[74:87, 20:140:6] = mask[top : 160 - top, 160:162] = 1
    nothing = np.zeros(mask.shape, np.float32)
    writing = nothing + np.where(np.arange(200) < 150, 1, 0.1)
    maps = Maps(
        View.whole(mask), nothing, nothing, nothing, nothing + 0.5, writing, nothing, nothing
    )
    ink = Components.of(mask)
    y, x, _ = ink.points
    ridges = [Ridge(10, np.full(180, 80.0), CORE)]
    owners, _ = line_ink(MappedInk(ink, mask, (y, x), maps, CORE), np.zeros(len(ink), bool), ridges)
    assert set(owners[x > 150]) == {0 if is_kept else -1} and set(owners[x < 150]) == {0}
