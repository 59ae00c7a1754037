"""Tell writing from the long lines that were drawn near it: braces, loops, arrows and blanks."""

import numpy as np

from htr.layout.ink.mapped_ink import TALLEST_LETTER
from htr.pixels.components import Components, grow


def parted_from_drawn_lines(
    ink: Components, is_writing: np.ndarray, on_a_band: np.ndarray, core: float
) -> tuple[Components, np.ndarray]:
    """The ink with a cut around each such word, and flags on the pieces that are left of the lines.

    As one piece of ink, a word and a line that touches it would be kept or dropped together.
    `is_writing` and `on_a_band` are the line finder's verdicts on `ink.points`.
    """
    rows, columns, piece = ink.points
    untouched = ink, np.zeros(len(ink), bool)
    doubted = (ink.height > TALLEST_LETTER * core)[piece] & ~is_writing
    doubted_rows = np.unique(piece[doubted] * len(ink.mask) + rows[doubted]) // len(ink.mask)
    is_tangled = np.bincount(doubted_rows, minlength=len(ink)) > TALLEST_LETTER * core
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


def is_scrap_of_a_line(
    ink: Components, ruled: np.ndarray, unruled: np.ndarray, core: float
) -> np.ndarray:
    """Flags on the pieces that erasing left of a wobbly line, which would pass for dashes.

    Such a line is as dark as the pen and has nothing tall on it. Both arrays are darkness.
    A comma or a full stop may stand on it too, but is not flat.
    """
    pen = np.median(unruled[ink.points[:2]])
    is_erased = (ruled > pen / 2) & (unruled <= pen / 2)
    if not is_erased.any():
        return np.zeros(len(ink), bool)
    whole = Components.of((ruled > pen / 2).view(np.uint8))
    has_letters = whole.total(ink.select(ink.height > core)) > 0
    lines = whole.select((whole.total(is_erased) > whole.area / 2) & ~has_letters)
    return np.asarray((ink.total(grow(lines, 1)) > ink.area / 2) & (ink.width > 1.5 * ink.height))
