"""Find the words of a line that are in the other script, and read them with its CRNN."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from htr.pixels.gaps import blankest
from htr.pixels.normalise import Writing, between_columns, to_strip
from htr.recognition.analysis import Columns, RegionAnalysis
from htr.recognition.model import Model, Scores, legibility_of
from htr.recognition.script_detection import detect
from htr.text.scripts import DEVANAGARI

_LEGIBLE = 0.95  # a word that the line's own CRNN reads this clearly is not looked at again
_FEWEST_STROKES = 1.6  # a danda, comma or 1 says nothing about its script
# In log odds: what it costs a word to differ from its line, and how much of that is waived beside
# a word that does.
_PRICE_OF_SWITCHING, _WAIVED = 4.0, 3.0


class _Word(NamedTuple):
    columns: Columns  # of the crop, up to the middle of its spaces
    legibility: float
    struck: bool  # the Latin CRNN also takes a header line for a crossing-out


def find_inserts(line: RegionAnalysis, detector: Model, other: Callable[[], Model]) -> None:
    """Moves each run of words in the other script from `line.scores` to `line.inserts`."""
    if line.scores is None or len(words := _words(line.scores, line.writing)) < 2:
        return
    leads = np.full(len(words), -np.inf)
    for place, (columns, legibility, struck) in enumerate(words):
        is_doubted = struck or legibility < _LEGIBLE
        writing = between_columns(line.writing, columns) if is_doubted else None
        if writing and writing.geometry.strokes >= _FEWEST_STROKES:
            leads[place] = _lead(writing, legibility, line.model, detector, other)
    clear = np.pad(leads > _PRICE_OF_SWITCHING, 1)
    switched = leads > _PRICE_OF_SWITCHING - _WAIVED * (clear[:-2] | clear[2:])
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
    """Those of the best path, and those that seem crossed out."""
    frame_x, log_probs = scores.frame_x, scores.frames.log_probs
    spans = [
        (frame_x[w.start], frame_x[w.stop - 1], legibility_of(log_probs[w.start : w.stop]), False)
        for w in scores.path
    ]
    spans += [(sum(ends) / 2, sum(ends) / 2, 1.0, True) for ends in scores.struck]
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
    clearer = _scores(other(), writing).legibility - legibility
    return odds + own.script_choice.legibility * clearer


def _scores(model: Model, writing: Writing) -> Scores:
    return model.score_strips([to_strip(writing, model.settings.normalisation)])[0]
