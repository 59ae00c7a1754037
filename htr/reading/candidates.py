"""Rank the texts that a segment may hold, by one network or by two."""

import math
import re
from dataclasses import dataclass

import numpy as np

from htr.ctc.frames import Frames, shares
from htr.ctc.path import path_words
from htr.decoding import Hypothesis
from htr.decoding.beam import caseless
from htr.decoding.lexicon import fold, is_letter
from htr.reading.decoder import Decoder
from htr.reading.segments import Segment
from htr.recognition.calibration import Opinions, Votes
from htr.text.punctuation import SMALL_MARKS

_PROPOSALS = 12  # from each network
_POWER = re.compile(r"(?<=.)\^(?=[-\dn])")


@dataclass(frozen=True)
class Candidate:
    text: str
    share: float
    log_likelihood: float


@dataclass(frozen=True)
class Proposals:
    """The texts that two networks propose for a segment, before their opinions are weighed."""

    scores: dict[str, tuple[float, float, float]]  # by ours, theirs and the language model
    lead: float  # the log of their doubt over ours
    our_reading: str = ""
    their_reading: str = ""
    closed: bool = False  # the texts are from the user's word list, and so have nothing skipped

    def votes(self) -> Votes:
        rows = [(*scores, self.lead, *self._traits(text)) for text, scores in self.scores.items()]
        return Votes(*np.array(rows, float).T)

    def ranked(self, opinions: Opinions) -> list[Candidate]:
        votes = self.votes()
        likelihoods = opinions.likelihoods(votes)
        return _ranked(
            *(
                dict(zip(self.scores, values.tolist(), strict=True))
                for values in (likelihoods + opinions.priors(votes), likelihoods)
            )
        )

    def _traits(self, text: str) -> tuple[int, int, int, int, bool, bool]:
        """The last six fields of `Votes`. A slash counts as a 1 does, or it would win over it."""
        if self.closed:
            return 0, 0, 0, 0, False, False
        letters, spaces = sum(map(is_letter, text)), text.count(" ")
        marks = sum(map(text.count, SMALL_MARKS))
        figures = len(text) - letters - marks - spaces
        return letters, figures, marks, spaces, text == self.our_reading, text == self.their_reading


def by_one_network(decoder: Decoder, segment: Segment, before: str) -> list[Candidate]:
    """The search over the whole line saw the next word too, so its choice stays first."""
    found = _distinct((segment.whole or decoder.search(segment.frames, before))[:_PROPOSALS])
    chosen, frames = segment.text, segment.frames
    likelihoods = {text: hypothesis.network_score for text, hypothesis in found.items()}
    scores = {text: hypothesis.score for text, hypothesis in found.items()}
    corrections = decoder.corrections(frames, chosen, before)
    if corrections:
        chosen = corrections[0].text
        likelihoods = {h.text: h.network_score for h in corrections} | likelihoods
    if corrections or chosen not in found:
        likelihoods.setdefault(chosen, frames.log_likelihood(chosen))
        scores = dict(likelihoods)
        if corrections or decoder.options.decoder == "wordbeam":
            scores = {
                text: score + decoder.language_score(frames, text, before)
                for text, score in scores.items()
            }
    ranked = _ranked(scores, likelihoods)
    return sorted(ranked, key=lambda candidate: candidate.text != chosen)


def by_two_networks(
    decoder: Decoder, ours: Segment, theirs: Segment, before: str, next_words: str
) -> Proposals:
    """Each network proposes texts, and each text is scored by both and by the language model."""
    language: dict[str, float] = {}
    for segment, search in ((ours, decoder.search), (theirs, decoder.search_second)):
        found = segment.whole or search(segment.frames, before)
        proposals = [
            *found[:_PROPOSALS],
            *decoder.corrections(segment.frames, segment.text, before)[:3],
        ]
        for text, hypothesis in _distinct(proposals).items():
            if decoder.closed:
                language[text] = hypothesis.language_score
            elif text not in language:
                language[text] = decoder.language_score(
                    ours.frames, f"{text} {next_words}".strip(), before
                )
    if ours.whole and len(language) > 1:
        language.pop("", None)
    views = [caseless(s.frames) if decoder.closed else s.frames for s in (ours, theirs)]
    our_scores, their_scores = (
        {text: frames.log_likelihood(fold(text) if decoder.closed else text) for text in language}
        for frames in views
    )
    for text in filter(_POWER.search, language):  # PP-OCR reads a raised digit, and adds no caret
        their_scores[text] = max(their_scores[text], views[1].log_likelihood(_POWER.sub("", text)))
    scores = {text: (our_scores[text], their_scores[text], language[text]) for text in language}
    lead = math.log(_doubt(theirs.frames) / _doubt(ours.frames))
    their_reading = " ".join(word.text for word in path_words(theirs.frames))
    return Proposals(scores, lead, ours.text, their_reading, decoder.closed)


def _doubt(frames: Frames) -> float:
    return 1 - float(frames.log_probs.max(axis=1).sum())


def _distinct(found: list[Hypothesis]) -> dict[str, Hypothesis]:
    distinct: dict[str, Hypothesis] = {}
    for hypothesis in found:
        distinct.setdefault(" ".join(hypothesis.text.split()), hypothesis)
    return distinct


def _ranked(scores: dict[str, float], likelihoods: dict[str, float]) -> list[Candidate]:
    floored = [max(score, -1e9) for score in scores.values()]
    candidates = [
        Candidate(text, share, likelihoods[text])
        for text, share in zip(scores, shares(floored), strict=True)
    ]
    return sorted(candidates, key=lambda candidate: -candidate.share)
