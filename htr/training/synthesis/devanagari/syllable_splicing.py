"""Dictionary words, Hindi ones too, put together from the syllables of real Devanagari words."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from htr.pixels.normalise import Writing
from htr.text.devanagari import syllables
from htr.training.data.examples import Source
from htr.training.synthesis.devanagari.syllable_cuts import Syllable
from htr.training.synthesis.pasting import labelled, paste, scaled
from htr.training.synthesis.texts.devanagari import devanagari_word

_FEWEST_KINDS = 30
_FEWEST_OF_A_KIND = 3  # or one wrong label would be repeated without end
_CHOICES = 5  # of which the one with the nearest pen is taken


def spliced_syllables(real: Sequence[Syllable]) -> Source | None:
    """None if there are too few kinds of syllable. A word goes without those that are missing."""
    found = defaultdict(list)
    for syllable in real:
        found[syllable.text].append(syllable)
    stock = {text: own for text, own in found.items() if len(own) >= _FEWEST_OF_A_KIND}
    if len(stock) < _FEWEST_KINDS:
        return None

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        chosen: list[Syllable] = []
        for own in filter(None, map(stock.get, syllables(devanagari_word(rng)))):
            choices = [own[place] for place in rng.integers(len(own), size=_CHOICES)]
            pen = (chosen or choices)[0].pen
            chosen.append(min(choices, key=lambda one: abs(math.log(one.pen / pen))))
        return _joined(chosen, rng) if chosen else None

    return draw


def _joined(chosen: list[Syllable], rng: np.random.Generator) -> tuple[Writing, str] | None:
    pieces, x = [], 0.0
    for syllable in chosen:
        across = math.exp(rng.normal(0, 0.1))
        pieces.append(
            (scaled(syllable.ink, across, 1), x - across * syllable.start, -syllable.header)
        )
        x += across * (syllable.stop - syllable.start) - 0.5
    return labelled(paste(pieces), "".join(syllable.text for syllable in chosen))
