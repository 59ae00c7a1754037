"""Find the words of a line that are in the other script, and read them with its CRNN."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from htr.pixels.normalise import Writing, between_columns, to_strip
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Model, Scores
from htr.recognition.script_detection import detect
from htr.text.scripts import DEVANAGARI

_LEGIBLE = 0.9  # a word that the line's own CRNN reads this clearly is not looked at again
_FEWEST_STROKES = 1.6  # a danda, comma or 1 says nothing about its script
# In log odds: what it costs a word to differ from its line, and how much of that is waived beside
# a word that does.
_PRICE_OF_SWITCHING, _WAIVED = 4.0, 3.0


def find_inserts(line: RegionAnalysis, detector: Model, other: Callable[[], Model]) -> None:
    """Moves each run of words in the other script from `line.scores` to `line.inserts`."""
    if line.scores is None or len(words := list(_words(line.scores, line.writing))) < 2:
        return
    leads = np.full(len(words), -np.inf)
    for place, (columns, legibility) in enumerate(words):
        writing = between_columns(line.writing, columns) if legibility < _LEGIBLE else None
        if writing and writing.geometry.strokes >= _FEWEST_STROKES:
            leads[place] = _lead(writing, legibility, line.model, detector, other)
    clear = np.pad(leads > _PRICE_OF_SWITCHING, 1)
    switched = leads > _PRICE_OF_SWITCHING - _WAIVED * (clear[:-2] | clear[2:])
    stretches: dict[bool, list[tuple[float, float]]] = {False: [], True: []}
    for is_switched, run in groupby(range(len(words)), key=switched.__getitem__):
        places = list(run)
        stretches[bool(is_switched)].append((words[places[0]][0][0], words[places[-1]][0][1]))
    if not stretches[True]:
        return
    for columns in stretches[True]:
        if writing := between_columns(line.writing, columns):
            insert = RegionAnalysis(line.region, writing, other(), _scores(other(), writing))
            line.inserts.append(insert)
    # The other script's letters have swayed the line's measured height and middle.
    if stretches[False] and (rest := between_columns(line.writing, *stretches[False])):
        line.scores = _scores(line.model, rest)
    line.scores = replace(line.scores, left_out=(*line.scores.left_out, *stretches[True])).blanked()


def _words(scores: Scores, writing: Writing) -> Iterator[tuple[tuple[float, float], float]]:
    """Each word's columns in the crop, up to the middle of its spaces, and its legibility."""
    words, frame_x = scores.path, scores.frame_x
    middles = [
        _blankest(writing, frame_x[a.stop - 1], frame_x[b.start]) for a, b in pairwise(words)
    ]
    for word, columns in zip(words, pairwise([-np.inf, *middles, np.inf]), strict=False):
        yield columns, replace(scores, frames=scores.frames.piece(word.start, word.stop)).legibility


def _blankest(writing: Writing, left: float, right: float) -> float:
    """The crop's column, between two, that is farthest from ink. A label can fire far from its
    letter's end, above all in a script that the network does not know."""
    ink = writing.ink.sum(axis=0)
    reach = max(round(writing.geometry.core), 1)
    nearby = np.convolve(ink, np.bartlett(2 * reach + 1))[reach:-reach]
    columns = np.linspace(left, right, 33)
    levels = np.interp((columns - writing.origin[0]) * writing.scale, range(len(ink)), nearby)
    return float(np.median(columns[levels <= levels.min()]))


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
