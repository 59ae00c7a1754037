"""Read by itself what a CRNN passed over, such as the printed prompt before a form's answer."""

from dataclasses import replace

import numpy as np

from htr.document import Box
from htr.pixels.components import runs
from htr.pixels.gaps import LEAST_GAP, WIDE_GAP, ink_runs, out_of_reach, sparsely_labelled
from htr.pixels.normalise import to_strip
from htr.recognition.analysis import Columns, RegionAnalysis
from htr.recognition.inserts import leave_out, read_apart
from htr.recognition.model import Model, Scores
from htr.recognition.scripts.detection import detect

_FEWEST_CHARACTERS = 3
_SHORTEST = 1.5  # core heights


def read_passed_over(line: RegionAnalysis, detector: Model) -> None:
    """Moves each such stretch that is writing from `line.scores` to `line.inserts`."""
    line.inserts += _taken_out(line, detector).values()


def boxes_passed_over(line: RegionAnalysis, detector: Model) -> list[Box]:
    """Of the same stretches, which stay unread, even by a second opinion."""
    if (stretches := _taken_out(replace(line), detector)) and line.scores:
        line.scores = replace(line.scores, left_out=(*line.scores.left_out, *stretches)).blanked()
    return [line.region.box_of(*columns) for columns in stretches]


def _taken_out(line: RegionAnalysis, detector: Model) -> dict[Columns, RegionAnalysis]:
    if line.scores is None:
        return {}
    whole, found = line.scores, {}
    for columns in _unlabelled(line, whole):
        insert = read_apart(line, columns, line.model)
        if insert and _is_text(insert, detector):
            found[columns] = insert
    if not found:
        return {}
    leave_out(line, list(found))
    # Labels can fire far from their ink. Then nothing was passed over, and nothing is gained.
    parts = (part.scores for part in (line, *found.values()) if part.scores)
    if sum(map(_characters, parts)) - _characters(whole) >= _FEWEST_CHARACTERS:
        return found
    line.scores = whole
    return {}


def _characters(scores: Scores) -> int:
    return sum(len(word.text) for word in scores.path)


def _is_text(insert: RegionAnalysis, detector: Model) -> bool:
    """A scribble or a blot is refused as it would be if it were a line of its own."""
    scores = insert.scores
    if (
        not scores
        or len(scores.text) < _FEWEST_CHARACTERS
        or not any(map(str.isalnum, scores.text))
    ):
        return False
    strip = to_strip(insert.writing, detector.settings.normalisation)
    not_writing = float(detect(detector, [strip]).not_writing[0])
    return insert.model.calibration.refusal.odds(not_writing, scores.legibility) < 0


def _unlabelled(line: RegionAnalysis, scores: Scores) -> list[Columns]:
    core = line.writing.geometry.core / line.writing.scale
    reach, frames = LEAST_GAP * core / 2, scores.frames
    written = np.exp(frames.log_probs[:, [frames.alphabet.index(" "), -1]]).sum(axis=1) < 0.5
    labels = scores.frame_x[written]
    places = np.concatenate([scores.frame_x[:1], labels, scores.frame_x[-1:]])
    if (places[1:] - places[:-1]).max() < _SHORTEST * core:  # as in most words
        return []
    ink = ink_runs(line.writing)
    # A stray label may fire on what is otherwise passed over.
    is_sparse = sparsely_labelled(ink, labels, core)
    words = [scores.frame_x[[word.start, word.stop - 1]].tolist() for word in scores.path]
    unlabelled = is_sparse | out_of_reach(ink, words, reach)
    if not unlabelled.any():
        return []
    unlabelled &= out_of_reach(ink, scores.left_out, reach)
    # The answer's first letters may lack labels too, and with them the prompt is passed over again.
    parted = np.flatnonzero(ink[1:, 0] - ink[:-1, 1] > WIDE_GAP * core) + 1
    stretches = [
        (own[start, 0] - 1, own[stop - 1, 1] + 2)
        for own, flags in zip(np.split(ink, parted), np.split(unlabelled, parted), strict=True)
        for start, stop in runs(flags)
    ]
    return [(float(a), float(b)) for a, b in stretches if b - a > _SHORTEST * core]
