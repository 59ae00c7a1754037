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
        number = scores.without("".join(set(alphabet) - kept) + self.barred).frames.log_probs
        inside = (scores.frame_x >= self.columns[0]) & (scores.frame_x < self.columns[1])
        log_probs = np.where(inside[:, None], number, scores.frames.log_probs)
        return replace(scores, frames=Frames(log_probs, alphabet))


class Spelled(NamedTuple):
    """The stretch holds just this one word."""

    columns: Columns
    text: str

    def read_in(self, scores: Scores) -> Scores:
        """Unchanged if there are too few frames for it."""
        log_probs, alphabet = scores.frames.log_probs.copy(), scores.frames.alphabet
        inside = (scores.frame_x >= self.columns[0]) & (scores.frame_x < self.columns[1])
        own = np.flatnonzero(inside & (log_probs.argmax(axis=1) != alphabet.index(" ")))
        word = Frames(log_probs[own], alphabet)
        if not len(own) or word.log_likelihood(self.text) == -math.inf:
            return scores
        labels = np.full(len(own), len(alphabet))
        for label, (start, stop) in zip(self.text, word.spans(self.text), strict=True):
            labels[start:stop] = alphabet.index(label)
        log_probs[own] = _RULED_OUT
        log_probs[own, labels] = 0
        return replace(scores, frames=Frames(log_probs, alphabet))


Expected = Number | Spelled


def as_expected(scores: Scores, stretches: Iterable[Expected]) -> Scores:
    for stretch in stretches:
        scores = stretch.read_in(scores)
    return scores


def usual_digits(text: str) -> str:
    """The kind of which the text has more."""
    return DIGIT_KINDS[np.argmax(digit_counts(text))]
