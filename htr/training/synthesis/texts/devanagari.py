"""Random Nepali and Hindi text."""

import heapq
from collections import defaultdict
from functools import cache
from itertools import pairwise

import numpy as np

from htr.dictionaries.counts import hindi_words, nepali_words
from htr.text.devanagari import (
    CONSONANTS,
    DIGITS,
    NUKTA,
    VIRAMA,
    VOWEL_SIGNS,
    VOWELS,
    to_drawn_order,
)
from htr.training.synthesis.texts.english import date, number
from htr.training.synthesis.texts.patterns import Grammar, digits, expand, fill_digits, pick

_TO_DEVANAGARI_DIGITS = str.maketrans("0123456789:", DIGITS + ".")
_NUMBERS = ("9", "19", "19", "199", "1999", "1999", "2099", "19.9", "1,999", "19%", "₹199",
            "₹19.99", "19-19", "1.", "(1)", "1)", "19:99", "9999999999", "9+9=19",
            "9", "19 + 19 = 19", "19 - 9 = 19", "199 + 19", "= 199", "199/-", "₹1999/-",
            "रु. 199", "रू. 19", "1/1", "19°", "19 × 9", "19 ÷ 1")  # fmt: skip
_MARKS = (*["{}।"] * 9, *["{},"] * 9, "{}-", "{}:", "{}:", "{};", "{}?", "{}!", "{}.", "{}...",
          "({})", "({})", "({})", "({}", "{})", '"{}"', "'{}'", '"{}', '{}"',
          "[{}]", "{} -", "{}:-", "{} →", "{} →", "{} =")  # fmt: skip
_BULLETS = ("•", "•", "•", "→", "→", "-", "*", "*", "1", "1.", "1)", "19", "(क)", "(ख)", "ग)", "घ.")
# Rows with no sign keep ४ and ८ from being read as the × and < that they resemble.
_SUMS: Grammar = {
    "sum": [*["<n> <op> <n> = <n>"] * 5, "<n> <op> <n> =", "<n> <op> <n>", "<op> <n>", "<op> <n>",
            "<n> <than> <n>", "<n> <than> <n>", "<n> <op> <n> <op> <n>", "(<n> <op> <n>) <op> <n>",
            "<n> <op> <n> <than> <n>", "<n>, <n>, <n>", "<long>", "<long>", "<long>", "<n>°"],
    "op": "×××÷÷++--*",
    "than": "<<>>=",
    "n": digits("9", "1", "1", "19", "19", "19", "199", "199", "1999", "1.9"),
    "long": digits("199", "1999", "19999", "199999", "1,99,999", "19,999", "199.99"),
}  # fmt: skip
# A 1 is a bare stroke like the danda, and 11 is like the double one. Only their place tells.
_ENTRIES: Grammar = {
    "entry": [*["<word> <figure>"] * 3, *["<word> <figure> <word>"] * 3, "<figure> <word>",
              "<figure> <word>", "<label> <word> <figure>", "<word> <sign> <figure>",
              "<word> <sign> <any>", "<word>: <any>", "<any> <word> <figure>", "<figure>",
              "<word> <any> <op> <any> = <any>", "<word> <verse>"],
    "verse": ["<word>॥", "<word>॥ <day>॥", "<n>", "11", "11 <word>"],
    "figure": ["<n>", "<n>", "<n>", "<n>", "<n>/-", "₹<any>", "रु. <any>", "<any>.<d>",
               "<any>.<d><d>", "<first>,<d><d><d>", "<first>,<d><d>,<d><d><d>", "<any>-<any>",
               "<first>:<d><d>", "<day>/<day>/20<d><d>", "<day>.<day>.<d><d>", "<n>,", "(<any>)",
               "<day>-<day>-<n>", "<any>%"],
    "n": ["<first><d>", "<first><d>", "<first><d><d>", "<first><d><d>", "<first><d><d><d>",
          "<first><d><d><d><d>", "11", "<first>11<d>"],
    "any": ["<n>", "<day>"],
    "day": ["<first>", "1<d>"],
    "label": ["<day>.", "<day>)"],
    "first": "1111223456789",
    "d": "0001111234556789",
    "sign": "-=→",
    "op": "+-×",
}  # fmt: skip
_RARE = 3e-4  # the share of words with a pair; a rarer pair is mostly a slip, and gets no more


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


@cache
def _rare_first() -> np.ndarray:
    """Weights under which each pair of neighbouring labels comes up more evenly than in text."""
    words, cumulative = _vocabulary()
    shares = np.diff(cumulative, prepend=0)
    pairs = [list(pairwise(to_drawn_order(word) + " ")) for word in words]
    totals: defaultdict[tuple[str, str], float] = defaultdict(float)
    for own, share in zip(pairs, shares, strict=True):
        for pair in own:
            totals[pair] += share
    rarest = np.array([min(map(totals.__getitem__, own)) for own in pairs])
    weights = np.cumsum(shares / (rarest + _RARE))
    return np.asarray(weights / weights[-1])


def _dictionary_word(rng: np.random.Generator) -> str:
    words, cumulative = _vocabulary()
    weights = _rare_first() if rng.random() < 0.3 else cumulative
    return words[min(int(np.searchsorted(weights, rng.random())), len(words) - 1)]


def _made_up_syllable(rng: np.random.Generator) -> str:
    """Every letter and sign equally often, since the dictionaries have too few of some."""
    if rng.random() < 0.15:
        return pick([*VOWELS, "ॐ", "ऽ"], rng)
    base = pick([*CONSONANTS, "क्ष", "त्र", "ज्ञ", "श्र", *(c + NUKTA for c in "कखजडढफ")], rng)
    if rng.random() < 0.12:
        base = pick(CONSONANTS + "रररर", rng) + VIRAMA + base
    return (
        pick(["र" + VIRAMA, *[""] * 11], rng)
        + base
        + pick([*VOWEL_SIGNS.replace("ॅ", ""), "", "", ""], rng)
        + pick(["ँ", "ं", "ः", *[""] * 12], rng)
    )


def devanagari_number(rng: np.random.Generator) -> str:
    return number(rng).replace(" ", "").translate(_TO_DEVANAGARI_DIGITS)


def devanagari_sum(rng: np.random.Generator, western: float = 0.3) -> str:
    """`western` is the share that has Western digits."""
    text = expand("sum", _SUMS, rng)
    text = text.replace(" ", "") if rng.random() < 0.35 and ", " not in text else text
    return text if rng.random() < western else text.translate(_TO_DEVANAGARI_DIGITS)


def sum_among_words(rng: np.random.Generator) -> str:
    words = [_dictionary_word(rng) for _ in range(rng.choice((0, 0, 1, 2)))]
    words.insert(rng.integers(len(words) + 1), devanagari_sum(rng))
    return " ".join(words)


def devanagari_entry(rng: np.random.Generator) -> str:
    """A line of a list or a bill. Real numbers have far more 1s and 0s than random ones."""
    text = expand("entry", {**_ENTRIES, "word": _dictionary_word}, rng)
    return text if rng.random() < 0.75 else text.translate(_TO_DEVANAGARI_DIGITS)


def devanagari_word(rng: np.random.Generator) -> str:
    kind = rng.random()
    if kind < 0.035:
        return devanagari_number(rng) if kind < 0.022 else number(rng).replace(" ", "")
    if kind < 0.047:
        return pick("।।।।।।,?-", rng)
    if kind < 0.11:
        return "".join(_made_up_syllable(rng) for _ in range(rng.integers(1, 4)))
    word = pick(_short_words(), rng) if kind < 0.2 else _dictionary_word(rng)
    # A word stands by itself, with its marks, where the rest of its line is in Latin script.
    return pick(_MARKS, rng).format(word) if rng.random() < 0.12 else word


def devanagari_item(rng: np.random.Generator) -> str:
    return " ".join(_dictionary_word(rng) for _ in range(rng.choice((1, 1, 2, 3))))


def devanagari_line(rng: np.random.Generator) -> str:
    """A few words, with the numbers and marks of a page. Their order means nothing."""
    text = fill_digits(pick(_BULLETS, rng), rng) + " " if rng.random() < 0.17 else ""
    text = "1 " if rng.random() < 0.02 else text  # a bare stroke that cannot be a danda
    for _ in range(rng.integers(2, 6)):
        if rng.random() < 0.13:
            word = date(rng) if rng.random() < 0.15 else fill_digits(pick(_NUMBERS, rng), rng)
            word = word.translate(_TO_DEVANAGARI_DIGITS) if rng.random() < 0.3 else word
        elif rng.random() < 0.3:
            word = pick(_short_words(), rng)
        else:
            word = _dictionary_word(rng)
        if rng.random() < 0.22:
            word = pick(_MARKS, rng).format(word)
        text += word + pick([*" " * 40, "-", "-", "/"] if word[-1] not in "।,.-" else " ", rng)
    return text[:-1]


@cache
def _short_words() -> list[str]:
    """The commonest words, many of which differ only by one sign or dot."""
    languages = (hindi_words(), nepali_words())
    return [
        word for counts in languages for word in heapq.nlargest(150, counts, counts.__getitem__)
    ]
