"""Weigh our CRNN against the second opinion and the language model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

import numpy as np

from htr.reading.candidates import Proposals
from htr.reading.line_reading import WordReading
from htr.recognition.calibration import Opinions, Votes
from htr.text.scoring import Score
from htr.text.scripts import Script

# For each number: the least and the most that it may be, and a first step that makes a difference.
_RANGES = {
    "language_share": (0.2, 1.5, 0.2),
    "least_weight": (0.0, 1.0, 0.2),
    "most_weight": (0.0, 1.0, 0.2),
    "slope": (0.0, 6.0, 1.2),
    "softening": (4.0, 100.0, 15.0),
    "letter": (-2.0, 2.0, 0.6),
    "figure": (0.0, 2.0, 0.6),  # words hold so few that a fit would learn to drop them
    "mark": (-2.0, 2.0, 0.6),
    "space": (-2.0, 2.0, 0.6),
    "our_reading": (0.0, 2.0, 0.6),
    "their_reading": (0.0, 2.0, 0.6),
}
_STEPS = (1, 1, 0.5, 0.5, 0.25, 0.25, 0.125, 0.125)
_PULL = 0.7  # towards the start; without it, a few hundred words drive numbers to their limits
_SHARPNESS = 1.35  # the mean of two networks' scores is less sure than it has reason to be
_PRICE_OF_AN_EDIT = 2.0  # in log probability, so that a near miss still counts for something
_HOPELESS = 1e-4  # a wrong label must not outweigh all the other choices


@dataclass(frozen=True)
class Choice:
    """A segment's proposals, and the edits that each would leave in its sample."""

    proposals: Proposals
    edits: dict[str, int]


def choices_in(truth: str, words: Sequence[WordReading], script: Script) -> list[Choice]:
    pieces = [list(run) for _, run in groupby(words, key=lambda word: id(word.proposals))]
    texts = [" ".join(word.text for word in piece) for piece in pieces]

    def edits(place: int, text: str) -> int:
        score = Score()
        score.add(truth, script.from_network(" ".join([*texts[:place], text, *texts[place + 1 :]])))
        return score.character_edits

    return [
        Choice(proposals, {text: edits(place, text) for text in proposals.scores})
        for place, piece in enumerate(pieces)
        if (proposals := piece[0].proposals)
    ]


def fit_opinions(choices: Sequence[Choice], start: Opinions) -> Opinions:
    """Makes the texts with the fewest edits likeliest, by one number at a time.

    Counting the edits themselves gives a rough surface, and a fit that does worse on new words.
    """
    if not (open_choices := [c for c in choices if len(set(c.edits.values())) > 1]):
        return start
    best, misfit = start, _Loss(open_choices)

    @cache
    def loss(opinions: Opinions) -> float:
        steps = [(getattr(opinions, n) - getattr(start, n)) / r[2] for n, r in _RANGES.items()]
        return misfit(opinions) + _PULL * float(np.dot(steps, steps))

    for share in _STEPS:
        for name, (least, most, step) in _RANGES.items():
            values = getattr(best, name) + share * np.array([-step, step])
            tried = values.clip(least, most).round(4).tolist()
            best = min([best, *(replace(best, **{name: value}) for value in tried)], key=loss)
    return best


class _Loss:
    """All the choices' texts, end to end."""

    def __init__(self, choices: Sequence[Choice]) -> None:
        self._votes = Votes(*np.concatenate([c.proposals.votes() for c in choices], axis=1))
        edits = [np.array([c.edits[text] for text in c.proposals.scores]) for c in choices]
        self._merits = np.exp(-_PRICE_OF_AN_EDIT * np.concatenate([e - e.min() for e in edits]))
        self._counts = np.array([len(own) for own in edits])
        self._starts = self._counts.cumsum() - self._counts

    def __call__(self, opinions: Opinions) -> float:
        totals = opinions.likelihoods(self._votes) + opinions.priors(self._votes)
        scores, starts = _SHARPNESS * np.maximum(totals, -1e9), self._starts
        odds = np.exp(scores - np.maximum.reduceat(scores, starts).repeat(self._counts))
        good = np.add.reduceat(odds * self._merits, starts) / np.add.reduceat(odds, starts)
        return float(-np.log(good + _HOPELESS).sum())
