"""Score layout's candidates by what a glance of the recogniser makes of them."""

import math
from collections.abc import Callable

import numpy as np

from htr.decoding.lexicon import WORD, is_letter
from htr.dictionaries import built_in_lexicon
from htr.layout.crops.prompts import STAND_IN
from htr.orientation import Judges, Legibility
from htr.recognition.model import Scores
from htr.text.devanagari import has_devanagari
from htr.text.fractions import is_fraction
from htr.text.scripts import DEVANAGARI

Glance = Callable[[list[np.ndarray]], list[Scores | None]]  # None for a blank crop

_ALL_KNOWN = 0.15  # what a crop gains in legibility if it holds only known words
_SHORTEST_WORD, _RAREST_WORD = 3, 1e-6  # junk spells shorter or rarer ones by chance
_LIKE_DOTS = "oO0०cC1iIl"  # what a quote, or a ring or dash over an i, reads as


def legibility_by(glance: Glance) -> Legibility:
    return _by(glance, _legibility)


def judges_by(glance: Glance, english_glance: Glance, latin_language: str) -> Judges:
    def only(fits: Callable[[str], bool]) -> Legibility:
        return _by(glance, lambda scores: scores.legibility * fits(scores.text))

    def as_words(scores: Scores) -> float:
        return _legibility(scores) + _ALL_KNOWN * _known_share(scores.text, latin_language)

    return Judges(
        as_character=only(_is_no_dot),
        as_figures=only(_is_figures),
        as_fraction=only(is_fraction),
        as_latin=only(lambda text: not has_devanagari(text)),
        as_letters=only(lambda text: sum(map(is_letter, text)) > 1 and _is_no_dot(text)),
        as_number=only(lambda text: text.isdecimal() and text != "1"),  # any stroke may read as 1
        as_prompt=_by(english_glance, lambda scores: len(scores.text) <= len(STAND_IN) + 1),
        as_words=_by(glance, as_words),
        as_writing=only(lambda text: any(map(str.isalnum, text)) and len(text) > 1),
    )


def _by(glance: Glance, score: Callable[[Scores], float]) -> Legibility:
    return lambda crops: [score(scores) if scores else 0.0 for scores in glance(crops)]


def _legibility(scores: Scores) -> float:
    """What is all crossed out cannot be judged."""
    return math.nan if scores.struck and len(scores.text) < 3 else scores.legibility


def _is_no_dot(text: str) -> bool:
    return any(character.isalnum() and character not in _LIKE_DOTS for character in text)


def _is_figures(text: str) -> bool:
    """A 1 may read as a stroke of any kind, and a times sign as a letter."""
    return sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))


def _known_share(text: str, latin_language: str) -> float:
    if not (words := [word for word in WORD.findall(text) if len(word) >= _SHORTEST_WORD]):
        return 0.0
    lexicon = built_in_lexicon(DEVANAGARI.languages if has_devanagari(text) else (latin_language,))
    known = sum(len(word) for word in words if lexicon.probability(word) > _RAREST_WORD)
    return known / len(text.replace(" ", ""))
