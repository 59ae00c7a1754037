"""The built-in dictionaries, and language models made from them and the user's own words."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache, reduce

from htr.decoding import LanguageModel, Lexicon, Weights, build_lexicon
from htr.decoding.lexicon import count_corpus, lexicon_from_counts
from htr.dictionaries import counts
from htr.dictionaries.sphinx import read_trigrams, trigram_file
from htr.dictionaries.storage import cached_lexicon
from htr.text.scripts import DEVANAGARI, LATIN, Script

Pairs = Mapping[tuple[str, str], float]

# Chosen on the validation sets, and on the even rows of everyday pages and notes.
WEIGHTS = {"latin": Weights(0.6, 1.4, 0.02, names=0.6), "devanagari": Weights(0.55, 1.5, 0.05)}
_NOT_PROSE = Weights(0.4, 0.6, 0.1, marks=0.03, capitals=0.0, punctuation=0.0)
_LONE_LETTER = 0.004
_CLOSED = Weights(1.0, 1.0, 0.0)


@lru_cache(maxsize=8)
def language_model(
    languages: tuple[str, ...], words: tuple[str, ...] | None = None, corpus: str = ""
) -> LanguageModel:
    """`words` replace the built-in dictionary and close it; `corpus` is mixed into it."""
    script = _script(languages)
    weights = WEIGHTS[script.name]
    if words is not None:
        return LanguageModel(build_lexicon(words, corpus, script), _CLOSED)
    if not corpus:
        return LanguageModel(built_in_lexicon(languages), weights)
    own_words, pairs = count_corpus(corpus)
    mixed = _lexicon(languages, _mix(_built_in_counts(languages), own_words), pairs)
    return LanguageModel(mixed, weights)


@lru_cache(maxsize=8)
def loosened(model: LanguageModel) -> LanguageModel:
    """For sums and code, where marks and unlisted words are common."""
    return LanguageModel(model.lexicon, _NOT_PROSE)


@lru_cache(maxsize=8)
def for_lone_letters(model: LanguageModel) -> LanguageModel:
    """By itself, as a grade or an answer, a Q is nearly as likely as the a of prose."""
    return LanguageModel(model.lexicon, replace(model.weights, letters=_LONE_LETTER))


@cache
def built_in_lexicon(languages: tuple[str, ...]) -> Lexicon:
    return cached_lexicon(
        "-".join(languages),
        lambda: _lexicon(languages, _built_in_counts(languages), {}),
    )


def _script(languages: tuple[str, ...]) -> Script:
    return LATIN if languages[0] in LATIN.languages else DEVANAGARI


def _lexicon(languages: tuple[str, ...], words: Mapping[str, float], pairs: Pairs) -> Lexicon:
    """In English an accent is the writer's choice, and in the other languages it is spelling."""
    script = _script(languages)
    if languages != ("en",):
        pairs = reduce(_joined, [*map(counts.stored_pairs, languages), pairs])
        return lexicon_from_counts(words, pairs, script, keep_accents=script is LATIN)
    trigrams = read_trigrams(path) if (path := trigram_file()) else None
    if not trigrams:
        pairs = _joined(counts.english_pairs(), pairs)
    capitals, endings = counts.english_capitals(), counts.english_endings()
    return lexicon_from_counts(words, pairs, script, False, trigrams, capitals, endings)


def _joined(general: Pairs, own: Pairs) -> Pairs:
    """After a word that has followers in both, the two weigh the same."""
    totals: list[defaultdict[str, float]] = [defaultdict(float), defaultdict(float)]
    for total, pairs in zip(totals, (general, own), strict=True):
        for (first, _), count in pairs.items():
            total[first.lower()] += count
    joined = dict(general)
    for pair, count in own.items():
        first = pair[0].lower()
        joined[pair] = joined.get(pair, 0.0) + count * max(totals[0][first] / totals[1][first], 1)
    return joined


def _built_in_counts(languages: tuple[str, ...]) -> dict[str, float]:
    first, *others = [counts.WORDS[lang]() for lang in languages]
    return _mix(first, others[0]) if others else first


def _mix(general: Mapping[str, float], own: Mapping[str, float]) -> dict[str, float]:
    """The two get equal shares of the probability, whatever their sizes."""
    mixed = dict(general)
    scale = sum(general.values()) / (sum(own.values()) or 1)
    for key, count in own.items():
        mixed[key] = mixed.get(key, 0.0) + scale * count
    return mixed
