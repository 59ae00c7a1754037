"""Decide what a run trains on, and in which shares, from the data that it was given."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from htr.datasets.sample import Sample
from htr.decoding.lexicon import WORD
from htr.text.devanagari import CONSONANTS, NASALS, VIRAMA, syllables
from htr.text.scripts import DEVANAGARI, Script
from htr.text.transliteration import TRANSLITERATIONS
from htr.training.data.examples import Example, Source, drawn_from
from htr.training.data.letter_cuts import CutExample
from htr.training.synthesis.crossing_out import wholly_marked
from htr.training.synthesis.devanagari.added_dots import with_nasal_dot
from htr.training.synthesis.devanagari.letters import Font, real_letters
from htr.training.synthesis.devanagari.words import Stock, composed_words
from htr.training.synthesis.fonts import find_fonts
from htr.training.synthesis.glyphs.real import cut_glyphs, photographed_glyphs
from htr.training.synthesis.latin import writing as latin
from htr.training.synthesis.latin.excerpts import excerpts
from htr.training.synthesis.latin.forms import prompted
from htr.training.synthesis.latin.splicing import spliced_words
from htr.training.synthesis.phrases import real_phrases, shuffled_phrases
from htr.training.synthesis.texts.devanagari import (
    devanagari_entry,
    devanagari_item,
    devanagari_line,
    devanagari_word,
    sum_among_words,
)
from htr.training.synthesis.texts.english import (
    few_figures,
    latin_text,
    note_with,
    number,
    with_look_alike_pair,
    with_superscript,
)
from htr.training.synthesis.texts.notes import round_figures, shorthand
from htr.training.synthesis.texts.patterns import Random, Texts

_FEWEST_WORDS_FOR_PHRASES = 20


@dataclass(frozen=True)
class Ingredient:
    name: str
    source: Source
    share: float  # of the samples drawn, before the shares are scaled to sum to 1
    poor_paper: float = 0.15  # how often it gets rules, neighbours and noise


def is_character_set(samples: list[Sample]) -> bool:
    """Whether it holds only single digits or letters, to compose text from."""
    return all(
        text in TRANSLITERATIONS or (len(text) == 1 and text.isascii() and text.isalnum())
        for text in (sample.text for sample in samples)
    )


def is_syllable_set(samples: list[Sample]) -> bool:
    """Whether it holds only single Devanagari syllables or digits, to compose text from."""
    texts = {sample.text.rstrip(NASALS + VIRAMA) for sample in samples}
    return all(syllables(text) == [text] or text in TRANSLITERATIONS for text in texts)


def mixture_for(
    script: Script,
    words: list[Example],
    characters: list[Example],
    fonts: Path | None,
    skip: Callable[[str], None],
    spliced: Source | None = None,
    texts: Texts | None = None,
    cut: Sequence[CutExample] = (),
) -> list[Ingredient]:
    """`texts` gives what the fonts write, in place of the script's usual text.

    `cut` are Latin examples whose letters have been found.
    """
    if script is DEVANAGARI:
        mixture = _devanagari_mixture(words, characters, fonts, texts, skip)
    else:
        mixture = _latin_mixture(words, characters, cut, fonts, texts or latin_text, skip)
    if spliced:
        mixture.append(Ingredient("spliced", spliced, 0.2, 0.2))
    return mixture


def _devanagari_mixture(
    real: list[Example],
    characters: list[Example],
    fonts: Path | None,
    texts: Texts | None,
    skip: Callable[[str], None],
) -> list[Ingredient]:
    mixture = []
    if real:
        mixture.append(Ingredient("real", drawn_from(real), 0.16, 0.25))
        if texts is None:  # the script detector has no use for these
            mixture.append(Ingredient("dotted", with_nasal_dot(drawn_from(real)), 0.08))
            mixture.append(Ingredient("real, crossed out", wholly_marked(drawn_from(real)), 0.03))
    if characters:
        mixture.append(Ingredient("characters", drawn_from(characters), 0.04))
    words = _words_by_writer(real)
    if characters or fonts:
        found = find_fonts(fonts, CONSONANTS, skip) if fonts else {}
        stock = Stock([Font(*font) for font in found.items()], real_letters(characters))
        mixture.append(
            Ingredient("composed", composed_words(stock, texts or devanagari_word), 0.33, 0.3)
        )
        if texts is None:
            lines = composed_words(stock, devanagari_line, crossed_out=0.15)
            mixture.append(Ingredient("lines", lines, 0.24, 0.25))
            mixture.append(Ingredient("sums", composed_words(stock, sum_among_words), 0.08, 0.25))
            entries = composed_words(stock, devanagari_entry)
            mixture.append(Ingredient("entries", entries, 0.15, 0.25))
            items = composed_words(stock, devanagari_item)
            mixture.append(Ingredient("crossed out", wholly_marked(items), 0.035))
    if words:
        mixture.append(Ingredient("shuffled phrases", shuffled_phrases(words), 0.05))
    return mixture


def _latin_mixture(
    real: list[Example],
    characters: list[Example],
    cut: Sequence[CutExample],
    fonts: Path | None,
    texts: Texts,
    skip: Callable[[str], None],
) -> list[Ingredient]:
    glyphs = cut_glyphs(cut)
    for character, photographed in photographed_glyphs(characters).items():
        glyphs[character] = glyphs.get(character, []) + photographed
    writers = _words_by_writer(real)
    real_text = drawn_from(real) if real else None
    font_text = latin.font_text(fonts, glyphs, skip, texts) if fonts else None
    answers = [font_text] * 3 + ([real_text] if real_text else []) if font_text else []

    def of_glyphs(texts: Texts) -> Source | None:
        return latin.glyph_text(glyphs, texts) if glyphs else None

    def among_words(notes: Callable[[Texts, Random], str]) -> Source | None:
        return latin.words_among_symbols(writers, glyphs, notes) if writers else None

    parts: list[tuple[str, Source | None, float, float]] = [
        ("real", real_text, 0.56, 0.28),
        ("excerpts", excerpts(cut), 0.2, 0.3),
        ("crossed out", excerpts(cut, marked=True), 0.035, 0.25),
        ("phrases", real_phrases(real), 0.04, 0.15),
        ("shuffled phrases", shuffled_phrases(writers) if writers else None, 0.01, 0.15),
        ("spliced", spliced_words(cut), 0.1, 0.25),
        ("glyphs", latin.glyph_text(glyphs, texts) if real or glyphs else None, 0.15, 0.3),
        ("numbers", of_glyphs(number), 0.02, 0.3),
        ("superscripts", of_glyphs(with_superscript), 0.025, 0.3),
        (
            "crossed-out numbers",
            latin.marked_text(glyphs, few_figures) if glyphs else None,
            0.015,
            0.25,
        ),
        ("symbols", among_words(note_with), 0.06, 0.3),
        ("shorthand", among_words(shorthand), 0.06, 0.25),
        ("round figures", among_words(round_figures), 0.05, 0.25),
        ("look-alike pairs", of_glyphs(with_look_alike_pair), 0.035, 0.25),
        ("fonts", font_text, 0.22, 0.35),
        ("forms", prompted(answers) if answers else None, 0.035, 0.4),
    ]
    return [Ingredient(name, source, *shares) for name, source, *shares in parts if source]


def without_surplus(examples: list[Example]) -> list[Example]:
    """Whole lines, `the` and other very common words are drawn half as often as the rest."""
    counts = Counter(example.text for example in examples)
    return [
        replace(e, weight=2 * e.weight) if counts[e.text] < 300 and len(e.text) < 25 else e
        for e in examples
    ]


def _words_by_writer(examples: list[Example]) -> list[Source]:
    writers = defaultdict(list)
    for example in examples:
        if WORD.fullmatch(example.text) or example.text.isdigit():
            writers[example.writer].append(replace(example, weight=1.0))
    return [
        drawn_from(words) for words in writers.values() if len(words) >= _FEWEST_WORDS_FOR_PHRASES
    ]
