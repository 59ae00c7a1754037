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
    is_tall = (ink.height > _LONGEST_STROKE * core)[piece]
    if np.count_nonzero(is_tall & ~is_writing) < _LONGEST_STROKE * core:
        return untouched

    def pieces_of(chosen: np.ndarray) -> Components:
        mask = np.zeros_like(ink.mask)
        mask[rows[chosen], columns[chosen]] = 1
        return Components.of(mask)

    def at_points(pieces: Components, flags: np.ndarray) -> np.ndarray:
        return np.asarray(pieces.select(flags)[rows, columns] > 0)

    doubted = pieces_of(is_tall & ~is_writing)
    is_drawn = at_points(doubted, doubted.height > _LONGEST_STROKE * core)
    in_tangle = np.isin(piece, piece[is_drawn])
    parts = pieces_of(in_tangle & is_writing)
    is_banded = np.bincount(parts.points[2], on_a_band[in_tangle & is_writing], len(parts)) > 0
    words = parts.select(is_banded)
    if not words.any():
        return untouched
    lines = ink.select(np.bincount(piece, words[rows, columns]) > 0) - words
    parted = Components.of(ink.mask - (lines & grow(words, 1)))
    return parted, parted.total(lines) > 0
