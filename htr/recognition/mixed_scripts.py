"""Find the words of a line that are in the other script, and read them with its CRNN."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from htr.pixels.gaps import LEAST_GAP, blankest, ink_runs
from htr.pixels.normalise import Writing, between_columns, to_strip
from htr.recognition.analysis import Columns, RegionAnalysis
from htr.recognition.model import Model, Scores, legibility_of
from htr.recognition.script_detection import detect
from htr.text.scripts import DEVANAGARI

_LEGIBLE = 0.95  # a word that the line's own CRNN reads this clearly is not looked at again
# In log odds: what it costs a word to differ from its line, and how much of that is waived beside
# a word that does. A word that would otherwise go unread pays nothing.
_PRICE_OF_SWITCHING, _WAIVED = 4.0, 3.0


class _Word(NamedTuple):
    columns: Columns  # of the crop, up to the middle of its spaces
    legibility: float
    unread: bool  # a CRNN may pass over the other script, or take a header line for a crossing-out


def find_inserts(line: RegionAnalysis, detector: Model, other: Callable[[], Model]) -> None:
    """Moves each run of words in the other script from `line.scores` to `line.inserts`."""
    if line.scores is None or not (words := _words(line.scores, line.writing)):
        return
    if len(words) == 1 and not words[0].unread:  # the line's own choice was made on this word
        return
    leads = np.full(len(words), -np.inf)
    for place, (columns, legibility, unread) in enumerate(words):
        is_doubted = unread or legibility < _LEGIBLE
        if is_doubted and (writing := between_columns(line.writing, columns)):
            leads[place] = _lead(writing, legibility, line.model, detector, other)
    clear = np.pad(leads > _PRICE_OF_SWITCHING, 1)
    prices = _PRICE_OF_SWITCHING - _WAIVED * (clear[:-2] | clear[2:])
    switched = leads > np.where([word.unread for word in words], 0, prices)
    stretches: dict[bool, list[Columns]] = {False: [], True: []}
    for is_switched, run in groupby(range(len(words)), key=switched.__getitem__):
        columns_of = [words[place].columns for place in run]
        stretches[bool(is_switched)].append((columns_of[0][0], columns_of[-1][1]))
    if not stretches[True]:
        return
    for columns in stretches[True]:
        if writing := between_columns(line.writing, columns):
            insert = RegionAnalysis(line.region, writing, other(), _scores(other(), writing))
            line.inserts.append(insert)
    # The other script's letters have swayed the line's measured height and middle.
    if stretches[False] and (rest := between_columns(line.writing, *stretches[False])):
        line.scores = _scores(line.model, rest)
    else:
        line.scores = replace(line.scores, struck=())
    line.scores = replace(line.scores, left_out=(*line.scores.left_out, *stretches[True])).blanked()


def _words(scores: Scores, writing: Writing) -> list[_Word]:
    """Those of the best path, those that seem crossed out, and the ink that got no label."""
    frame_x, log_probs = scores.frame_x, scores.frames.log_probs
    spans = [
        (frame_x[w.start], frame_x[w.stop - 1], legibility_of(log_probs[w.start : w.stop]), False)
        for w in scores.path
    ]
    spans += [(sum(ends) / 2, sum(ends) / 2, 1.0, True) for ends in scores.struck]
    reach = LEAST_GAP * writing.geometry.core / writing.scale  # a label may fire beside its ink
    spans += [
        (left, right, 1.0, True)
        for left, right in ink_runs(writing).tolist()
        if not any(span[0] < right + reach and span[1] > left - reach for span in spans)
    ]
    spans.sort()
    cuts = blankest(writing, [(a[1], b[0]) for a, b in pairwise(spans)])
    edges = pairwise([-np.inf, *cuts, np.inf])
    return [_Word(columns, *span[2:]) for span, columns in zip(spans, edges, strict=False)]


def _lead(
    writing: Writing, legibility: float, own: Model, detector: Model, other: Callable[[], Model]
) -> float:
    """The log odds of the other script. Its CRNN is asked only if the detector leans to it."""
    strip = to_strip(writing, detector.settings.normalisation)
    odds = float(detect(detector, [strip]).devanagari[0]) * (-1 if own.script is DEVANAGARI else 1)
    if odds < 0:
        return -np.inf
    scores = _scores(other(), writing)
    foreign = {label for word in scores.path for label in word.text} - set(own.settings.alphabet)
    if not any(map(str.isalnum, foreign)):  # a danda, comma or 1 says nothing about its script
        return -np.inf
    return odds + own.script_choice.legibility * (scores.legibility - legibility)


def _scores(model: Model, writing: Writing) -> Scores:
    return model.score_strips([to_strip(writing, model.settings.normalisation)])[0]
