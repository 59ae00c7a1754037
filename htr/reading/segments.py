"""Cut a line's frames at its spaces, so that each word gets alternatives of its own."""

import math
from dataclasses import dataclass

import numpy as np

from htr.ctc.frames import Frames
from htr.decoding import Hypothesis
from htr.recognition.model import Scores


@dataclass(frozen=True)
class Gap:
    """A space in a reading. `left` and `right` are the crop's columns at the letters beside it."""

    place: int  # in the text
    start: int  # frames
    stop: int
    left: float
    right: float
    log_probability: float  # that there is a space between those letters


@dataclass(frozen=True, eq=False)
class Segment:
    """One word, or several where the networks disagree about the spaces."""

    frames: Frames
    frame_x: np.ndarray
    text: str  # what the search over the whole line read here
    gap_score: float = 0.0  # log probability of the spaces at its ends
    whole: list[Hypothesis] | None = None  # that search's results, if the line is one segment


def find_gaps(hypothesis: Hypothesis, frame_x: np.ndarray) -> list[Gap]:
    """Only spaces between words count, and of a run of them only the first."""
    text = hypothesis.text
    gaps = []
    for place in range(1, len(text.rstrip())):
        if text[place] == " " and text[place - 1] != " ":
            following = len(text) - len(text[place:].lstrip())
            spans = hypothesis.frames
            after, before = spans[place - 1][1], spans[following][0]
            likely = math.log(1 - hypothesis.source.chance_of_no_space(after, before) + 1e-9)
            left, right = float(frame_x[after - 1]), float(frame_x[before])
            gaps.append(Gap(place, spans[place][0], spans[following - 1][1], left, right, likely))
    return gaps


def shared_gaps(ours: list[Gap], theirs: list[Gap]) -> tuple[list[Gap], list[Gap]]:
    """The gaps that overlap exactly one of the other reading's, and those partners."""
    overlaps = np.array(
        [
            [_inner(a)[0] < _inner(b)[1] and _inner(b)[0] < _inner(a)[1] for b in theirs]
            for a in ours
        ],
        bool,
    ).reshape(len(ours), len(theirs))
    sole = overlaps & (overlaps.sum(axis=0) == 1) & (overlaps.sum(axis=1, keepdims=True) == 1)
    rows, columns = np.nonzero(sole)
    return [ours[row] for row in rows], [theirs[column] for column in columns]


def _inner(gap: Gap) -> tuple[float, float]:
    """A label can fire at either side of its letter, so only the middle of a gap is certain."""
    margin = 0.2 * (gap.right - gap.left)
    return gap.left + margin, gap.right - margin


def cut(scores: Scores, found: list[Hypothesis], gaps: list[Gap]) -> list[Segment]:
    frames, text = scores.frames, found[0].text
    if not gaps:
        return [Segment(frames, scores.frame_x, " ".join(text.split()), whole=found)]
    starts = [(0, 0), *((gap.place, gap.stop) for gap in gaps)]
    stops = [*((gap.place, gap.start) for gap in gaps), (len(text), len(frames.log_probs))]
    return [
        Segment(
            frames.piece(first, last),
            scores.frame_x[first:last],
            " ".join(text[begin:end].split()),
            sum(gap.log_probability for gap in gaps[max(number - 1, 0) : number + 1]),
        )
        for number, ((begin, first), (end, last)) in enumerate(zip(starts, stops, strict=True))
    ]
