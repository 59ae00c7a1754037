"""Learn how a page's writer shapes each letter, from a first reading of that page.

The dictionary puts many misread letters right. Where the same shape stands in a word that the
dictionary cannot decide, those letters then speak for their label.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from htr.ctc.frames import Frames
from htr.recognition.model import Scores

# These five were chosen on validation pages and on the even rows of the page sets.
_ALIKE, _SPREAD = 0.6, 0.08  # the cosine at which an example counts once, and that of a factor e
_STRENGTH = 2.5
_ALREADY_KNOWN = 0.6  # how much of a label's votes is taken off where the network foresaw them
_NEIGHBOURS = 0.3  # the weight of the frames on both sides in a frame's shape

_LEAST_INK = 0.005  # the probability of a label, below which a frame is left as it is
_OWN_FRAMES = 3  # an example so near is the same letter, and cannot vouch for itself
_REACH = 1000  # characters before and after a line; it keeps a long page's cost in proportion


class _Examples(NamedTuple):
    """The characters of a first reading, each at its strongest frame."""

    frames: np.ndarray  # [characters]
    shapes: np.ndarray  # [characters, channels]
    read: np.ndarray  # [characters, labels]: 1 for the label that it was read as
    foreseen: np.ndarray  # [characters, labels]: what the network alone took it for


def adapted(lines: Sequence[Scores], texts: Sequence[str]) -> list[Scores]:
    """`lines` are one CRNN's scores, with its features, and `texts` their first reading."""
    if not any(map(str.strip, texts)):
        return list(lines)
    each = [_examples(line, text) for line, text in zip(lines, texts, strict=True)]
    every = _Examples(*map(np.concatenate, zip(*each, strict=True)))
    usual = every.shapes.mean(axis=0)
    shapes = _unit(every.shapes - usual)
    spans = pairwise(accumulate((len(examples.frames) for examples in each), initial=0))
    results = []
    for line, (start, stop) in zip(lines, spans, strict=True):
        log_probs, labels = line.frames.log_probs.copy(), _ink_labels(line.frames)
        inked = np.flatnonzero(np.exp(log_probs[:, labels]).sum(axis=1) > _LEAST_INK)
        first = max(start - _REACH, 0)
        near = slice(first, stop + _REACH)
        # [inked frames, examples]
        votes = np.exp((_unit(_shapes(line)[inked] - usual) @ shapes[near].T - _ALIKE) / _SPREAD)
        is_other = np.abs(inked[:, None] - every.frames[start:stop]) > _OWN_FRAMES
        votes[:, start - first : stop - first] *= is_other
        read, foreseen = (np.log1p(votes @ table[near]) for table in (every.read, every.foreseen))
        log_probs[np.ix_(inked, labels)] += _STRENGTH * (read - _ALREADY_KNOWN * foreseen)
        results.append(replace(line, frames=Frames.from_scores(log_probs, line.frames.alphabet)))
    return results


def _examples(line: Scores, text: str) -> _Examples:
    frames, labels = line.frames, _ink_labels(line.frames)
    spans = frames.spans(text) if text else []
    written = [
        (frames.alphabet.index(character), *span)
        for character, span in zip(text, spans, strict=True)
        if character != " "
    ]
    peaks = np.array([a + frames.log_probs[a:b, label].argmax() for label, a, b in written], int)
    read = np.array([label for label, _, _ in written], int)[:, None] == labels
    foreseen = np.exp(frames.log_probs[np.ix_(peaks, labels)])
    foreseen /= foreseen.sum(axis=1, keepdims=True)
    return _Examples(peaks, _shapes(line)[peaks], read.astype("f4"), foreseen.astype("f4"))


def _ink_labels(frames: Frames) -> np.ndarray:
    return np.array([column for column, label in enumerate(frames.alphabet) if label != " "])


def _shapes(line: Scores) -> np.ndarray:
    assert line.features is not None
    padded = np.pad(line.features, ((1, 1), (0, 0)), "edge")
    return np.asarray(line.features + _NEIGHBOURS * (padded[:-2] + padded[2:]))


def _unit(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-6))
