"""Decide what a run trains on, and in which shares, from the data that it was given."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from htr.datasets.sample import Sample
from htr.decoding.lexicon import WORD
from htr.text.devanagari import CONSONANTS
from htr.text.scripts import DEVANAGARI, Script
from htr.text.transliteration import TRANSLITERATIONS
from htr.training.examples import Example, Source, drawn_from
from htr.training.synthesis import latin
from htr.training.synthesis.devanagari import Stock, composed_words
from htr.training.synthesis.devanagari_letters import Font, real_letters
from htr.training.synthesis.devanagari_text import devanagari_word
from htr.training.synthesis.english_text import Texts, english_text
from htr.training.synthesis.fonts import find_fonts
from htr.training.synthesis.forms import prompted
from htr.training.synthesis.phrases import real_phrases, shuffled_phrases

_FEWEST_WORDS_FOR_PHRASES = 20
_DIGITS = frozenset("0123456789")


@dataclass(frozen=True)
class Ingredient:
    name: str
    source: Source
    share: float  # of the samples drawn, before the shares are scaled to sum to 1
    poor_paper: float = 0.15  # how often it gets rules, neighbours and noise


def is_character_set(samples: list[Sample]) -> bool:
    """Whether it holds only single digits or Devanagari letters, to compose text from."""
    return all(sample.text in TRANSLITERATIONS or sample.text in _DIGITS for sample in samples)


def mixture_for(
    script: Script,
    words: list[Example],
    characters: list[Example],
    fonts: Path | None,
    skip: Callable[[str], None],
    spliced: Source | None = None,
    texts: Texts | None = None,
) -> list[Ingredient]:
    """`texts` gives what the fonts write, in place of the script's usual text."""
    if script is DEVANAGARI:
        mixture = _devanagari_mixture(words, characters, fonts, texts or devanagari_word, skip)
    else:
        mixture = _latin_mixture(words, characters, fonts, texts or english_text, skip)
    if spliced:
        mixture.append(Ingredient("spliced", spliced, 0.17, 0.25))
    return mixture


def _devanagari_mixture(
    real: list[Example],
    characters: list[Example],
    fonts: Path | None,
    texts: Texts,
    skip: Callable[[str], None],
) -> list[Ingredient]:
    mixture = []
    if real:
        mixture.append(Ingredient("real", drawn_from(real), 0.2, 0.25))
    if characters:
        mixture.append(Ingredient("characters", drawn_from(characters), 0.03))
    words = _words_by_writer(real)
    if characters or fonts:
        typefaces = [Font(path) for path in find_fonts(fonts, CONSONANTS, skip)] if fonts else []
        composed = composed_words(Stock(typefaces, real_letters(characters)), texts)
        mixture.append(Ingredient("composed", composed, 0.54, 0.3))
        words += [composed] * max(2 * len(words), 1)
    if words:
        mixture.append(Ingredient("shuffled phrases", shuffled_phrases(words), 0.06))
    return mixture


def _latin_mixture(
    real: list[Example],
    characters: list[Example],
    fonts: Path | None,
    texts: Texts,
    skip: Callable[[str], None],
) -> list[Ingredient]:
    digits = [example for example in characters if example.text in _DIGITS]
    glyphs = latin.digit_glyphs(digits)
    mixture = []
    if real:
        mixture.append(Ingredient("real", drawn_from(_without_surplus(real)), 0.56, 0.28))
    if phrases := real_phrases(real):
        mixture.append(Ingredient("phrases", phrases, 0.09))
    if writers := _words_by_writer(real):
        mixture.append(Ingredient("shuffled phrases", shuffled_phrases(writers), 0.025))
    if digits:
        mixture.append(Ingredient("numbers", latin.composed_numbers(glyphs), 0.02, 0.3))
    if fonts:
        font_text = latin.font_text(fonts, glyphs, skip, texts)
        mixture.append(Ingredient("fonts", font_text, 0.33, 0.35))
        answers = [font_text] * 3 + ([drawn_from(real)] if real else [])
        mixture.append(Ingredient("forms", prompted(answers), 0.035, 0.4))
    return mixture


def _without_surplus(examples: list[Example]) -> list[Example]:
    """Draw `the` and other very common words half as often, by listing the rest twice."""
    counts: dict[str, int] = defaultdict(int)
    for example in examples:
        counts[example.text] += 1
    return examples + [e for e in examples if counts[e.text] < 300 and len(e.text) < 25]


def _words_by_writer(examples: list[Example]) -> list[Source]:
    writers = defaultdict(list)
    for example in examples:
        if WORD.fullmatch(example.text) or example.text.isdigit():
            writers[example.writer].append(example)
    return [
        drawn_from(words) for words in writers.values() if len(words) >= _FEWEST_WORDS_FOR_PHRASES
    ]
