"""Weigh our CRNN against the second opinion and the language model, for the fewest edits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from htr.reading.candidates import Proposals
from htr.reading.line_reading import WordReading
from htr.recognition.calibration import Opinions
from htr.text.scoring import Score
from htr.text.scripts import Script

_TRIED = {
    "language_share": (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1),
    "least_weight": (0.1, 0.2, 0.3, 0.4, 0.5, 0.6),
    "most_weight": (0.6, 0.7, 0.8, 0.9, 1.0),
    "slope": (0.5, 1.0, 1.5, 2.5, 4.0),
    "softening": (5.0, 10.0, 20.0, 40.0, 80.0),
    "letter": (0.0, 0.25, 0.5, 0.75),
    "mark": (0.0, 0.4, 0.8, 1.2),
    "space": (-1.0, -0.5, 0.0),
    "our_reading": (0.0, 0.4, 0.8),
    "their_reading": (0.0, 0.3, 0.6),
}
_ROUNDS = 3
_SHARPNESS = 3  # shares to this power: near the best text's edits, yet smooth enough to fit


@dataclass(frozen=True)
class Choice:
    """A segment's proposals, and the edits that each would leave in its sample."""

    proposals: Proposals
    edits: dict[str, int]
    weight: float


def choices_in(
    truth: str, words: Sequence[WordReading], script: Script, weight: float
) -> list[Choice]:
    pieces = [list(run) for _, run in groupby(words, key=lambda word: id(word.proposals))]
    texts = [" ".join(word.text for word in piece) for piece in pieces]

    def edits(place: int, text: str) -> int:
        score = Score()
        score.add(truth, script.from_network(" ".join([*texts[:place], text, *texts[place + 1 :]])))
        return score.character_edits

    return [
        Choice(proposals, {text: edits(place, text) for text in proposals.scores}, weight)
        for place, piece in enumerate(pieces)
        if (proposals := piece[0].proposals)
    ]


def fit_opinions(choices: Sequence[Choice], start: Opinions) -> Opinions:
    """One number at a time, keeping the others."""
    best = start
    for name, values in [*_TRIED.items()] * _ROUNDS if choices else ():
        tried = [best, *(replace(best, **{name: value}) for value in values)]
        best = min(tried, key=lambda opinions: _expected_edits(choices, opinions))
    return best


def _expected_edits(choices: Sequence[Choice], opinions: Opinions) -> float:
    total = 0.0
    for choice in choices:
        shares = {c.text: c.share**_SHARPNESS for c in choice.proposals.ranked(opinions)}
        edits = sum(share * choice.edits[text] for text, share in shares.items())
        total += choice.weight * edits / sum(shares.values())
    return total
