"""Which language a page is in, and whether a line is prose at all."""

import math
from collections.abc import Sequence

from htr.decoding.lexicon import WORD
from htr.dictionaries import built_in_lexicon
from htr.text.scripts import DEVANAGARI, LATIN

_UNLISTED = 1e-7
_FEWEST_LINES, _FEWEST_WORDS = 2, 8
# Mean log probabilities of a word. Above the first, no other dictionary need be loaded.
_PLAINLY_USUAL, _CLEAR_LEAD = -9.5, 1.5
_PROSE_MARKS = frozenset(".,;:!?'\"-«»¿¡।॥|")  # a bar may be any stroke
_MOST_SYMBOLS_IN_PROSE = 0.08  # of the characters


def latin_language(lines: Sequence[str], usual: str = "en") -> str:
    """The usual one, unless several lines are clearly in another."""
    words = [word for line in lines for word in WORD.findall(line) if len(word) > 1]
    if len(lines) < _FEWEST_LINES or len(words) < _FEWEST_WORDS or not is_prose(" ".join(lines)):
        return usual
    if (as_usual := _likelihood(usual, words)) > _PLAINLY_USUAL:
        return usual
    likelihood, lang = max((_likelihood(x, words), x) for x in LATIN.languages if x != usual)
    return lang if likelihood > as_usual + _CLEAR_LEAD else usual


def nepali_or_hindi(words: Sequence[str]) -> str:
    """The language whose dictionary makes the words likelier. They are in the network's order."""
    if not words:
        return DEVANAGARI.languages[0]
    keys = [word.strip("।,") for word in words]
    return max(DEVANAGARI.languages, key=lambda lang: _likelihood(lang, keys))


def is_prose(text: str) -> bool:
    """Sums and code are not. Digits do not count, since prose holds dates and amounts too."""
    characters = "".join(text.split())
    symbols = [c for c in WORD.sub("", characters) if not c.isdigit() and c not in _PROSE_MARKS]
    return len(symbols) < 2 or len(symbols) <= _MOST_SYMBOLS_IN_PROSE * len(characters)


def has_lone_letters(text: str) -> bool:
    """Whether it has letters, and each stands by itself."""
    return set(map(len, WORD.findall(text))) == {1}


def _likelihood(lang: str, words: Sequence[str]) -> float:
    lexicon = built_in_lexicon((lang,))
    return sum(math.log(lexicon.probability(word) + _UNLISTED) for word in words) / len(words)
