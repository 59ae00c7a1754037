"""A last check of a read line: ink that stands by itself must be in some word."""

from collections.abc import Sequence

import cv2
import numpy as np

from htr.document import Box
from htr.pixels.components import SLENDER, Components
from htr.pixels.gaps import LEAST_GAP, ink_runs, out_of_reach
from htr.pixels.ink import to_ink
from htr.pixels.normalise import between_columns
from htr.reading.line_reading import WordReading
from htr.recognition.analysis import Columns, RegionAnalysis

# In core heights:
_APART, _LOWEST, _SMALL, _FEW_CHARACTERS = 0.75, 1.1, 0.7, 5.0
_OUT_OF_SIGHT = 2.25  # from the line's middle; about here the network's strip ends
_TURNS = 1.3  # strokes that an average column of a character crosses, at least
_FAINT, _PALE = 0.1, 0.6  # of the pen's darkness


def skipped_characters(line: RegionAnalysis, words: Sequence[WordReading]) -> list[Box]:
    """The boxes of those that the network or the decoder left out."""
    if not words or line.scores is None:
        return []
    core = line.writing.geometry.core / line.writing.scale
    labels = np.array([*((word.left, word.right) for word in words), *line.scores.struck])
    return _in_the_line(line, labels, core) + _off_the_line(line, core)


def _in_the_line(line: RegionAnalysis, labels: np.ndarray, core: float) -> list[Box]:
    """`labels` is [N, 2]: the columns of each word's first and last label."""
    if len(ink := ink_runs(line.writing, _APART)) < 2:
        return []
    is_skipped = out_of_reach(ink, labels.tolist(), LEAST_GAP * core)
    # A label can fire far from its ink, so each word also accounts for the ink nearest to it.
    is_skipped[np.maximum(ink[:, 0] - labels[:, 1:], labels[:, :1] - ink[:, 1]).argmin(axis=1)] = 0
    stretches = [(left - 1, right + 2) for left, right in ink[is_skipped].tolist()]
    return [line.region.box_of(*one) for one in stretches if _holds_one(line, one, core)]


def _holds_one(line: RegionAnalysis, columns: Columns, core: float) -> bool:
    """Specks and marks are lower. The wall of a form's field runs out of the image."""
    if (own := between_columns(line.writing, columns)) is None:
        return False
    pieces = Components.of((own.ink > 0.25).view(np.uint8))
    tallest = pieces.height.argmax()
    top, bottom = own.origin[1] + np.array([pieces.top, pieces.bottom])[:, tallest] / own.scale
    return bool(bottom - top > _LOWEST * core and top >= 1 and bottom <= len(line.region.image) - 1)


def _off_the_line(line: RegionAnalysis, core: float) -> list[Box]:
    """Above or below it, in any pen. What the image's edge cuts through is a neighbour's."""
    region, middle_at, reach = line.region, line.writing.middle_at, _OUT_OF_SIGHT * core
    height, width = region.image.shape
    middles = middle_at(np.array([0, width / 2, width]))
    if region.fractions or max(middles.max(), height - middles.min()) < reach + core:
        return []
    ink = to_ink(region.image) if region.shades is None else region.shades
    pieces = Components.of((ink > _FAINT).view(np.uint8))
    is_off = np.abs(pieces.centre_y - middle_at(pieces.centre_x)) > reach
    rims = pieces.left, pieces.top, width - pieces.right, height - pieces.bottom
    is_off &= np.all(rims, axis=0) & (pieces.height > _SMALL * core)
    if not is_off.any():
        return []
    # A rule, an underline or the corner of a frame hardly ever turns back.
    starts = cv2.subtract(pieces.mask, np.roll(pieces.mask, 1, axis=0))
    is_off &= (pieces.total(starts) > _TURNS * pieces.width) & (pieces.width > _SMALL * core / 2)
    if pieces.width[is_off].sum() > _FEW_CHARACTERS * core:  # if pale, it may be show-through
        is_off &= pieces.total(ink > _PALE) > 0
    words = pieces.clusters(is_off & (pieces.area > SLENDER * pieces.pen**2), _APART * core / 2, 0)
    return [region.in_input(pieces.box(word)) for word in words]
