"""Dictionary words, Hindi ones too, put together from the syllables of real Devanagari words.

A syllable that no real word has is made from a plainer one, by drawing the signs that it lacks.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from htr.pixels.normalise import Writing
from htr.text.devanagari import DRAWN_REPH, NUKTA, VIRAMA, syllables
from htr.training.data.examples import Source
from htr.training.synthesis.devanagari.signs import (
    HANG_FROM_MIDDLE,
    LETTER_HEIGHT,
    STEM_SIGNS,
    SignPen,
)
from htr.training.synthesis.devanagari.syllable_cuts import Syllable
from htr.training.synthesis.pasting import Piece, labelled, paste, scaled
from htr.training.synthesis.pen import with_pen
from htr.training.synthesis.texts.devanagari import devanagari_word

_FEWEST_KINDS = 30
_FEWEST_OF_A_KIND = 3  # or one wrong label would be repeated without end
_CHOICES = 5  # of which the one with the nearest pen is taken
_REDRAWN = 0.25  # how often signs are drawn though the stock has the whole syllable
_ON_A_STEM = {sign: "ा" + top for sign, top in STEM_SIGNS.items() if top}
_DOTS = "ंँ" + NUKTA
_DRAWN = _DOTS + "ुूृेैॅ" + DRAWN_REPH
_REPH = re.compile(f"^र{VIRAMA}(.+)")


def spliced_syllables(real: Sequence[Syllable]) -> Source | None:
    """None if there are too few kinds of syllable. A word goes without those that are missing."""
    found = defaultdict(list)
    for syllable in real:
        found[syllable.text].append(syllable)
    stock = {text: own for text, own in found.items() if len(own) >= _FEWEST_OF_A_KIND}
    if len(stock) < _FEWEST_KINDS:
        return None

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        chosen: list[tuple[Syllable, str]] = []
        text = ""
        for wanted in syllables(devanagari_word(rng)):
            if not (ways := [way for way in _ways(wanted) if way[0] in stock]):
                continue
            plain, signs = ways[-1 if rng.random() < _REDRAWN else 0]
            choices = [stock[plain][n] for n in rng.integers(len(stock[plain]), size=_CHOICES)]
            pen = (chosen[0][0] if chosen else choices[0]).pen
            chosen.append((min(choices, key=lambda one: abs(math.log(one.pen / pen))), signs))
            text += wanted
        return labelled(_joined(chosen, rng), text) if chosen else None

    return draw


def _ways(syllable: str) -> list[tuple[str, str]]:
    """Plainer and plainer syllables, each with the signs that would have to be drawn on it."""
    whole = _REPH.sub(rf"\1{DRAWN_REPH}", syllable)
    ways = []
    for text, drawn in (
        (syllable, ""),
        (syllable, _DOTS),
        (whole, _DOTS + DRAWN_REPH),
        ("".join(_ON_A_STEM.get(label, label) for label in whole), _DRAWN),
    ):
        signs = "".join(label for label in text if label in drawn)
        ways.append(("".join(label for label in text if label not in drawn), signs))
    return ways


def _joined(chosen: list[tuple[Syllable, str]], rng: np.random.Generator) -> np.ndarray:
    pieces, x, pen = list[Piece](), 0.0, SignPen(rng)
    for syllable, signs in chosen:
        across = math.exp(rng.normal(0, 0.1))
        left = x - across * syllable.start
        pieces.append((scaled(syllable.ink, across, 1), left, -syllable.header))
        for lines, sign_x, y in _signs_on(syllable, signs, pen, rng):
            ink = with_pen(lines, float(np.clip(0.8 * syllable.pen, 1.4, 3)))
            pieces.append((ink, left + across * sign_x - 4, y - 4))
        x += across * (syllable.stop - syllable.start) - 0.5
    return paste(pieces)


def _signs_on(
    syllable: Syllable, signs: str, pen: SignPen, rng: np.random.Generator
) -> list[Piece]:
    """As centre lines, in the syllable's columns and in rows from its header."""
    body = syllable.ink[syllable.header + 4 : syllable.header + LETTER_HEIGHT + 4] > 0.4
    if not signs or not body.any():
        return []
    left, right = np.flatnonzero(body.any(axis=0))[[0, -1]].tolist()
    bottom = 4 + float(np.flatnonzero(body.any(axis=1))[-1])
    stem = right - (0.42 * (right - left) if syllable.text[-1] in HANG_FROM_MIDDLE else 1)
    is_topped = any(label in "िीेैोौॅ" for label in syllable.text + signs)
    pieces = []
    for sign in signs:
        if sign == NUKTA:
            letter = left + 8 * ("ि" in syllable.text)
            pieces += pen.nukta(letter + rng.uniform(0, 10), bottom)
        else:
            aside = is_topped and sign in "ंँ" + DRAWN_REPH
            drawn = pen.attached(sign, stem + (rng.uniform(2, 8) if aside else 0), bottom)
            lift = syllable.pen * (sign in _DOTS)  # clear of a broad header
            pieces += [(lines, x, y - lift) for lines, x, y in drawn]
    return pieces
