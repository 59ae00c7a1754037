"""Find the words of a line that are in the other script, and read them with its CRNN."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from htr.ctc.path import PathWord
from htr.pixels.components import runs
from htr.pixels.gaps import LEAST_GAP, blankest, ink_runs, out_of_reach, sparsely_labelled
from htr.pixels.normalise import Writing, between_columns, to_strip
from htr.recognition.analysis import Columns, RegionAnalysis
from htr.recognition.inserts import leave_out, read_apart, scores_of
from htr.recognition.model import Model, Scores, legibility_of
from htr.recognition.scripts.detection import detect
from htr.text.scripts import DEVANAGARI, LATIN, Script

_LEGIBLE = 0.95  # a word that the line's own CRNN reads this clearly is not looked at again
# In log odds: what it costs a word to differ from its line, and how much of that is waived beside
# a word that does. A word that would otherwise go unread pays nothing.
_PRICE_OF_SWITCHING, _WAIVED = 4.0, 3.0
_WORDS_TO_A_LINE = 8  # that price suits so many
_CLARITY_OF_A_WORD = 2  # times a line's weight, since no dictionary is asked about a word's script
_LIKE_A_HEADER_LINE = "→←-=_"
_WIDEST_MARK, _WIDEST_BRACKETS = 1.5, 3  # core heights
_JOINING = "/):,-"
_PART = re.compile(rf"(?=.)\(*[^({_JOINING}]*[{_JOINING}]*")


class _Word(NamedTuple):
    columns: Columns  # of the crop, up to the middle of its spaces
    legibility: float
    text: str
    unread: bool  # passed over, or with its header line taken for a crossing-out, arrow or dash


def find_inserts(
    lines: Sequence[RegionAnalysis], detector: Model, crnn: Callable[[Script], Model]
) -> None:
    """Moves each run of words in the other script from its line's `scores` to its `inserts`.

    Among many words one may look foreign by chance, so a long page needs a clearer first one.
    """
    words = [_words(line.scores, line.writing) if line.scores else [] for line in lines]
    gains = [_gains(line, own, detector, crnn) for line, own in zip(lines, words, strict=True)]
    by_chance = math.log(max(sum(map(len, words)) / _WORDS_TO_A_LINE, 1))
    is_mixed = len({line.model.script for line in lines}) > 1
    if is_mixed or any((gain > by_chance).any() for gain in gains):
        for line, own, gain in zip(lines, words, gains, strict=True):
            if (gain > 0).any():
                _switch(line, own, gain > 0, crnn(_other_script(line.model)))


def _other_script(model: Model) -> Script:
    return DEVANAGARI if model.script is LATIN else LATIN


def _gains(
    line: RegionAnalysis, words: list[_Word], detector: Model, crnn: Callable[[Script], Model]
) -> np.ndarray:
    """For each word, the log odds of the other script, less the price of switching."""
    leads = np.full(len(words), -np.inf)
    if len(words) == 1 and not words[0].unread:  # the line's own choice was made on this word
        return leads
    for place, (columns, legibility, _, unread) in enumerate(words):
        is_doubted = unread or legibility < _LEGIBLE
        if is_doubted and (writing := between_columns(line.writing, columns)):
            leads[place] = _lead(writing, legibility, line.model, detector, crnn)
    clear = np.pad(leads > _PRICE_OF_SWITCHING, 1)
    prices = _PRICE_OF_SWITCHING - _WAIVED * (clear[:-2] | clear[2:])
    return leads - np.where([word.unread for word in words], 0, prices)


def _switch(line: RegionAnalysis, words: list[_Word], switched: np.ndarray, other: Model) -> None:
    assert line.scores is not None
    stretches = [
        (words[start].columns[0], words[stop - 1].columns[1]) for start, stop in runs(switched)
    ]
    line.inserts += filter(None, (read_apart(line, columns, other) for columns in stretches))
    whole = line.scores
    leave_out(line, stretches)
    # With nothing on its other side any more, a slash would look like a letter.
    is_beside = np.convolve(switched, (1, 0, 1))[1:-1].astype(bool) & ~switched
    for word in compress(words, is_beside):
        if word.text == "/":
            line.scores = line.scores.with_frames_of(whole, *word.columns)


def _words(scores: Scores, writing: Writing) -> list[_Word]:
    """Those of the best path, those that seem crossed out, and the ink that got no label."""
    frame_x, log_probs = scores.frame_x, scores.frames.log_probs
    parts = [part for word in scores.path for part in _parts(word)]
    core, ink = writing.geometry.core / writing.scale, ink_runs(writing)

    def is_emptied(part: PathWord) -> bool:
        """Brackets, whose ink runs on too far for them alone."""
        if part.text not in ("(", "()"):
            return False
        left, right = frame_x[part.start] + np.array([1, _WIDEST_BRACKETS]) * core
        return bool(((ink[:, 0] < left) & (ink[:, 1] > right)).any())

    starts = frame_x[[start for part in parts for start in part.starts]]
    sparse = ink[sparsely_labelled(ink, starts, core)]

    def is_stray(part: PathWord) -> bool:
        """A label or two may fire, and clearly, on a word that is otherwise passed over."""
        return any(left < frame_x[part.start] < right for left, right in sparse)

    spans = [
        (
            frame_x[part.start],
            frame_x[part.stop - 1],
            legibility_of(log_probs[part.start : part.stop]),
            part.text,
            not part.text.strip(_LIKE_A_HEADER_LINE) or is_emptied(part) or is_stray(part),
        )
        for part in parts
    ]
    spans += [(sum(ends) / 2, sum(ends) / 2, 1.0, "", True) for ends in scores.struck]
    reach = LEAST_GAP * core
    marks = [frame_x[part.stop - 1] for part in parts if part.text[-1] in _JOINING]
    for start in np.add(marks, reach + 1):  # ink that runs on after a mark is another word
        ink[(ink[:, 0] < start) & (ink[:, 1] > start + core), 0] = start
    unlabelled = ink[out_of_reach(ink, [span[:2] for span in spans], reach)]
    spans += [(left, right, 1.0, "", True) for left, right in unlabelled.tolist()]
    spans.sort()
    # A foreign word's first letters may have no label, so a cut stays near the mark before them.
    gaps = [
        (a[1], min(b[0], a[1] + _WIDEST_MARK * core) if a[1] in marks else b[0])
        for a, b in pairwise(spans)
    ]
    cuts = blankest(writing, gaps)
    edges = pairwise([-np.inf, *cuts, np.inf])
    return [_Word(columns, *span[2:]) for span, columns in zip(spans, edges, strict=False)]


def _parts(word: PathWord) -> list[PathWord]:
    """The script may change at a mark, as in `Name/नाम`. Within a date it does not."""
    if not any(map(str.isalpha, word.text)):
        return [word]
    stops = [*(start + 1 for start in word.starts[:-1]), word.stop]
    return [
        PathWord(part[0], word.starts[part.start() : part.end()], stops[part.end() - 1])
        for part in _PART.finditer(word.text)
    ]


def _lead(
    writing: Writing,
    legibility: float,
    own: Model,
    detector: Model,
    crnn: Callable[[Script], Model],
) -> float:
    """The log odds of the other script. Its CRNN is asked only if the detector leans to it."""
    strip = to_strip(writing, detector.settings.normalisation)
    odds = float(detect(detector, [strip]).devanagari[0]) * (-1 if own.script is DEVANAGARI else 1)
    if odds < 0:
        return -np.inf
    scores = scores_of(crnn(_other_script(own)), writing)
    foreign = {label for word in scores.path for label in word.text} - set(own.settings.alphabet)
    if not any(map(str.isalnum, foreign)):  # a danda, comma or 1 says nothing about its script
        return -np.inf
    weight = _CLARITY_OF_A_WORD * own.script_choice.legibility
    return odds + weight * (scores.legibility - legibility)
