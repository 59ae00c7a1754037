"""A lexicon, with how much its opinion counts against the network's."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from htr.ctc.frames import Frames, labels_of
from htr.decoding import language_state
from htr.decoding.language_state import (
    COMMA,
    DIGIT,
    LOWER,
    MARK,
    NO_CONTEXT,
    SPACE,
    STOP,
    UPPER,
    Context,
    Rules,
)
from htr.decoding.lexicon import USUALLY_CAPITAL, Lexicon, is_letter
from htr.errors import OptionError

MODES = {
    "words": language_state.WORDS,
    "ngrams": language_state.NGRAMS,
    "forecast": language_state.FORECAST,
    "sample": language_state.SAMPLE,
}
_SPOKEN = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_MARK_PROBABILITIES = {" ": 1.0, ".,।": 0.05, "\"'-": 0.01, "?!:;()/$£€₹&": 0.003}
_UNLISTED = 1e-3
_FOREIGN_ACCENT = 0.15  # on a letter that the dictionary has only without it
_RARE_MARK, FIRST_DIGIT = 0.0003, 0.002
_NUMBER_MARKS, _IN_NUMBER = ".,:/-%", 0.1  # as likely as a digit, or 3/4 would be read as 314
_DANDA_AFTER_A_DIGIT = 0.001  # a sentence ends in a verb, so that stroke is mostly a 1
_IN_CODE, _NEVER = 0.005, 1e-30  # for a letter beside a digit
# Or `2nd` would be read as `and`. Single letters are left out, since a g is so like a 9.
_ORDINALS = "st nd rd th"
UNITS = "am pm kg gm mg ml cm mm km ft lb lbs oz min mins hr hrs yr yrs tsp tbsp doz pcs"


@dataclass(frozen=True)
class Weights:
    language: float = 1.0  # the power to which the model's probabilities are raised
    bonus: float = 0.0  # added to the log score for each character
    unknown: float = 0.0  # the probability of a word outside the lexicon; 0 forbids them
    marks: float = 0.0  # the least probability of any digit or mark
    capitals: float = 1.0  # how far a word's usual case counts
    punctuation: float = 1.0  # how far the marks that usually follow it count
    letters: float = 0.0  # the least probability of a letter as a word of its own
    names: float = USUALLY_CAPITAL  # the share of unknown words with a capital inside a sentence


@dataclass(frozen=True, eq=False)
class LanguageModel:
    lexicon: Lexicon
    weights: Weights = Weights()
    _rules: dict[tuple[str, str], Rules] = field(default_factory=dict, init=False, repr=False)

    @property
    def closed(self) -> bool:
        return self.weights.unknown == 0

    @cached_property
    def opened(self) -> "LanguageModel":
        """This model, with unknown words unlikely where they were forbidden."""
        if not self.closed:
            return self
        return LanguageModel(self.lexicon, replace(self.weights, unknown=_UNLISTED))

    def rules(self, alphabet: str, mode: str = "forecast") -> Rules:
        if mode not in MODES:
            raise OptionError(f"word beam mode cannot be {mode!r}: choose from {', '.join(MODES)}")
        if (alphabet, mode) not in self._rules:
            keys = [self.lexicon.key(label) for label in alphabet]
            has_case = alphabet != alphabet.lower()
            self._rules[alphabet, mode] = Rules(
                MODES[mode],
                float(self.weights.language),
                0.0 if mode == "words" else float(self.weights.bonus),
                float(self.weights.unknown),
                float(self.weights.capitals),
                float(self.weights.punctuation),
                float(self.weights.letters),
                float(self.weights.names),
                np.array([self.lexicon.symbols.find(key) for key in keys], np.int64),
                np.array([_kind(label, has_case) for label in alphabet], np.int64),
                np.log([self._probability(label, in_number=False) for label in alphabet]),
                np.log([self._probability(label, in_number=True) for label in alphabet]),
                np.array([*map(self.lexicon.find, f"{_ORDINALS} {UNITS}".split())], np.int64),
                np.array([self._spoken(label, mode) for label in alphabet], np.int64),
            )
        return self._rules[alphabet, mode]

    def score(self, frames: Frames, text: str, after: str = "") -> float:
        """What the model adds to the log score of `text`, when it follows the words `after`."""
        labels = frames.labels(text)
        if labels is None:
            return -math.inf
        rules, context = self.rules(frames.alphabet), self.context(frames, after)
        return language_state.walk(self.lexicon.tables, rules, labels, context)[0]

    def context(self, frames: Frames, after: str) -> Context:
        return _context(self, frames.alphabet, after)

    def _spoken(self, label: str, mode: str) -> int:
        is_known = label in "123456789" and mode != "words" and not self.closed
        return self.lexicon.find(_SPOKEN[int(label) - 1]) if is_known else -1

    def _probability(self, label: str, in_number: bool) -> float:
        if is_letter(label) and in_number:
            return _IN_CODE if label.isascii() else _NEVER
        if is_letter(label):  # the dictionary prices the letter itself
            return 1.0 if self.lexicon.key(label) == label.lower() else _FOREIGN_ACCENT
        if in_number and (label.isdigit() or label in _NUMBER_MARKS):
            return _IN_NUMBER
        if in_number and label == "।":
            return _DANDA_AFTER_A_DIGIT
        rare = FIRST_DIGIT if label.isdigit() else _RARE_MARK
        usual = next((p for marks, p in _MARK_PROBABILITIES.items() if label in marks), rare)
        return max(usual, self.weights.marks)


@lru_cache(maxsize=4)
def _context(model: LanguageModel, alphabet: str, after: str) -> Context:
    labels = labels_of(after, alphabet) if after and not model.closed else None
    if labels is None:
        return model.lexicon.find(after.rpartition(" ")[2]), NO_CONTEXT[1]
    return language_state.walk(model.lexicon.tables, model.rules(alphabet), labels, NO_CONTEXT)[1]


def _kind(label: str, has_case: bool) -> int:
    if is_letter(label):
        return UPPER if label.isupper() else LOWER
    if label in ".?!" and has_case:
        return STOP
    return DIGIT if label.isdigit() else {" ": SPACE, ",": COMMA}.get(label, MARK)
