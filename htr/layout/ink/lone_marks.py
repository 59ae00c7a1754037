"""Find the writing that has no ridge: a digit, a colon, a dash or an = that stands by itself."""

import cv2
import numpy as np

from htr.layout.ink.mapped_ink import MappedInk
from htr.layout.lines.network import Maps
from htr.layout.lines.ridges import Ridge
from htr.pixels.components import Components, grow, weighted_median

# In core heights:
_SMALLEST, _LARGEST = 0.55, 5.0  # of a mark
_APART, _STACKED = 0.3, 0.45  # half the widest gap within a mark: across, and down
_CLEAR_BESIDE, _CLEAR_ABOVE = 1.8, 0.5
_ANOTHER_ROW = 2.2  # a line may have taken a mark of the next row, where that has a gap
_CHARACTER, _OFF_THE_LINE = 1.1, 1.2  # its least height, and its distance from a line's middle
_ROW, _FARTHEST_DASH = 1.2, 40.0  # from its line, as between an item and its price
# The least probability, by the finder, that it is writing.
_WRITTEN_IN_A_ROW, _WRITTEN_ALONE = 0.3, 0.5
_FAINT_BAND = 0.15
_AS_TALL = 0.7  # of the tallest piece on a line
# Of the page's pen:
_AS_DARK, _WIDTHS = 0.85, (0.45, 1.7)
_DOT = 3.0  # widths of its own stroke; a lone dot may as well be dirt


def lone_marks(
    seen: MappedInk,
    written: np.ndarray,
    owners: np.ndarray,
    distances: np.ndarray,
    ridges: list[Ridge],
) -> np.ndarray:
    """Flags on the pieces. `owners` has each point's ridge or -1.

    `distances` are in core heights, from each piece to the line that took it, if any.
    """
    ink, core, free = seen.ink, seen.ink_core, np.isinf(distances)
    # Level with a line, a dash counts too, and the finder need be less sure.
    in_a_row = seen.mean(_rows_of(ridges, seen.maps)) > 0.2
    lone = free & (written > np.where(in_a_row, _WRITTEN_IN_A_ROW, _WRITTEN_ALONE))
    least = np.maximum(_SMALLEST * core, _DOT * ink.pen)
    lone &= (ink.height > core) | (in_a_row & (ink.width > least))
    lone |= _taken_from_another_row(seen, owners, distances, ridges) & (written > _WRITTEN_ALONE)
    # The finder sees too coarsely to judge what is smaller, so that must match the pen instead.
    asked = (free | (in_a_row & (distances > _ANOTHER_ROW))) & ~lone
    asked &= written > 0  # not clutter or a leader
    if asked.any() and not free.all():
        asked &= _in_the_pen(seen, ~free)
        for mark in _clear_marks(ink, asked, least, core):
            is_expected = in_a_row[mark].any() or written[mark].max() > _WRITTEN_IN_A_ROW
            lone[mark] = is_expected and seen.on_a_rule[mark].min() < 0.5
    return np.asarray(lone)


def ridges_through(seen: MappedInk, marks: np.ndarray) -> list[Ridge]:
    """One for each cluster of the flagged pieces, such as the strokes of an = or of a 17."""
    ink, is_tall = seen.ink, seen.ink.height > _CHARACTER * seen.ink_core
    rows, _, piece = ink.points
    # Only the middles of whole characters count, since those may stand close over each other.
    middle = np.abs(rows - (ink.top + ink.height / 2)[piece]) < ink.height[piece] / 8
    mask, chosen = (
        np.zeros(seen.maps.level.shape, np.uint8),
        marks[piece] & (middle | ~is_tall[piece]),
    )
    mask[seen.in_maps[0][chosen], seen.in_maps[1][chosen]] = 1
    signs = Components.of(grow(mask, _APART * seen.core, np.ceil(_STACKED * seen.core)))
    return [
        Ridge(int(left), np.full(width, row), seen.core)
        for left, width, row in zip(signs.left, signs.width, signs.centre_y, strict=True)
    ]


def _taken_from_another_row(
    seen: MappedInk, owners: np.ndarray, distances: np.ndarray, ridges: list[Ridge]
) -> np.ndarray:
    """A digit close over or under a number has too faint a band for a ridge of its own.

    So has a quote or a vowel sign, but that is smaller than the letters of its line.
    """
    piece, height = seen.ink.points[2], seen.ink.height
    tallest = np.zeros(len(ridges) + 1, height.dtype)
    np.maximum.at(tallest, owners, height[piece] * (distances < _OFF_THE_LINE)[piece])
    is_alike = np.bincount(piece, (owners >= 0) & (height[piece] > _AS_TALL * tallest[owners])) > 0
    taken = np.isfinite(distances) & (height > _CHARACTER * seen.ink_core)
    taken &= distances > np.where(is_alike, _OFF_THE_LINE, _ANOTHER_ROW)
    if taken.any():
        taken &= seen.mean(grow(seen.maps.level, 1, seen.core / 2)) > _FAINT_BAND
    return np.asarray(taken)


def _in_the_pen(seen: MappedInk, owned: np.ndarray) -> np.ndarray:
    ink = seen.ink
    dark, wide = (x / weighted_median(x[owned], ink.area[owned]) for x in (seen.darkest, ink.pen))
    return np.asarray((dark > _AS_DARK) & (wide > _WIDTHS[0]) & (wide < _WIDTHS[1]))


def _clear_marks(
    ink: Components, asked: np.ndarray, least: np.ndarray, core: float
) -> list[np.ndarray]:
    """The pieces of each mark that has clean paper around it, unlike a leader or a picture."""
    beside, above, marks = round(_CLEAR_BESIDE * core), round(_CLEAR_ABOVE * core), []
    for mark in ink.clusters(asked, _APART * core, np.ceil(_STACKED * core)):
        x, y, w, h = ink.box(mark)
        around = ink.mask[max(y - above, 0) : y + h + above, max(x - beside, 0) : x + w + beside]
        is_clear = np.count_nonzero(around) < 1.2 * ink.area[mark].sum()
        if is_clear and least[mark].max() < max(w, h) < _LARGEST * core:
            marks.append(mark)
    return marks


def _rows_of(ridges: list[Ridge], maps: Maps) -> np.ndarray:
    """Flags on the middle of each line, and level with it far past both its ends."""
    rows = np.zeros(maps.level.shape, np.uint8)
    for ridge in ridges:
        columns = np.array([ridge.left, ridge.left, ridge.right, ridge.right])
        columns += np.rint(_FARTHEST_DASH * ridge.core * np.array([-1, 0, 0, 1])).astype(int)
        path = np.column_stack([columns, ridge.at(columns)]).astype(np.int32)
        cv2.polylines(rows, [path], False, 1, max(round(_ROW * ridge.core), 1))
    return rows
