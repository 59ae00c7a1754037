"""Hold a decoder to the ink that the frames show, or to the characters that the user allows."""

import math
from collections.abc import Collection
from functools import lru_cache
from itertools import groupby

import numpy as np

from htr.ctc.frames import Frames
from htr.ctc.path import path_words
from htr.decoding.lexicon import fold, is_letter
from htr.text.scripts import digit_counts

_CLEAR = math.log(0.7)
_SIGNS = frozenset("/&+=@#%*.°")  # a bracket or an exclamation mark may well be a letter
# In log probability. Half of it is more than a language model gains by dropping, since beside a
# second opinion these frames count half.
_PRICE_OF_DROPPING = 12.0
_UNSEEN, _PRICE_OF_INVENTING = math.log(0.1), 3.0  # a space; times its shortfall in log probability
_VISARGA = "\u0903"
# What a network reads, what else that shape may be, and how much less likely in log probability.
_LOOK_ALIKES = ((":", _VISARGA, 1), (_VISARGA, ":", 1), ("|", "1", 1.5), ("।", "1", 1.5))
_MARK_AS_BLANK = 0.05  # so a ruled-out / gives way to a likely 1, and to nothing otherwise


def with_look_alikes(frames: Frames) -> Frames:
    """Leaves the choice between labels of one shape to the language model."""
    log_probs, alphabet = frames.log_probs.copy(), frames.alphabet
    shown = (alphabet[label] for label in log_probs.argmax(axis=1) if label < len(alphabet))
    western, devanagari = digit_counts("".join(shown))
    for read, other, price in _LOOK_ALIKES:
        if read in alphabet and other in alphabet and not (other == "1" and devanagari > western):
            shared = frames.log_probs[:, alphabet.index(read)] - price
            column = alphabet.index(other)
            log_probs[:, column] = np.logaddexp(log_probs[:, column], shared)
    return Frames(log_probs, alphabet)


def keeping_ink(frames: Frames) -> Frames:
    """Makes it dear to drop a clear mark, digit or whole word, or to read a clear sign as a letter.

    Every word and mark costs a language model something, so left alone it would rather delete.
    It would also cut a word that it lacks into two that it has, so an unseen space is dear too.
    """
    log_probs = frames.log_probs.copy()
    empty = [-1]
    if (space := frames.alphabet.find(" ")) >= 0:
        empty.append(space)
        log_probs[:, space] += _PRICE_OF_INVENTING * np.minimum(log_probs[:, space] - _UNSEEN, 0)
    inked = np.log1p(-np.minimum(np.exp(log_probs[:, empty]).sum(axis=1), 1 - 1e-12))
    path = log_probs.argmax(axis=1)
    for word in path_words(frames):
        kept = {word.start + int(inked[word.start : word.stop].argmax())}
        for label, run in groupby(range(word.start, word.stop), key=path.__getitem__):
            if label < len(frames.alphabet) and _is_mark(frames.alphabet[label]):
                kept.add(max(run, key=inked.__getitem__))
        for frame in kept:
            if inked[frame] > _CLEAR:
                log_probs[frame, empty] -= _PRICE_OF_DROPPING
    letters, signs = _letters_and_signs(frames.alphabet)
    is_sign = (frames.log_probs[:, signs] > _CLEAR).any(axis=1)
    log_probs[np.ix_(np.flatnonzero(is_sign), letters)] -= _PRICE_OF_DROPPING
    return Frames(log_probs, frames.alphabet)


@lru_cache(maxsize=16)
def _letters_and_signs(alphabet: str) -> tuple[np.ndarray, np.ndarray]:
    """Their columns."""
    letters = np.flatnonzero(list(map(is_letter, alphabet)))
    return letters, np.flatnonzero([label in _SIGNS for label in alphabet])


def _is_mark(label: str) -> bool:
    return label == _VISARGA or not is_letter(label)


def restricted(frames: Frames, allowed: Collection[str]) -> Frames:
    """The frames over the allowed labels alone.

    A letter that is ruled out counts for the same letter in another case or with another accent.
    If there is none, the allowed labels share in it, so an O can become a 0. They do not share
    in a mark: the decimal point of an amount is not a digit.
    """
    alphabet = "".join(label for label in frames.alphabet if label in allowed)
    chances = np.exp(frames.log_probs)
    kept = chances[:, [*map(frames.alphabet.index, alphabet), -1]]
    homeless = np.zeros(len(chances))
    for column, label in enumerate(frames.alphabet):
        if label in allowed:
            continue
        if kin := [place for place, other in enumerate(alphabet) if fold(other) == fold(label)]:
            kept[:, kin[0]] += chances[:, column]
        elif is_letter(label) or label.isdigit():
            homeless += chances[:, column]
        else:
            kept[:, -1] += _MARK_AS_BLANK * chances[:, column]
    if heirs := [place for place, label in enumerate(alphabet) if label != " "]:
        shares = kept[:, heirs] / kept[:, heirs].sum(axis=1, keepdims=True)
        kept[:, heirs] += homeless[:, None] * shares
    return Frames.from_scores(np.log(kept), alphabet)
