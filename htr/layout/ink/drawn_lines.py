"""Part words from a long drawn line that touches them, such as a brace, a loop or an arrow.

As one piece of ink they would be kept or dropped together.
"""

import numpy as np

from htr.pixels.components import Components, grow

_LONGEST_STROKE = 5.0  # core heights: no part of a letter is taller


def parted_from_drawn_lines(
    ink: Components, is_writing: np.ndarray, on_a_band: np.ndarray, core: float
) -> tuple[Components, np.ndarray]:
    """The ink with a cut around each such word, and flags on the pieces that are left of the lines.

    `is_writing` and `on_a_band` are the line finder's verdicts on `ink.points`.
    """
    rows, columns, piece = ink.points
    untouched = ink, np.zeros(len(ink), bool)
    doubted = (ink.height > _LONGEST_STROKE * core)[piece] & ~is_writing
    doubted_rows = np.unique(piece[doubted] * len(ink.mask) + rows[doubted]) // len(ink.mask)
    is_tangled = np.bincount(doubted_rows, minlength=len(ink)) > _LONGEST_STROKE * core
    if not is_tangled.any():
        return untouched
    written, mask = is_tangled[piece] & is_writing, np.zeros_like(ink.mask)
    mask[rows[written], columns[written]] = 1
    parts = Components.of(mask)
    words = parts.select(np.bincount(parts.points[2], on_a_band[written], len(parts)) > 0)
    if not words.any():
        return untouched
    lines = ink.select(np.bincount(piece, words[rows, columns]) > 0) - words
    parted = Components.of(ink.mask - (lines & grow(words, 1)))
    return parted, parted.total(lines) > 0
