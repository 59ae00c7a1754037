"""French, German and Spanish words that hold a letter which English lacks."""

from functools import cache

import numpy as np

from htr.text.scripts import LATIN
from htr.training.synthesis.texts.patterns import Random, pick

_WRAPPERS = ["{}"] * 30 + ["¿{}?", "¡{}!", "« {} »", "l'{}", "{},", "{}."]


@cache
def _words_by_letter() -> tuple[list[list[str]], np.ndarray]:
    import wordfreq

    groups: dict[str, list[str]] = {}
    for language in ("fr", "de", "es"):
        for word in wordfreq.top_n_list(language, 20_000):
            if language == "de":  # the list spells every ß as ss
                word = word.replace("oss", "oß").replace("eiss", "eiß").replace("rass", "raß")
            if word.isalpha() and set(word) <= set(LATIN.alphabet):
                for letter in sorted(set(word)):
                    if not letter.isascii():
                        groups.setdefault(letter, []).append(word)
    weights = np.array([len(words) for words in groups.values()]) ** 0.45  # rare letters too
    return list(groups.values()), weights / weights.sum()


def accented_word(rng: Random) -> str:
    groups, shares = _words_by_letter()
    word = pick(groups[rng.choice(len(groups), p=shares)], rng)
    return pick(_WRAPPERS, rng).format(pick([word, word.capitalize(), word.upper()], rng))
