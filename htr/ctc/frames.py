"""A network's output, and a text read from it."""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from htr.ctc import forward
from htr.errors import OptionError

_LEAST_LOG_PROBABILITY = -200.0  # keeps every text possible, however unlikely


@dataclass(frozen=True)
class Frames:
    log_probs: np.ndarray  # float64 [frames, len(alphabet) + 1]
    alphabet: str

    @classmethod
    def from_scores(cls, scores: np.ndarray, alphabet: str) -> "Frames":
        scores = np.ascontiguousarray(scores, np.float64)
        if scores.ndim != 2 or scores.shape[1] != len(alphabet) + 1:
            raise OptionError(
                f"scores of shape {scores.shape} do not fit an alphabet of {len(alphabet)} "
                f"characters: they need {len(alphabet) + 1} columns, with the blank last"
            )
        shifted = np.maximum(scores - scores.max(axis=1, keepdims=True), _LEAST_LOG_PROBABILITY)
        if np.isnan(shifted).any():
            raise OptionError("the scores hold NaN or infinity: give logits or log probabilities")
        return cls(shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True)), alphabet)

    def labels(self, text: str) -> np.ndarray | None:
        return labels_of(text, self.alphabet)

    def log_likelihood(self, text: str) -> float:
        labels = self.labels(text)
        return (
            forward.IMPOSSIBLE if labels is None else forward.log_likelihood(self.log_probs, labels)
        )

    def piece(self, start: int, stop: int) -> "Frames":
        """A word's frames. Those beside a space share in it, and for the word that is blank."""
        log_probs, space = self.log_probs[start:stop].copy(), self.alphabet.index(" ")
        gap = np.logaddexp(log_probs[:, space], log_probs[:, -1])
        lettered = np.flatnonzero(gap < np.log(0.5))
        edge = np.ones(len(gap), bool)
        if len(lettered):
            edge[lettered[0] : lettered[-1] + 1] = False
        log_probs[edge, -1], log_probs[edge, space] = gap[edge], -30.0
        return Frames(log_probs, self.alphabet)

    def chance_of_no_space(self, start: int, stop: int) -> float:
        return float(np.prod(-np.expm1(self.log_probs[start:stop, self.alphabet.index(" ")])))

    def spans(self, text: str) -> list[tuple[int, int]]:
        labels = self.labels(text)
        if labels is None:
            raise OptionError(f"the alphabet cannot spell {text!r}")
        return [(start, end) for start, end in forward.align(self.log_probs, labels).tolist()]


def labels_of(text: str, alphabet: str) -> np.ndarray | None:
    """None if the alphabet cannot spell the text."""
    columns = _columns(alphabet)
    try:
        return np.array([columns[character] for character in text], np.int64)
    except KeyError:
        return None


@lru_cache(maxsize=16)
def _columns(alphabet: str) -> dict[str, int]:
    return {character: column for column, character in enumerate(alphabet)}


@dataclass
class Hypothesis:
    text: str
    confidence: float  # 0..1
    network_score: float  # the log probability that the frames give it
    language_score: float  # what the language model adds; 0 without one
    source: Frames = field(repr=False, compare=False)
    labels: str = field(repr=False)  # `text` in the alphabet of `source`, character for character

    @property
    def score(self) -> float:
        return self.network_score + self.language_score

    @cached_property
    def frames(self) -> list[tuple[int, int]]:
        """For each character, its first frame and the frame after its last."""
        return self.source.spans(self.labels)


def shares(scores: list[float]) -> list[float]:
    """Log scores -> probabilities that sum to 1."""
    best = max(scores)
    weights = [math.exp(score - best) for score in scores]
    total = sum(weights)
    return [weight / total for weight in weights]


def ctc_loss(scores: np.ndarray, alphabet: str, text: str) -> float:
    """Minus the log probability of the text; infinite if the frames cannot spell it."""
    return -Frames.from_scores(scores, alphabet).log_likelihood(text)
