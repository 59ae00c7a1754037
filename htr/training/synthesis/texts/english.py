"""Random English text of the kinds that prose lacks: capitals, names, numbers, codes, addresses."""

import string
from functools import cache

import numpy as np

from htr.training.synthesis.texts.accented import accented_word
from htr.training.synthesis.texts.notes import (
    figures_to_correct,
    note_or_code,
    raised_text,
    shorthand,
    sum_or_item,
)
from htr.training.synthesis.texts.patterns import Random, Texts, fill_digits, pick

_MONTHS = ["January", "February", "March", "April", "May", "June", "July", "August", "September",
           "October", "November", "December"]  # fmt: skip
_STREETS = ["St", "St.", "Street", "Road", "Rd", "Ave", "Avenue", "Lane", "Drive"]
_TITLES = ["Mr.", "Mrs.", "Ms", "Dr.", "Dr", "Prof.", "St.", "Rev.", "A.", "A.", "A. A.", "A.A."]
_NUMBERS = ["9", "9", "19", "19", "199", "1999", "99999", "1,999", "1.9", "19.99", "0.99", "1/1",
            "999-9999", "999 999 9999", "1:99", "19-19", "1999999"]  # fmt: skip
_CODES = ["$1.99", "$19.99", "$199", "$1,999", "19%", "#199", "(999) 999-9999", "+19 999 9999",
          "A9", "AA9 9AA", "A-199", "AA1999", "9A", "1+1=19", "1 x 1", "19 - 1 = 1", "199mg",
          "19kg", "1st", "19th", "1:99 pm", "1am", "No. 19", "A.A.", "1.", "1)", "x = 1",
          "AAA"]  # fmt: skip
_LOOK_ALIKE_PAIRS = ["gg", "gg", "gy", "ll", "ll", "li", "il", "lo", "oo", "ss", "zz", "bb"]
_ENDINGS = [*".,.,.,!?:;", ".,"]
_WRAPPERS = [
    '"{}"',
    "'{}'",
    "({})",
    "[{}]",
    "{{{}}}",
    "<{}>",
    "*{}",
    "- {}",
    "#{}",
    "{}'s",
    "{}...",
]


@cache
def _vocabulary() -> tuple[list[str], np.ndarray]:
    import wordfreq

    words = [
        word for word in wordfreq.top_n_list("en", 60_000) if word.isascii() and word[0].isalpha()
    ]
    # Flatter than real text: real samples already teach the commonest words.
    weights = np.cumsum((np.arange(len(words)) + 30.0) ** -0.75)
    return words, weights / weights[-1]


def word(rng: Random) -> str:
    words, cumulative = _vocabulary()
    return words[int(np.searchsorted(cumulative, rng.random()))]


def name(rng: Random) -> str:
    """Two halves of words: it can be pronounced, but is in no dictionary."""
    first, second = word(rng), word(rng)
    rare = pick("zzxjqkv", rng) + pick("aeiou", rng) if rng.random() < 0.3 else ""
    parts = [first[: rng.integers(2, 5)], second[-rng.integers(2, 5) :]]
    parts.insert(int(rng.integers(3)), rare)
    return "".join(parts).capitalize()


def with_look_alike_pair(rng: Random) -> str:
    """A word with two letters that could be a round number's digits, as gg could be 99."""
    text = pick(_words_with(pick(_LOOK_ALIKE_PAIRS, rng)), rng)
    return text.capitalize() if rng.random() < 0.4 else text


@cache
def _words_with(pair: str) -> list[str]:
    return [text for text in _vocabulary()[0] if pair in text and text.isalpha()]


def date(rng: Random) -> str:
    day, month, year = rng.integers((1, 1, 1900), (32, 13, 2050))
    forms = [f"{day}/{month}/{year}", f"{day:02}/{month:02}/{year % 100:02}", f"{month}/{day}",
             f"{day:02}.{month:02}.{year}", f"{year}-{month:02}-{day:02}", f"{year}"]  # fmt: skip
    return pick(forms, rng)


def number(rng: Random) -> str:
    """Digits with nothing but . , / : - and spaces among them."""
    return date(rng) if rng.random() < 0.25 else fill_digits(pick(_NUMBERS, rng), rng)


def _prose_word(rng: Random) -> str:
    text = word(rng).capitalize() if rng.random() < 0.25 else word(rng)
    if rng.random() < 0.07:
        text = pick(_WRAPPERS, rng).format(text)
    return text + pick(_ENDINGS, rng) if rng.random() < 0.18 else text


def prompt(rng: Random) -> str:
    """What stands before a form's field."""
    text = (word if rng.random() < 0.6 else name)(rng)[:8]
    return (text.upper() if rng.random() < 0.7 else text.capitalize()) + pick([":", " :"], rng)


def _person(rng: Random) -> str:
    """No dictionary helps with an initial, so the network must know a lone capital by its shape."""
    surname = pick(["", "", "", "", "Mc", "O'"], rng) + name(rng)
    return f"{fill_digits(pick(_TITLES, rng), rng)} {surname}"


def _special(rng: Random) -> str:
    kind = rng.integers(7)
    if kind == 0:
        return f"{rng.integers(1, 999)} {name(rng)} {pick(_STREETS, rng)}"
    if kind == 1:
        return pick([f"{word(rng)}@{word(rng)}.com", f"www.{word(rng)}.org"], rng)
    if kind == 2:
        return f"{rng.integers(1, 32)} {pick(_MONTHS, rng)} {rng.integers(1900, 2050)}"
    if kind == 3:
        return word(rng) + pick(["-", "/", " & ", " + ", "_", " = ", " - ", " > "], rng) + word(rng)
    if kind == 4:
        return "".join(pick(string.printable[:94], rng) for _ in range(rng.integers(2, 7)))
    return pick(string.ascii_letters + string.printable[:94], rng)


def _short_word(rng: Random) -> str:
    return min(word(rng), word(rng), key=len)


def _phrase(rng: Random) -> str:
    parts = [_short_word, _short_word, _short_word, _prose_word, _prose_word, _person]
    words = [parts[rng.integers(len(parts))](rng) for _ in range(rng.integers(2, 5))]
    text = " ".join(words)
    return pick(_WRAPPERS[:3], rng).format(text) if rng.random() < 0.15 else text


def note_with(words: Texts, rng: Random) -> str:
    return note_or_code(words, date, rng)


def with_superscript(rng: Random) -> str:
    return raised_text(_short_word, rng)


def with_signs(rng: Random) -> str:
    return sum_or_item(_short_word, rng)


def in_shorthand(rng: Random) -> str:
    return shorthand(_short_word, rng)


def few_figures(rng: Random) -> str:
    return figures_to_correct(_short_word, date, rng)


def latin_text(rng: Random) -> str:
    """English, notes, shorthand and code, text in capitals, and words of other languages."""
    kind = rng.random()
    if kind < 0.25:
        note = note_with(_short_word, rng)
        return note.upper() if kind < 0.04 else note
    if kind < 0.42:
        return _phrase(rng).upper() if kind < 0.38 else _phrase(rng)
    if kind < 0.51:
        return accented_word(rng)
    return in_shorthand(rng) if kind < 0.59 else english_text(rng)


def english_text(rng: Random) -> str:
    kind = rng.random()
    if kind < 0.06:  # a prompt that is written by hand is read, unlike a printed one
        answer = (name if rng.random() < 0.7 else number)(rng)
        return f"{prompt(rng).replace(' ', '')} {pick([answer, answer.upper()], rng)}"
    if kind < 0.32:
        return _prose_word(rng)
    if kind < 0.44:
        parts = [_prose_word, _prose_word, _prose_word, _prose_word, name, number]
        return " ".join(parts[rng.integers(len(parts))](rng) for _ in range(rng.integers(2, 4)))
    if kind < 0.64:
        count = 1 if rng.random() < 0.75 else 2
        return " ".join(
            (name if rng.random() < 0.5 else _prose_word)(rng) for _ in range(count)
        ).upper()
    if kind < 0.75:
        return (name if rng.random() < 0.75 else _person)(rng)
    if kind < 0.78:
        return number(rng)
    if kind < 0.86:
        return fill_digits(pick(_CODES, rng), rng)
    return _special(rng)
