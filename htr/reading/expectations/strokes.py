"""A bare stroke among words is a 1 or an I. No network can tell which, but the other words can."""

import numpy as np

from htr.pixels.components import Components, grow
from htr.pixels.gaps import ink_runs
from htr.pixels.geometry import stroke_lean
from htr.pixels.normalise import Writing, between_columns, measure_writing
from htr.reading.expectations.expected import Stroke
from htr.reading.languages import is_prose
from htr.recognition.analysis import RegionAnalysis
from htr.text.scripts import LATIN

_LOWEST = 1.2  # core heights; a comma is lower
_MOST_LEAN = 0.3  # columns for each row, beyond the hand's own slant; a slash leans more
# The language model does not know that a text ends, and `Day 1` seldom goes on as `day I left`.
_LONGEST_LABEL, _NEARLY_SURE = 3, 0.97  # words, and the chance of a 1


def bare_strokes(line: RegionAnalysis) -> list[Stroke]:
    """In code, or beside a number or a lone letter, a stroke is part of a sum."""
    if (scores := line.scores) is None or line.model.script is not LATIN or len(scores.path) < 2:
        return []
    words, found = scores.path, []
    for place, word in enumerate(words):
        beside = [*words[max(place - 1, 0) : place], *words[place + 1 : place + 2]]
        opens_a_list = place == 0 and word.text[1:] == "."
        is_alone = len(word.text) == 1 or opens_a_list
        if not is_alone or any(sum(map(str.isalpha, one.text)) < 2 for one in beside):
            continue
        column = scores.frame_x[word.start]
        if is_prose(scores.text) and _is_bare(line.writing, column, has_a_stop=opens_a_list):
            ends_a_label = place + 1 == len(words) <= _LONGEST_LABEL
            as_one = _NEARLY_SURE if opens_a_list or ends_a_label else 0.5
            columns = scores.columns_of(0, 1) if opens_a_list else scores.word_columns[place]
            found.append(Stroke(columns, word.text[0], as_one))
    return found


def _is_bare(writing: Writing, column: float, has_a_stop: bool) -> bool:
    """Of the ink that is nearest to this column of the crop."""
    runs, hand = ink_runs(writing), writing.geometry
    left, right = runs[np.argmin(np.maximum(runs[:, 0] - column, column - runs[:, 1]))]
    own = between_columns(writing, (left - 1, right + 2))
    if own and has_a_stop:
        pieces = Components.of((own.ink > 0.25).view(np.uint8))
        own = measure_writing(own.ink * grow(pieces.select(pieces.height > hand.core / 2), 1))
    if own is None:
        return False
    lean = stroke_lean(own.ink, own.geometry)
    is_tall = len(own.ink) > _LOWEST * hand.core
    return lean is not None and is_tall and lean - hand.slant < _MOST_LEAN
