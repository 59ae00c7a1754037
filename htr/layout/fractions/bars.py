"""Find the short level strokes that may be the bars of fractions."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from htr.document import Box
from htr.pixels.components import Components

_LENGTH = (0.5, 12.0)  # in letter heights, as is the next
_BULGE = 0.2  # what is lower is a blot or a hook on the bar, and no writing that touches it
_STEEPEST = 0.25


@dataclass(frozen=True, eq=False)
class Bar:
    piece: int
    box: Box
    own: np.ndarray  # over the piece's box: the bar, without a part that touches it
    joined: tuple[Box | None, Box | None] = (None, None)  # such a part, above and below


def with_bars_on_rules(ink: np.ndarray, dark: np.ndarray, letter: float) -> np.ndarray:
    """A bar that lies on a notebook's rule is erased with it. `dark` ink shows it again."""
    if not (dark > ink).any():
        return ink
    pieces = Components.of(dark)
    is_bar = (pieces.width < _LENGTH[1] * letter) & (pieces.height < _STEEPEST * pieces.width)
    return np.asarray(ink | pieces.select(is_bar))


def find_bars(ink: Components, letter: float) -> Iterator[Bar]:
    fits = (ink.width > _LENGTH[0] * letter) & (ink.width < _LENGTH[1] * letter)
    tops, bottoms = _straight_edges(ink)
    for piece in np.flatnonzero(fits & (ink.height < 2 * ink.width) & (tops | bottoms)).tolist():
        x, y, w, h = ink.box(np.array([piece]))
        own = (ink.labels[y : y + h, x : x + w] == piece + 1).view(np.uint8)
        flip = np.s_[::-1] if bottoms[piece] else np.s_[:]
        if (bar := _along_the_top(own[flip])) is None:
            continue
        bar = np.ascontiguousarray(bar[flip])
        whole, rest = (Box(*np.add(cv2.boundingRect(m), (x, y, 0, 0))) for m in (bar, own - bar))
        if rest.h < _BULGE * letter:
            yield Bar(piece, Box(x, y, w, h), own)
        elif _is_only_touched(whole, rest):
            yield Bar(piece, whole, bar, (rest, None) if bottoms[piece] else (None, rest))


def _straight_edges(ink: Components) -> list[np.ndarray]:
    """Flags on the pieces whose upper edge is straight and about level, and then the lower edge."""
    rows, columns, piece = ink.points
    starts = ink.width.cumsum() - ink.width  # all the pieces' columns, end to end
    places, owner = starts[piece] + columns - ink.left[piece], np.arange(len(ink)).repeat(ink.width)
    tops, bottoms = np.empty((2, len(owner)))
    tops[places[::-1]], bottoms[places] = rows[::-1], rows  # the points come row by row
    along = np.arange(len(owner)) - (starts + (ink.width - 1) / 2)[owner]
    inner = np.abs(along) < (ink.width / 2 - _end(ink.width))[owner]

    def total(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.add.reduceat(values * inner, starts, dtype=float))

    flags, counts, spreads = [], total(inner).clip(1), total(along**2).clip(1)
    for edge in (tops, bottoms):
        slopes = total(along * edge) / spreads
        off = np.abs(edge - (total(edge) / counts)[owner] - slopes[owner] * along) * inner
        is_straight = np.maximum.reduceat(off, starts) < 1 + 0.03 * ink.width
        flags.append(is_straight & (np.abs(slopes) < _STEEPEST) & (counts >= 4))
    return flags


def _end(width: np.ndarray) -> np.ndarray:
    """The columns at each end of a stroke that may be round, or have a hook."""
    return np.asarray(1 + width // 12)


def _is_only_touched(bar: Box, part: Box) -> bool:
    """Unlike the top of a 7, it sticks out at both ends or is longer than any digit is wide."""
    ends = part.x - bar.x, bar.x + bar.w - part.x - part.w
    return sum(ends) > 0.15 * bar.w and (min(ends) > 0.05 * bar.w or bar.w > 1.2 * part.h)


def _along_the_top(piece: np.ndarray) -> np.ndarray | None:
    """The ink of the stroke that makes a piece's straight upper edge. None if it is too thick."""
    height, width = piece.shape
    tops, columns, end = piece.argmax(axis=0), np.arange(width), int(_end(np.array(width)))
    pen = np.sort(piece.sum(axis=0)[end:-end])[width // 6]
    if pen > 0.3 * width:
        return None
    edge = np.polyval(np.polyfit(columns[end:-end], tops[end:-end], 1), columns)
    depths = np.arange(height)[:, None] - np.maximum(tops, edge)
    return np.asarray(piece * (depths < pen + 1))
