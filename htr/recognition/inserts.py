"""Have stretches of a line read apart from the rest of it, or not at all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from htr.pixels.normalise import Writing, between_columns, to_strip
from htr.recognition.analysis import Columns, RegionAnalysis
from htr.recognition.model import Model, Scores


def scores_of(model: Model, writing: Writing) -> Scores:
    return model.score_strips([to_strip(writing, model.settings.normalisation)])[0]


def read_apart(line: RegionAnalysis, columns: Columns, model: Model) -> RegionAnalysis | None:
    if (writing := between_columns(line.writing, columns)) is None:
        return None
    return RegionAnalysis(line.region, writing, model, scores_of(model, writing))


def leave_out(line: RegionAnalysis, stretches: Sequence[Columns]) -> None:
    """Scores the rest anew, since those letters have swayed the line's height and middle."""
    assert line.scores is not None
    apart = sorted({*line.scores.left_out, *stretches} - set(line.scores.struck))
    edges = np.reshape([-np.inf, *np.ravel(apart), np.inf], (-1, 2)).tolist()
    if rest := between_columns(line.writing, *map(tuple, edges)):
        scores = scores_of(line.model, rest)
    else:
        scores = replace(line.scores, struck=())
    line.scores = replace(scores, left_out=(*scores.struck, *apart)).blanked()


def cross_out(line: RegionAnalysis, stretches: Sequence[Columns]) -> None:
    """These take the place of whatever was read or marked within them."""
    if line.scores is None or not stretches:
        return

    def is_outside(column: float) -> bool:
        return not any(left < column < right for left, right in stretches)

    line.inserts[:] = [
        insert
        for insert in line.inserts
        if insert.scores and is_outside(float(np.median(insert.scores.frame_x)))
    ]
    struck = [word for word in line.scores.struck if is_outside(sum(word) / 2)]
    left_out = (*line.scores.left_out, *stretches)
    line.scores = replace(line.scores, struck=(*struck, *stretches), left_out=left_out).blanked()
