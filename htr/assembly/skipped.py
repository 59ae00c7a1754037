"""A last check of a read line: a character that stands by itself must be in some word."""

from collections.abc import Sequence

import numpy as np

from htr.document import Box
from htr.pixels.components import Components
from htr.pixels.gaps import LEAST_GAP, ink_runs, out_of_reach
from htr.pixels.normalise import between_columns
from htr.reading.line_reading import WordReading
from htr.recognition.analysis import Columns, RegionAnalysis

_APART, _LOWEST, _WIDEST = 0.75, 1.1, 2.5  # core heights


def skipped_characters(line: RegionAnalysis, words: Sequence[WordReading]) -> list[Box]:
    """The boxes of those that the network or the decoder left out."""
    ink, core = ink_runs(line.writing, _APART), line.writing.geometry.core / line.writing.scale
    if len(ink) < 2 or not words or line.scores is None:
        return []
    labels = np.array([*((word.left, word.right) for word in words), *line.scores.struck])
    is_skipped = out_of_reach(ink, labels.tolist(), LEAST_GAP * core)
    # A label can fire far from its ink, so each word also accounts for the ink nearest to it.
    is_skipped[np.maximum(ink[:, 0] - labels[:, 1:], labels[:, :1] - ink[:, 1]).argmin(axis=1)] = 0
    stretches = [(left - 1, right + 2) for left, right in ink[is_skipped].tolist()]
    return [line.region.box_of(*one) for one in stretches if _is_a_character(line, one, core)]


def _is_a_character(line: RegionAnalysis, columns: Columns, core: float) -> bool:
    """Specks and marks are lower. The wall of a form's field runs out of the image."""
    own = between_columns(line.writing, columns)
    if own is None or columns[1] - columns[0] > _WIDEST * core:
        return False
    pieces = Components.of((own.ink > 0.25).view(np.uint8))
    tallest = pieces.height.argmax()
    top, bottom = own.origin[1] + np.array([pieces.top, pieces.bottom])[:, tallest] / own.scale
    return bool(bottom - top > _LOWEST * core and top >= 1 and bottom <= len(line.region.image) - 1)
