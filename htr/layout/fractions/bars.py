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
    for piece in np.flatnonzero(fits & (ink.height < 2 * ink.width)).tolist():
        x, y, w, h = (int(side[piece]) for side in (ink.left, ink.top, ink.width, ink.height))
        own = (ink.labels[y : y + h, x : x + w] == piece + 1).view(np.uint8)
        for side, flip in enumerate((np.s_[::-1], np.s_[:])):
            if (bar := _along_the_top(own[flip])) is None:
                continue
            bar = np.ascontiguousarray(bar[flip])
            whole, rest = (
                Box(*np.add(cv2.boundingRect(m), (x, y, 0, 0))) for m in (bar, own - bar)
            )
            if rest.h < _BULGE * letter:
                yield Bar(piece, Box(x, y, w, h), own)
            elif _is_only_touched(whole, rest):
                yield Bar(piece, whole, bar, (None, rest) if side else (rest, None))
            break


def _is_only_touched(bar: Box, part: Box) -> bool:
    """Unlike the top of a 7, it sticks out at both ends or is longer than any digit is wide."""
    ends = part.x - bar.x, bar.x + bar.w - part.x - part.w
    return sum(ends) > 0.15 * bar.w and (min(ends) > 0.05 * bar.w or bar.w > 1.2 * part.h)


def _along_the_top(piece: np.ndarray) -> np.ndarray | None:
    """The ink of a straight stroke that makes the piece's whole upper edge, if there is one."""
    height, width = piece.shape
    inner = slice(1 + width // 12, -1 - width // 12)  # a stroke's ends are round, or have a hook
    tops, columns = piece.argmax(axis=0), np.arange(width)
    if width < 6 or np.ptp(tops[inner]) > _STEEPEST * width:
        return None
    edge = np.polyval(np.polyfit(columns[inner], tops[inner], 1), columns)
    pen = float(np.quantile(piece.sum(axis=0)[inner], 0.2))
    if pen > 0.3 * width or np.abs(tops - edge)[inner].max() > 1 + 0.03 * width:
        return None
    depths = np.arange(height)[:, None] - np.maximum(tops, edge)
    return np.asarray(piece * (depths < pen + 1))
