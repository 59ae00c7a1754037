"""The headings of a form are often printed in white on a dark bar."""

import cv2
import numpy as np

from htr.pixels.components import Components, grow, outlines
from htr.pixels.view import shrink

_SEARCH_SIDE = 900
# In pixels of the small copy:
_BROADEST_STROKE, _THINNEST, _THICKEST = 7, 13, 121
_RIM = 2
_DARK = 0.65  # of the paper
_SOLID, _SHAPE = 0.94, 2.0  # the share of its hull that a bar fills, and its length over its height
_CLEARLY = 3.0  # times
_FEWEST_LETTERS, _MOST_LIGHT = 3, 0.45  # a bold 8 has two holes; the second is a share of the bar


def with_bars_reversed(grey: np.ndarray) -> np.ndarray:
    """Each such bar becomes paper, and its letters ink. Other images are given back as they are."""
    small = shrink(grey, _SEARCH_SIDE / max(grey.shape))
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((_THICKEST,) * 2))
    dark = (small < cv2.multiply(paper, _DARK)).view(np.uint8)
    closed = cv2.morphologyEx(dark, cv2.MORPH_CLOSE, np.ones((_BROADEST_STROKE,) * 2))
    for outline in outlines(cv2.morphologyEx(closed, cv2.MORPH_OPEN, np.ones((_THINNEST,) * 2))):
        if (bar := _as_a_bar(outline, dark)) is not None and _holds_no_dark_ink(small, bar):
            grey = _reversed(grey, bar, np.median(small[bar > 0]), np.median(paper[bar > 0]))
    return grey


def _as_a_bar(outline: np.ndarray, dark: np.ndarray) -> np.ndarray | None:
    """Its mask, unless it is bold writing, a blot, or a strip of desk along the image's edge."""
    hull, (x, y, w, h) = cv2.convexHull(outline), cv2.boundingRect(outline)
    thickness, length = sorted(cv2.minAreaRect(outline)[1])
    if length < _SHAPE * thickness or cv2.contourArea(outline) < _SOLID * cv2.contourArea(hull):
        return None
    if min(x, y, dark.shape[1] - x - w, len(dark) - y - h) == 0:
        return None
    bar = cv2.fillConvexPoly(np.zeros_like(dark), hull, 1)
    inner, core = (1 - grow(1 - bar, depth) for depth in (1, _RIM + 1))
    light = Components.of((core > dark).view(np.uint8))
    has_letters = len(light) >= _FEWEST_LETTERS and light.area.sum() < _MOST_LIGHT * core.sum()
    return bar if has_letters and dark[inner > core].mean() > _SOLID else None


def _holds_no_dark_ink(small: np.ndarray, bar: np.ndarray) -> bool:
    """A dark highlighter may leave light streaks, but what is written under it is darker still."""
    values = small[grow(1 - bar, _RIM) == 0]
    darkest, ground, lightest = np.quantile(values, (0.01, 0.5, 0.998))
    return bool(lightest - ground > _CLEARLY * (ground - darkest))


def _reversed(grey: np.ndarray, bar: np.ndarray, ground: float, paper: float) -> np.ndarray:
    """The bar's blurred rim is wiped off."""
    outer, inner = (
        cv2.resize(mask, grey.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0
        for mask in (grow(bar, _RIM), 1 - grow(1 - bar, _RIM))
    )
    result = np.where(outer, np.uint8(paper), grey)
    result[inner] = (paper + ground - grey[inner]).clip(0, 255)
    return result
