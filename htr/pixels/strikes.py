"""Find one stroke that crosses out several words. The CRNNs find a single crossed-out word."""

import cv2
import numpy as np

from htr.pixels.components import Components, grow, runs
from htr.pixels.gaps import LEAST_GAP
from htr.pixels.normalise import Writing

_INKED = 0.4
# In core heights:
_STRAIGHT, _SHORTEST = 1.5, 12.0  # a level piece of the stroke, and all of it
_SPACE, _MOST_OVERHANG = 0.6, 3.0  # a paper's rule runs on farther past the words
_SMOOTHING, _UNBROKEN = 41, 0.96  # columns, and a share of them; cursive strays from a smooth path
_BALANCE = 0.4  # the ink on one side over that on the other; an underline or header line has less
_LEAST_LETTERS = 0.45  # their ink over the stroke's; flat cursive is nearly all one stroke
_AS_DARK = 0.85  # as the letters; a printed rule is paler


def long_strikes(writing: Writing) -> list[tuple[float, float]]:
    """The crop's columns, from and to."""
    core, ink = writing.geometry.core, (writing.ink > _INKED).view(np.uint8)
    level = np.ones((1, max(round(_STRAIGHT * core), 15)), np.uint8)
    strokes = Components.of(cv2.morphologyEx(grow(ink, 0, 1), cv2.MORPH_OPEN, level, borderValue=0))
    found = []
    for index in np.flatnonzero(strokes.width > _SHORTEST * core):
        left, right = strokes.left[index], strokes.right[index]
        stroke = strokes.labels[:, left:right] == index + 1
        if _crosses_out(writing.ink[:, left:right], stroke, core):
            reach = LEAST_GAP * core  # a label may fire beside its ink
            start, stop = (
                writing.origin[0] + np.array([left - reach, right + reach]) / writing.scale
            )
            found.append((float(start), float(stop)))
    return found


def _crosses_out(ink: np.ndarray, stroke: np.ndarray, core: float) -> bool:
    rows, inked = np.arange(len(ink))[:, None], ink > _INKED
    middle = (rows * stroke).sum(axis=0, keepdims=True) / stroke.sum(axis=0)
    below = rows - cv2.blur(middle, (_SMOOTHING, 1), borderType=cv2.BORDER_REPLICATE)
    if (inked & (np.abs(below) < 0.75)).any(axis=0).mean() < _UNBROKEN:
        return False
    letters = inked & ~stroke
    near = letters & (np.abs(below) < 0.7 * core)
    sides = np.count_nonzero(near & (below < 0)), np.count_nonzero(near & (below > 0))
    is_flat = letters.sum() < _LEAST_LETTERS * np.count_nonzero(inked & stroke)
    if is_flat or min(sides) <= _BALANCE * max(sides):
        return False
    written = np.flatnonzero(letters.any(axis=0))
    spaces = runs(~letters.any(axis=0)[written[0] : written[-1]])
    overhang = max(written[0], ink.shape[1] - written[-1])
    darkness = np.median((ink * stroke).max(axis=0))
    return bool(
        (np.diff(spaces) > _SPACE * core).any()
        and overhang < _MOST_OVERHANG * core
        and darkness > _AS_DARK * np.quantile(ink[letters], 0.9)
    )
