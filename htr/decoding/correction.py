"""Dictionary correction by edit distance, checked against the frames."""

import re
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from htr.ctc.frames import Frames, Hypothesis, shares
from htr.decoding.language_model import LanguageModel
from htr.decoding.lexicon import WORD, Lexicon

_MOST_CANDIDATES = 30


def correct(
    scores: np.ndarray, alphabet: str, text: str, model: LanguageModel, after: str = ""
) -> list[Hypothesis]:
    """Replace unknown words by near ones where frames and model together like the text better.

    Case and punctuation stay, and so do words that touch a digit. The other hypotheses are the
    changes that were turned down. Confidence is the text's share among them.
    """
    frames = Frames.from_scores(scores, alphabet)
    model = model.opened  # correction never forces a word

    def scored(candidate: str) -> Hypothesis:
        language = model.score(frames, candidate, after)
        return Hypothesis(
            candidate, 0.0, frames.log_likelihood(candidate), language, frames, candidate
        )

    best = scored(text)
    rivals: list[Hypothesis] = []
    for word in reversed(list(WORD.finditer(text))):  # from the end, so that places stay valid
        if not is_correctable(word, model.lexicon):
            continue
        head, tail = best.text[: word.start()], best.text[word.end() :]
        near = [_cased_like(word[0], key) for key in _near(word[0], model.lexicon)]
        ranked = sorted([best, *(scored(head + n + tail) for n in near)], key=lambda h: -h.score)
        best = ranked[0]
        rivals += ranked[1:]
    found = [best, *sorted((h for h in rivals if h.score > -np.inf), key=lambda h: -h.score)]
    if best.score > -np.inf:
        for hypothesis, share in zip(found, shares([h.score for h in found]), strict=True):
            hypothesis.confidence = share
    return found


def is_correctable(word: re.Match[str], lexicon: Lexicon) -> bool:
    beside = word.string[max(word.start() - 1, 0) : word.end() + 1]
    return len(word[0]) > 1 and not any(map(str.isdigit, beside)) and lexicon.find(word[0]) < 0


def near_words(text: str, words: Collection[str]) -> list[str]:
    """The text, with each of its words in turn replaced by a like one of these."""
    from rapidfuzz import process
    from rapidfuzz.distance import Levenshtein

    return [
        text[: word.start()] + _cased_like(word[0], like) + text[word.end() :]
        for word in (WORD.finditer(text) if words else ())
        for like, _, _ in process.extract(
            word[0].lower(),
            sorted(words),
            scorer=Levenshtein.distance,
            score_cutoff=(len(word[0]) + 1) // 3,
        )
    ]


@lru_cache(maxsize=16)  # both networks and both passes ask about the same word
def _near(word: str, lexicon: Lexicon) -> list[str]:
    from rapidfuzz import process
    from rapidfuzz.distance import Levenshtein

    key, reach = lexicon.key(word), 1 if len(word) <= 3 else 2
    keys = {number: lexicon.keys[number] for number in lexicon.maybe_within(key, reach).tolist()}
    matches = process.extract(
        key, keys, scorer=Levenshtein.distance, score_cutoff=reach, limit=None
    )
    sums = lexicon.tables.word_sums
    matches.sort(key=lambda match: (match[1], sums[match[2]] - sums[match[2] + 1]))
    return [match[0] for match in matches[:_MOST_CANDIDATES]]


def _cased_like(word: str, key: str) -> str:
    if word.isupper():
        return key.upper()
    return key.capitalize() if word[0].isupper() else key
