"""Find the bars that have a short row of writing of their own above them, and one below."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from htr.document import Box
from htr.layout.fractions.bars import Bar, find_bars
from htr.layout.paper.binarise import PALE
from htr.pixels.components import Components

_PART = (0.4, 3.0)  # its height in letter heights
# In heights of the fraction's own parts:
_FARTHEST_PART = 0.75  # from the bar
_OVERHANG = 0.3  # of a part, past the end of the bar
_ROOM = 1.0  # beside a part
_FARTHEST_NEIGHBOUR = 4.0
_OFF_LEVEL = 0.4  # between the bar and the middle of the writing beside it
_FARTHEST_ADDEND = 2.0


class Stack(NamedTuple):
    """The ink of a fraction. The masks cover `box`."""

    box: Box
    above: np.ndarray
    bar: np.ndarray
    below: np.ndarray


@dataclass(frozen=True, eq=False)
class _Candidate:
    bar: Bar
    sides: tuple[np.ndarray, np.ndarray]  # flags on the pieces above, and on those below
    parts: tuple[Box, Box]


def find_stacks(ink: Components, darkness: np.ndarray, letter: float) -> list[Stack]:
    tall = ink.height > _PART[0] * letter
    if not tall.any() or ink.top[tall].max() < ink.bottom[tall].min():  # all in one row
        return []
    candidates = [c for bar in find_bars(ink, letter) if (c := _with_parts(ink, bar, letter))]
    if not candidates:
        return []
    shades = ink.total(darkness) / ink.area
    # What is left of a printed rule is paler than the writing on both its sides.
    candidates = [c for c in candidates if shades[c.bar.piece] > PALE * shades[_members(c)].mean()]
    # The top of a 7 or the foot of a 2 is a bar too, but shorter than the true one.
    longest, claims = np.zeros((2, len(ink)), int)
    for candidate in candidates:
        np.maximum(longest, candidate.bar.box.w * _members(candidate), out=longest)
    candidates = [c for c in candidates if c.bar.box.w == longest[c.bar.piece]]
    for candidate in candidates:
        claims += _members(candidate)
    candidates = [c for c in candidates if claims[_members(c)].max() == 1]
    others = (claims == 0) & (np.maximum(ink.width, ink.height) > _PART[0] * letter)
    # The rows of a false one are writing like any other, as in a sum with two lines under it.
    while false := [c for c in candidates if not _is_in_no_line(ink, c, others)]:
        candidates = [c for c in candidates if c not in false]
        others = others | (tall & np.any([_members(c) for c in false], axis=0))
    return [_stack(ink, candidate) for candidate in candidates]


def _members(candidate: _Candidate) -> np.ndarray:
    members = candidate.sides[0] | candidate.sides[1]
    members[candidate.bar.piece] = True
    return np.asarray(members)


def _with_parts(ink: Components, bar: Bar, letter: float) -> _Candidate | None:
    left, right, row = bar.box.x, bar.box.x + bar.box.w, bar.box.y + bar.box.h / 2
    within = (ink.centre_x > left) & (ink.centre_x < right)
    within[bar.piece] = False
    sides, parts = [], []
    for joined, near, far in (
        (bar.joined[0], row - ink.bottom, row - ink.top),
        (bar.joined[1], ink.top - row, ink.bottom - row),
    ):
        on_side = within & (near > -bar.box.h / 2 - 1)
        side = on_side & (ink.height > _PART[0] * letter)
        side &= near < _FARTHEST_PART * np.maximum(ink.height, letter)
        if not side.any() and not (joined and joined.h > _PART[0] * letter):
            return None
        reach = max([*far[side], joined.h if joined else 0])
        side |= on_side & (near < 0.8 * reach) & (far < 1.3 * reach)  # with its signs and dots
        boxes = [ink.box(side)] if side.any() else []
        parts.append(Box.around([*boxes, *filter(None, [joined])]))
        sides.append(side)
    low, high = sorted(part.h for part in parts)
    overhang = max(max(left - part.x, part.x + part.w - right) for part in parts)
    is_stacked = parts[0].y + parts[0].h <= parts[1].y and high < _PART[1] * letter
    if not is_stacked or low < 0.55 * high or overhang > _OVERHANG * high:
        return None
    return _Candidate(bar, (sides[0], sides[1]), (parts[0], parts[1]))


def _is_in_no_line(ink: Components, candidate: _Candidate, others: np.ndarray) -> bool:
    """A dash or an underline has rows above and below it too, but those go on beside it."""
    bar, (above, below) = candidate.bar.box, candidate.parts
    size, row = (above.h + below.h) / 2, bar.y + bar.h / 2
    aside = np.maximum(ink.left - bar.x - bar.w, bar.x - ink.right)
    middles = (ink.top + ink.bottom) / 2
    reaches_bar = (ink.top < row + 0.2 * size) & (ink.bottom > row - 0.2 * size)
    is_level = others & reaches_bar & (np.abs(middles - row) < _OFF_LEVEL * size)
    nearby = others & (aside < _FARTHEST_NEIGHBOUR * size)
    in_rows = [_shares_rows(ink, part) & (ink.height < 2 * part.h) for part in candidate.parts]
    crosses_bar = (ink.top < row - 0.1 * size) & (ink.bottom > row + 0.1 * size)
    beside = nearby & ~is_level & ~crosses_bar & (in_rows[0] | in_rows[1])
    has_neighbour = ink.area[is_level & nearby].sum() > 0.15 * ink.area[beside].sum()
    if beside.any() and not (has_neighbour and aside[beside].min() > _ROOM * size):
        return False
    # The line under a sum or a heading is amid a column of numbers. A row of prose goes on beside.
    for distance in (above.y - ink.bottom, ink.top - below.y - below.h):
        beyond = others & (aside < 0) & (ink.height > 0.6 * size) & (distance > 0)
        beyond &= distance < (_ROOM if has_neighbour else _FARTHEST_ADDEND) * size
        if beyond.any():
            nearest = ink.box(beyond & (distance < distance[beyond].min() + 0.5 * size))
            overhang = max(bar.x - nearest.x, nearest.x + nearest.w - bar.x - bar.w)
            goes_on = others & (aside >= 0) & (aside < _ROOM * size) & _shares_rows(ink, nearest)
            if not (has_neighbour and (overhang > _OVERHANG * size or goes_on.any())):
                return False
    # By itself, it must be unlike a Devanagari letter with a sign that touches its header line.
    return bool(has_neighbour or not any(candidate.bar.joined))


def _shares_rows(ink: Components, box: Box) -> np.ndarray:
    shared = np.minimum(ink.bottom, box.y + box.h) - np.maximum(ink.top, box.y)
    is_amid = np.abs(ink.centre_y - box.y - box.h / 2) < 0.25 * box.h  # as a minus sign is
    return np.asarray((shared > 0.6 * box.h) | (is_amid & (ink.width > 0.6 * box.h)))


def _stack(ink: Components, candidate: _Candidate) -> Stack:
    x, y, w, h = box = ink.box(_members(candidate))
    labels, piece = ink.labels[y : y + h, x : x + w], candidate.bar.piece
    whole = (labels == piece + 1).view(np.uint8)
    bar, own = np.zeros_like(whole), candidate.bar.own
    bar[ink.top[piece] - y :, ink.left[piece] - x :][: len(own), : own.shape[1]] = own
    above, below = (
        np.r_[False, side][labels].view(np.uint8) | (whole - bar) * (joined is not None)
        for side, joined in zip(candidate.sides, candidate.bar.joined, strict=True)
    )
    return Stack(box, above, bar, below)
