"""Choose among layout's candidates by how clearly their crops read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from htr.layout.candidates import Candidate, Value
from htr.layout.fractions.inline import Fraction

# Scores grey crops from 0 to 1, and gives NaN for one that it cannot judge.
Legibility = Callable[[list[np.ndarray]], list[float]]

CLEAR_LEAD = 0.08  # in legibility


@dataclass(frozen=True)
class Judges:
    """Legibility as one kind of text. Where one is missing, the first candidate is taken."""

    as_any: Legibility | None = None
    as_character: Legibility | None = None  # a letter or digit that is no mere ring or stroke
    as_figures: Legibility | None = None  # a row of a sum, with its signs
    as_fraction: Legibility | None = None
    as_latin: Legibility | None = None
    as_letters: Legibility | None = None  # two or more, or one with its vowel sign
    as_number: Legibility | None = None
    as_prompt: Legibility | None = None  # 1 if nothing but the stand-in for an answer is read
    as_words: Legibility | None = None  # known words add to it; it is slower, and for close calls
    as_writing: Legibility | None = None  # 0 for one character, or for marks alone


def true_fractions(shapes: list[Fraction], judges: Judges) -> list[Fraction]:
    return [shape for shape in shapes if clearest(shape.choice(), judges.as_fraction)]


def clearest(candidates: Sequence[Candidate[Value]], legibility: Legibility | None) -> Value:
    return candidates[int(np.argmax(merits(candidates, legibility)))].value


def merits(candidates: Sequence[Candidate[Value]], legibility: Legibility | None) -> np.ndarray:
    """Only the first one's, if they cannot be judged."""
    crops = [crop for candidate in candidates for crop in candidate.crops]
    if legibility is None or len(candidates) == 1 or not crops:
        return np.zeros(1)
    scores = iter(legibility(crops))
    means = [_mean([next(scores) for _ in one.crops], one.crops) for one in candidates]
    if np.isnan(means[0]):
        return np.zeros(1)
    return np.subtract(np.nan_to_num(means), [candidate.handicap for candidate in candidates])


def _mean(scores: list[float], crops: list[np.ndarray]) -> float:
    """A line says more than a lone digit. 0 with no crops, and NaN if none could be judged."""
    judged = ~np.isnan(scores)
    if not judged.any():
        return np.nan if crops else 0.0
    lengths = np.array([crop.shape[1] for crop in crops])
    return float(np.average(np.array(scores)[judged], weights=lengths[judged]))
