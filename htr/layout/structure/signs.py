"""Ticks and tick boxes that stand among the words. They are told by their shape, and not read."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from htr.document import Box
from htr.layout.level import Patch
from htr.pixels.components import spans
from htr.text.signs import TICK

SPACE = 0.45  # letter heights; the letters of a word stand closer
_TICK_HEIGHTS = (0.6, 3.0)  # letter heights
_LONG_ARM, _SHORT_ARM = (25, 68), (20, 100)  # degrees up from level, each on its own side
_ARMS = (0.15, 0.55)  # the short arm over the long one; those of a v are about equal
_STROKES = 1.25  # to a column; a rising word with a tail has the outline of a tick, but more
_BOW = 0.11  # of the long arm: how far ink may lie from two straight arms


class Sign(NamedTuple):
    box: Box  # on the level page
    text: str


def ink_of_box(box: Box, line: Patch) -> np.ndarray:
    """Flags on the points that belong to a box, or to a tick that sticks out of it."""
    reach = round(0.15 * box.w)
    around = Box(box.x - reach, box.y - reach, box.w + 2 * reach, box.h + 2 * reach)
    return np.asarray(line.touching(around) & (line.points[0] < box.x + 1.7 * box.w))


def parted_at_signs(patch: Patch, boxes: list[Sign], letter: float) -> list[Patch]:
    """From left to right: the patch's signs, and the writing between them."""
    if patch.region.boxed:
        return [patch]
    columns = patch.points[0]
    found = [(own, text) for box, text in boxes if (own := ink_of_box(box, patch)).any()]
    rest = np.ones(len(columns), bool)
    for own, _ in found:
        rest &= ~own
    for own in _outer_words(columns, letter):
        if rest[own].all() and is_tick(columns[own], patch.points[1][own], letter):
            found.append((own, TICK))
            rest &= ~own
    if not found:
        return [patch]
    parts = [part.marked(sign=text) for own, text in found if (part := patch.part(own))]
    cuts = sorted(part.box.x + part.box.w / 2 for part in parts)
    for left, right in pairwise([-np.inf, *cuts, np.inf]):
        words = patch.part(rest & (columns >= left) & (columns < right))
        if words and max(words.box.w, words.box.h) > SPACE * letter:  # or it is a chip of a sign
            parts.append(words)
    return sorted(parts, key=lambda part: part.box.x)


def _outer_words(columns: np.ndarray, letter: float) -> list[np.ndarray]:
    """Flags on the points of the first word, and on those of the last."""
    words = spans(columns, SPACE * letter)
    return [columns < words[0, 1], columns >= words[-1, 0]][: len(words)]


def is_tick(columns: np.ndarray, rows: np.ndarray, letter: float) -> bool:
    """A short stroke down to the right, and from its foot a long one up to the right."""
    if not _TICK_HEIGHTS[0] < np.ptp(rows) / letter < _TICK_HEIGHTS[1]:
        return False
    places = np.sort(columns * (rows.max() + 2) + rows)
    if np.count_nonzero(np.diff(places) > 1) > _STROKES * len(np.unique(columns)):
        return False
    points = columns - 1j * rows
    points = points - points[rows >= rows.max() - 1].mean()  # the foot
    long = points[(points.real + points.imag).argmax()] or 1
    along = points * abs(long) / long  # the long arm lies on the real axis
    short = points[along.imag.argmax()]
    off = np.minimum(
        *(abs(points - arm * (points / arm).real.clip(0, 1)) for arm in (long, short or 1))
    )
    return bool(
        _LONG_ARM[0] < np.angle(long, deg=True) < _LONG_ARM[1]
        and _SHORT_ARM[0] < 180 - np.angle(short, deg=True) < _SHORT_ARM[1]
        and _ARMS[0] < abs(short / long) < _ARMS[1]
        and np.quantile(off, 0.98) < _BOW * abs(long)
        and along.imag.max() > 2 * len(points) / abs(long)  # it stands out by two pen widths
    )
