"""Fill patterns such as `<word> = <number>` at random."""

import re
import string
from collections.abc import Callable, Mapping, Sequence

import numpy as np

Random = np.random.Generator
Texts = Callable[[Random], str]
Grammar = Mapping[str, Sequence[str] | Texts]

_SLOT = re.compile(r"<([a-zA-Z]+)>")
_DIGITS = {"9": string.digits, "1": string.digits[1:], "A": string.ascii_uppercase}


def pick(options: Sequence[str], rng: Random) -> str:
    return options[int(rng.integers(len(options)))]


def fill_digits(pattern: str, rng: Random) -> str:
    """9 becomes any digit, 1 a digit other than zero, and A a capital."""
    return "".join(pick(_DIGITS.get(character, character), rng) for character in pattern)


def digits(*patterns: str) -> Texts:
    return lambda rng: fill_digits(pick(patterns, rng), rng)


def expand(name: str, grammar: Grammar, rng: Random) -> str:
    """A rule is a function, or a list of patterns whose slots name other rules."""
    rule = grammar[name]
    if callable(rule):
        return rule(rng)
    return _SLOT.sub(lambda slot: expand(slot[1], grammar, rng), pick(rule, rng))
