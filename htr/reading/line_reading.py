"""Decode one line's scores into words, with their alternatives and what speaks for them."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from htr.decoding.beam import caseless
from htr.decoding.constraints import keeping_ink, with_look_alikes
from htr.decoding.lexicon import fold
from htr.document import MOST_ALTERNATIVES
from htr.reading.brackets import favouring_pairs
from htr.reading.candidates import Candidate, Proposals, by_one_network, by_two_networks
from htr.reading.decoder import Decoder
from htr.reading.segments import Segment, cut, find_gaps, shared_gaps
from htr.recognition.calibration import FIGURES, Evidence, Opinions
from htr.recognition.model import Scores

_SMALL_MARK = 24  # pixels wide
_SURE_SHARE, _SURE_LOG_LIKELIHOOD = 0.98, -0.4


@dataclass(frozen=True)
class WordReading:
    """Its texts are in the order of the network's labels."""

    text: str
    left: float  # the crop's columns at its first and last label
    right: float
    alternatives: list[tuple[str, float]]  # with their shares
    evidence: Evidence
    way: str  # which calibration applies
    proposals: Proposals | None = None  # what it was chosen from, if two networks had a say


def read_line(
    decoder: Decoder,
    scores: Scores,
    second: Scores | None,
    before: str = "",
    opinions: Opinions | None = None,
) -> list[WordReading]:
    """`second` is another view of it. `before` ends the line above, if this one goes on."""
    is_open = decoder.options.decoder == "wordbeam" and not decoder.closed
    if is_open:
        scores = replace(scores, frames=keeping_ink(with_look_alikes(scores.frames)))
    found = decoder.search(scores.frames, before)
    if decoder.uses_dictionary:  # there is ink, and no text at all is too cheap a way to explain it
        found = [hypothesis for hypothesis in found if hypothesis.text.strip()] or found
    # A listed entry may hold a space, so a closed search is not cut into words.
    gaps = [] if decoder.closed else find_gaps(found[0], scores.frame_x)
    words: list[WordReading] = []
    sure: dict[bytes, list[WordReading]] = {}  # by the segment's columns

    def chosen_from(
        candidates: list[Candidate], rest: list[Segment], way: str
    ) -> list[WordReading]:
        """For the first of the segments that are still to be read."""
        if is_open:
            left, right = ("".join(one.text for one in side) for side in (words, rest[1:]))
            candidates = favouring_pairs(candidates, left, right, decoder.prose)
        return _words(decoder, rest[0], candidates, way)

    ours = cut(scores, found, gaps)
    for place, segment in enumerate(ours):
        candidates = by_one_network(decoder, segment, last_words(before, words))
        words += (read := chosen_from(candidates, ours[place:], decoder.way))
        if read and all(_is_sure(word.evidence) for word in read):
            sure[segment.frame_x.tobytes()] = read
    if second is None or _needs_no_second_opinion(words, scores):
        return words

    if is_open:  # PP-OCR is not held to its ink: it takes specks on the paper for marks
        second = replace(second, frames=with_look_alikes(second.frames))
    their_found = decoder.search_second(second.frames, before)
    our_gaps, their_gaps = shared_gaps(gaps, find_gaps(their_found[0], second.frame_x))
    ours, theirs = cut(scores, found, our_gaps), cut(second, their_found, their_gaps)
    texts = [segment.text for segment in ours]
    own_words, words = words, []
    for place, (segment, their_segment) in enumerate(zip(ours, theirs, strict=True)):
        if segment.frame_x.tobytes() in sure:
            words += sure[segment.frame_x.tobytes()]
            continue
        previous = last_words(before, words)
        if segment.text and not _has_a_vote(their_segment, segment.text):
            candidates = by_one_network(decoder, segment, previous)
            words += chosen_from(candidates, ours[place:], decoder.way)
            continue
        next_words = " ".join(" ".join(texts[place + 1 : place + 3]).split()[:2])
        proposals = by_two_networks(decoder, segment, their_segment, previous, next_words)
        read = chosen_from(proposals.ranked(opinions or Opinions()), ours[place:], "combined")
        if len(read) > 1:
            read = [_no_surer_than_alone(word, own_words) for word in read]
        words += [replace(word, proposals=proposals) for word in read]
    return words


def last_words(before: str, words: list[WordReading]) -> str:
    """As many as the language model can use, of `before` and then the words."""
    return " ".join([*before.split(), *(word.text for word in words[-2:])][-2:])


def _has_a_vote(theirs: Segment, our_text: str) -> bool:
    """Seeing nothing is no reading of the ink. Nor are frames too few for ours: they lack some."""
    return bool(theirs.text) and len(theirs.frame_x) >= len(our_text)


def _no_surer_than_alone(word: WordReading, own_words: list[WordReading]) -> WordReading:
    """Proposals for several words differ in few of them. The rest look sure for want of rivals."""
    same = [w for w in own_words if w.text == word.text and w.left <= word.right]
    same = [w for w in same if word.left <= w.right]
    surety = min([word, *same], key=lambda reading: reading.evidence.share)
    return replace(surety, left=word.left, right=word.right)


def _needs_no_second_opinion(words: list[WordReading], scores: Scores) -> bool:
    # PP-OCR would see a lone comma or quote blown up to the size of a letter.
    is_small_mark = (
        len(words) == 1 and words[0].text in ".,'\"-" and np.ptp(scores.frame_x) < _SMALL_MARK
    )
    return bool(words) and (is_small_mark or all(_is_sure(word.evidence) for word in words))


def _is_sure(evidence: Evidence) -> bool:
    return (
        evidence.listed
        and evidence.share > _SURE_SHARE
        and evidence.log_likelihood > _SURE_LOG_LIKELIHOOD
    )


def _words(
    decoder: Decoder, segment: Segment, candidates: list[Candidate], way: str
) -> list[WordReading]:
    chosen = candidates[0]
    texts = chosen.text.split()
    words = []
    for place, (text, (left, right)) in enumerate(
        zip(texts, _extents(segment, chosen.text), strict=True)
    ):
        alternatives = {text: 0.0}
        for candidate in candidates:
            if rival := _in_place_of(texts, place, candidate.text):
                alternatives[rival] = alternatives.get(rival, 0.0) + candidate.share
        listed = decoder.uses_dictionary and (decoder.closed or decoder.is_listed(text))
        likelihood = chosen.log_likelihood * len(text) / len(chosen.text) + segment.gap_score
        evidence = Evidence(alternatives[text], likelihood, len(text), listed)
        own_way = way if decoder.prose and not any(map(str.isdigit, text)) else way + FIGURES
        ranked = sorted(alternatives.items(), key=lambda pair: (pair[0] != text, -pair[1]))
        words.append(WordReading(text, left, right, ranked[:MOST_ALTERNATIVES], evidence, own_way))
    return words


def _in_place_of(texts: list[str], place: int, rival: str) -> str:
    """What a rival reading of the segment has for one of its words; empty if that is unclear."""
    rival_texts = rival.split()
    if len(texts) == 1:
        return rival
    if len(rival_texts) == len(texts):
        return rival_texts[place]
    return texts[place] if texts[place] in rival_texts else ""


def _extents(segment: Segment, text: str) -> list[tuple[float, float]]:
    if not text:
        return []
    frames = caseless(segment.frames) if " " in text else None
    if frames and frames.log_likelihood(fold(text)) > -math.inf:
        columns = segment.frame_x[[start for start, _ in frames.spans(fold(text))]]
    else:  # one word, or one network's reading that the other's frames cannot hold
        written = np.flatnonzero(segment.frames.log_probs[:, -1] < math.log(0.5))
        ends = segment.frame_x[written[[0, -1]] if len(written) else [0, -1]]
        columns = np.linspace(ends[0], ends[1], max(len(text), 2))
    edges = [-1, *(place for place, label in enumerate(text) if label == " "), len(columns)]
    return [(float(columns[a + 1]), float(columns[b - 1])) for a, b in pairwise(edges)]
