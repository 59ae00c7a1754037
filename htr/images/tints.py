"""Use a page's colours before they are lost, for highlighter, sticky notes and a pale pen."""

from collections.abc import Callable

import cv2
import numpy as np
from PIL import Image

from htr.images.hidden_pen import bring_out_hidden_pen
from htr.pixels.components import Components, without_holes

Change = Callable[[np.ndarray, np.ndarray, float], np.ndarray]

_SMALLEST_PAGE = 320  # pixels on its longer side; a word's crop is judged by its own contrast
_PEN = np.ones((5, 5), np.uint8)  # wider than a stroke, in the sample
_TINTED = 0.18  # saturation, against the paper's own colour
_SOLID = 0.7  # of its convex hull; a letter fills less
_CLEAR = 165  # of the 200 that the paper has
_HIGHLIGHTED = 0.017  # the least share of a highlighter's mark that is writing
_NOTE = 5.5  # letter heights; a broader mark is a piece of coloured paper
_NOTE_LEVEL = 0.8  # of the grey around it


def mend_tints(grey: Image.Image, colour: Image.Image, sample: Image.Image) -> None:
    """Changes `grey`, which was made from `colour`. `sample` is a small RGB copy of that."""
    if max(grey.size) <= _SMALLEST_PAGE:
        return
    pixels, shades = np.asarray(sample), np.asarray(sample.convert("L"))
    sparse = np.s_[::4, ::4]
    paper = np.median(pixels[sparse][shades[sparse] >= np.median(shades[sparse])], axis=0)
    bring_out_hidden_pen(grey, colour, pixels, paper)
    if paper.min() < 80:
        return
    balanced = cv2.transform(pixels, np.diag(200 / paper))  # the paper becomes a grey of 200
    ground = cv2.cvtColor(cv2.morphologyEx(balanced, cv2.MORPH_CLOSE, _PEN), cv2.COLOR_RGB2HSV)
    tinted = cv2.inRange(ground, np.array([0, 255 * _TINTED, 110]), np.array([255.0, 255, 255]))
    count, labels, stats, _ = cv2.connectedComponentsWithStats(tinted)
    for label in range(1, count):
        x, y, w, h, area = stats[label].tolist()
        at_edge = min(x, y, sample.width - x - w, sample.height - y - h) == 0  # a desk or a hand
        if area > 4 * _PEN.size and not at_edge:
            left, top = max(x - 4, 0), max(y - 4, 0)
            window = np.s_[top : y + h + 4, left : x + w + 4]
            mark = (labels[window] == label).view(np.uint8)
            strokes = _strokes_on(balanced[window], mark, max(shades.shape))
            if strokes is None:
                continue
            if _breadth(mark) > _NOTE * Components.of(strokes.view(np.uint8)).letter_height():
                _repaint(grey, shades, mark, left, top, _set_off)
            elif strokes.sum() > _HIGHLIGHTED * mark.sum():
                _repaint(grey, shades, mark, left, top, _lifted)


def _strokes_on(colours: np.ndarray, mark: np.ndarray, longer_side: int) -> np.ndarray | None:
    """Flags on the writing under highlighter or on a coloured note; None for any other mark.

    Both let one colour through, in which they are as light as paper and the writing stays dark.
    A coloured pen seen close up is as broad, but it bends, and has no such strokes within it.
    """
    breadth, inner = _breadth(mark), cv2.erode(mark, np.ones((3, 3), np.uint8)) > 0
    hull = cv2.contourArea(cv2.convexHull(cv2.findNonZero(mark)))
    if breadth > 0.25 * longer_side or not inner.any() or mark.sum() < _SOLID * hull:
        return None
    passed = np.ascontiguousarray(colours[..., colours[inner].mean(axis=0).argmax()])
    ground = _without_strokes(passed, breadth)
    strokes = (passed < 0.65 * ground) & inner
    is_written = 0 < strokes.sum() < 0.5 * inner.sum()
    return strokes if is_written and np.median(ground[inner]) > _CLEAR else None


def _breadth(mark: np.ndarray) -> float:
    return 2 * float(cv2.distanceTransform(mark, cv2.DIST_L2, 3).max())


def _lifted(part: np.ndarray, mark: np.ndarray, paper: float) -> np.ndarray:
    breadth = _breadth(mark) * part.shape[1] / mark.shape[1]
    lifted = cv2.divide(part, _without_strokes(part, breadth), scale=paper)
    covered = cv2.resize(cv2.dilate(mark, _PEN), part.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return np.where(covered, lifted, part)


def _set_off(part: np.ndarray, mark: np.ndarray, paper: float) -> np.ndarray:
    """A yellow note is as grey as a white wall, and layout needs its edges."""
    covered = cv2.resize(without_holes(mark), part.shape[::-1], interpolation=cv2.INTER_NEAREST)
    level = float(np.median(part[covered > 0])) / paper
    if not _NOTE_LEVEL < level < 1 / _NOTE_LEVEL:
        return part
    return np.where(covered, cv2.convertScaleAbs(part, alpha=_NOTE_LEVEL / level), part)


def _repaint(
    grey: Image.Image, shades: np.ndarray, mark: np.ndarray, left: int, top: int, change: Change
) -> None:
    """`change` is given that part of `grey`, the mark, and the grey of the paper around it."""
    height, width = mark.shape
    small = shades[top : top + height, left : left + width]
    across, down = grey.width / shades.shape[1], grey.height / len(shades)
    corners = (left * across, top * down, (left + width) * across, (top + height) * down)
    x, y, right, bottom = map(round, corners)
    part = np.asarray(grey.crop((x, y, right, bottom)))
    paper = max(float(np.quantile(small[mark == 0], 0.6)), 1)
    grey.paste(Image.fromarray(change(part, mark, paper)), (x, y))


def _without_strokes(grey: np.ndarray, breadth: float) -> np.ndarray:
    side = max(int(0.4 * breadth), 3) | 1
    return cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
