"""Real letters, digits and words as glyphs."""

import string
from collections import defaultdict
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from htr.pixels.normalise import Writing
from htr.training.data.examples import Example
from htr.training.data.letter_cuts import CutExample
from htr.training.synthesis.glyphs.glyph import (
    CAPITAL_HEIGHT,
    SMALL_HEIGHT,
    Glyph,
    Stock,
    fitted,
    upright,
)
from htr.training.synthesis.pasting import scaled

# A glyph's top and bottom. Sizes are made alike, since only its size tells c from C.
_REACH = {
    character: reach
    for characters, reach in {
        string.digits + string.ascii_uppercase + "bdhklß?&": (-CAPITAL_HEIGHT, 0),
        "acemnorsuvwxz": (-SMALL_HEIGHT, 0),
        "it": (-27, 0),
        "gpqy": (-SMALL_HEIGHT, 12),
        "j": (-26, 11),
        "f()/": (-31, 5),
    }.items()
    for character in characters
}
_MOST_OF_A_CHARACTER = 500
_LEANING_ONE_IN = 4  # of the photographed 1s keeps its own slant
_OVERHANG = 0.4  # core heights by which a letter's ink may pass its cuts
_FARTHEST = 2.0  # core heights from the middle; beyond that it belongs to another line


def photographed_glyphs(characters: Sequence[Example]) -> Stock:
    """From data sets with one character to an image."""
    stock: Stock = defaultdict(list)
    for example in characters:
        if example.text in _REACH:
            ink = example.writing.ink
            if example.text == "1" and len(stock["1"]) % _LEANING_ONE_IN:
                ink = _stood_up(ink)
            stock[example.text].append(fitted(ink, *_REACH[example.text]))
    return dict(stock)


def _stood_up(stroke: np.ndarray) -> np.ndarray:
    """In most hands a 1 leans as the other characters do, and only a slash leans more."""
    moments = cv2.moments(stroke)
    return upright(stroke, -moments["mu11"] / moments["mu02"]) if moments["mu02"] else stroke


def cut_glyphs(examples: Sequence[CutExample]) -> Stock:
    """The characters that stand free of their neighbours, and that the network is sure of."""
    stock: Stock = defaultdict(list)
    for cut in examples:
        wanted = [
            place
            for place, character in enumerate(cut.example.text)
            if character in _REACH
            and cut.sure[place]
            and len(stock[character]) < _MOST_OF_A_CHARACTER
        ]
        for character, ink in _free_standing(cut, wanted) if wanted else ():
            stock[character].append(fitted(ink, *_REACH[character]))
    return {character: glyphs for character, glyphs in stock.items() if glyphs}


def word_glyph(writing: Writing) -> Glyph:
    """A whole word, to stand among drawn symbols."""
    shape = writing.geometry
    factor = 0.9 * SMALL_HEIGHT / shape.core
    ink = scaled(upright(writing.ink, shape.slant), factor, factor)
    inked = np.flatnonzero(ink.max(axis=0) > 0.2)
    ink = ink[:, inked[0] : inked[-1] + 1] if len(inked) else ink
    top = -factor * float(shape.middle.mean()) - SMALL_HEIGHT / 2
    return Glyph(np.pad(ink, 1), 0, top, ink.shape[1] + 3)


def _free_standing(cut: CutExample, places: list[int]) -> Iterator[tuple[str, np.ndarray]]:
    ink, shape = cut.example.writing.ink, cut.example.packed.geometry
    _, labels, stats, _ = cv2.connectedComponentsWithStats((ink > 0.3).view(np.uint8))
    rows, columns = np.nonzero(labels)
    owners, down = labels[rows, columns], rows - shape.middle[columns]
    across = columns + shape.slant * down
    for place in places:
        character, (left, right) = cut.example.text[place], cut.cuts[place : place + 2]
        inside = np.bincount(owners[(across >= left) & (across < right)], minlength=len(stats))
        parts = np.flatnonzero(2 * inside > stats[:, cv2.CC_STAT_AREA])
        most_parts = 1 if character.islower() and character not in "ijtfkx" else 2
        if not 0 < len(parts) <= most_parts or inside[parts].sum() < 0.9 * inside.sum():
            continue
        own = np.isin(owners, parts)
        top, bottom = _REACH[character]
        height, width = np.ptp(down[own]), np.ptp(across[own])
        if (
            max(left - across[own].min(), across[own].max() - right) < _OVERHANG * shape.core
            and np.abs(down[own]).max() < _FARTHEST * shape.core
            and 0.55 < height / shape.core * SMALL_HEIGHT / (bottom - top) < 1.6
            and 8 < height > width / 2
        ):
            box = np.s_[
                max(rows[own].min() - 1, 0) : rows[own].max() + 2,
                max(columns[own].min() - 1, 0) : columns[own].max() + 2,
            ]
            mask = cv2.dilate(np.isin(labels[box], parts).view(np.uint8), np.ones((3, 3), np.uint8))
            yield character, upright(ink[box] * mask, shape.slant)
