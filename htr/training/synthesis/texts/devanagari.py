"""Random Nepali and Hindi text."""

from functools import cache

import numpy as np

from htr.dictionaries.counts import hindi_words, nepali_words
from htr.text.devanagari import CONSONANTS, DIGITS, NUKTA, VIRAMA, VOWEL_SIGNS, VOWELS
from htr.training.synthesis.texts.english import number
from htr.training.synthesis.texts.patterns import pick

_TO_DEVANAGARI_DIGITS = str.maketrans("0123456789:", DIGITS + ".")


@cache
def _vocabulary() -> tuple[list[str], np.ndarray]:
    words: list[str] = []
    weights = []
    # The unflattened part brings short words, whose signs outweigh their letters.
    hindi, nepali = hindi_words(), nepali_words()
    for counts, flattening, share in ((hindi, 0.55, 0.42), (hindi, 1, 0.16), (nepali, 0.8, 0.42)):
        flat = np.array(list(counts.values())) ** flattening
        words += counts
        weights.append(flat / flat.sum() * share)
    return words, np.cumsum(np.concatenate(weights))


def _made_up_syllable(rng: np.random.Generator) -> str:
    """Every letter and sign equally often, since the dictionaries have too few of some."""
    if rng.random() < 0.15:
        return pick([*VOWELS, "ॐ", "ऽ"], rng)
    base = pick([*CONSONANTS, "क्ष", "त्र", "ज्ञ", "श्र", *(c + NUKTA for c in "कखजडढफ")], rng)
    if rng.random() < 0.12:
        base = pick(CONSONANTS + "रररर", rng) + VIRAMA + base
    return (
        base
        + pick([*VOWEL_SIGNS.replace("ॅ", ""), "", "", ""], rng)
        + pick(["ँ", "ं", "ः", *[""] * 12], rng)
    )


def devanagari_word(rng: np.random.Generator) -> str:
    kind = rng.random()
    if kind < 0.035:
        digits = number(rng).replace(" ", "")
        return digits.translate(_TO_DEVANAGARI_DIGITS) if kind < 0.027 else digits.replace(":", ".")
    if kind < 0.047:
        return pick("।।।।।।,?-", rng)
    if kind < 0.11:
        return "".join(_made_up_syllable(rng) for _ in range(rng.integers(1, 4)))
    words, cumulative = _vocabulary()
    word = words[min(int(np.searchsorted(cumulative, rng.random())), len(words) - 1)]
    return word + pick("।।।।।,,,-?!॥", rng) if rng.random() < 0.05 else word
