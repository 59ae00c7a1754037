"""What the rest of a page leads one to expect in a stretch of a line."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from htr.ctc.frames import Frames
from htr.decoding.lexicon import is_letter
from htr.recognition.analysis import Columns
from htr.recognition.model import Scores
from htr.text.scripts import DIGIT_KINDS, digit_counts

_RULED_OUT = -30.0  # log probability
_LIKE_A_STROKE, _AS_READ = "1Il|/\\!()[]{},'", 0.05


class Number(NamedTuple):
    """The stretch holds a number in these digits."""

    columns: Columns
    digits: str
    barred: str = ""  # marks that it does not hold
    or_letters: bool = False  # it may also be no number at all

    def read_in(self, scores: Scores) -> Scores:
        """With only this in the stretch. Where no digit shows, a mark such as ! may be one."""
        text, alphabet = scores.between(*self.columns).text, scores.frames.alphabet
        marks = alphabet if any(map(str.isdigit, text)) else " .," if len(text) > 1 else " "
        kept = {*self.digits, *(c for c in marks if not (is_letter(c) or c.isdigit()))}
        if self.or_letters:
            kept |= {label for label in alphabet if not label.isdigit()}
        return _without(scores, self.columns, "".join(set(alphabet) - kept) + self.barred)


class Letter(NamedTuple):
    """The stretch holds a letter, though it looks more like a digit."""

    columns: Columns

    def read_in(self, scores: Scores) -> Scores:
        others = (label for label in scores.frames.alphabet if not is_letter(label))
        return _without(scores, self.columns, "".join(others).replace(" ", ""))


class Stroke(NamedTuple):
    """The stretch holds one straight stroke, which our CRNN has read as this label."""

    columns: Columns
    label: str
    as_one: float = 0.5  # the chance that it is a 1, before the other words are asked

    def read_in(self, scores: Scores) -> Scores:
        """A 1 and an I share nearly all that speaks for any stroke."""
        alphabet, chances = scores.frames.alphabet, np.exp(scores.frames.log_probs)
        is_alike = np.array([*(label in _LIKE_A_STROKE + self.label for label in alphabet), False])
        taken = (1 - _AS_READ) * chances * np.outer(_inside(scores, self.columns), is_alike)
        chances -= taken
        for label, share in (("1", self.as_one), ("I", 1 - self.as_one)):
            chances[:, alphabet.index(label)] += share * taken.sum(axis=1)
        return replace(scores, frames=Frames(np.log(chances), alphabet))


class Initial(NamedTuple):
    """The case of the stretch's first letter leans one way. Which letter it is does not change."""

    columns: Columns
    lean: float = 0.0  # added to the log odds of a capital

    def odds_in(self, scores: Scores) -> float:
        """The log odds of a capital, as the network has them."""
        frames, capitals, small = self._place_in(scores)
        chances = np.exp(scores.frames.log_probs[frames]).sum(axis=0)
        return math.log((chances[capitals].sum() + 1e-9) / (chances[small].sum() + 1e-9))

    def read_in(self, scores: Scores) -> Scores:
        frames, capitals, small = self._place_in(scores)
        log_probs = scores.frames.log_probs.copy()
        upper, lower = np.ix_(frames, capitals), np.ix_(frames, small)
        either = np.logaddexp(log_probs[upper], log_probs[lower])
        odds = log_probs[upper] - log_probs[lower] + self.lean
        log_probs[upper] = either - np.logaddexp(0, -odds)
        log_probs[lower] = either - np.logaddexp(0, odds)
        return replace(scores, frames=Frames(log_probs, scores.frames.alphabet))

    def _place_in(self, scores: Scores) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The frames up to the second letter, and the labels of the letters in each case."""
        alphabet, frames = scores.frames.alphabet, np.flatnonzero(_inside(scores, self.columns))
        starts = [
            start
            for word in scores.path
            for label, start in zip(word.text, word.starts, strict=True)
            if is_letter(label) and start in frames
        ]
        if len(starts) > 1:
            frames = frames[2 * frames < starts[0] + starts[1] + 1]
        cased = [label for label in alphabet if label.isupper() and label.lower() in alphabet]
        capitals = np.array([alphabet.index(label) for label in cased], int)
        return frames, capitals, np.array([alphabet.index(label.lower()) for label in cased], int)


class Spelled(NamedTuple):
    """The stretch holds just this one word."""

    columns: Columns
    text: str

    def read_in(self, scores: Scores) -> Scores:
        """Unchanged if there are too few frames for it."""
        log_probs, alphabet = scores.frames.log_probs.copy(), scores.frames.alphabet
        is_no_space = log_probs.argmax(axis=1) != alphabet.index(" ")
        own = np.flatnonzero(_inside(scores, self.columns) & is_no_space)
        word = Frames(log_probs[own], alphabet)
        if not len(own) or word.log_likelihood(self.text) == -math.inf:
            return scores
        labels = np.full(len(own), len(alphabet))
        for label, (start, stop) in zip(self.text, word.spans(self.text), strict=True):
            labels[start:stop] = alphabet.index(label)
        log_probs[own] = _RULED_OUT
        log_probs[own, labels] = 0
        return replace(scores, frames=Frames(log_probs, alphabet))


Expected = Number | Letter | Stroke | Initial | Spelled


def overlaps(one: Expected, columns: Columns) -> bool:
    return columns[0] < one.columns[1] and one.columns[0] < columns[1]


def as_expected(scores: Scores, stretches: Iterable[Expected]) -> Scores:
    for stretch in stretches:
        scores = stretch.read_in(scores)
    return scores


def usual_digits(text: str) -> str:
    """The kind of which the text has more."""
    return DIGIT_KINDS[np.argmax(digit_counts(text))]


def _inside(scores: Scores, columns: Columns) -> np.ndarray:
    return (scores.frame_x >= columns[0]) & (scores.frame_x < columns[1])


def _without(scores: Scores, columns: Columns, labels: str) -> Scores:
    inside, frames = _inside(scores, columns)[:, None], scores.frames
    log_probs = np.where(inside, scores.without(labels).frames.log_probs, frames.log_probs)
    return replace(scores, frames=Frames(log_probs, frames.alphabet))
