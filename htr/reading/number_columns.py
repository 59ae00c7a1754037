"""In a column of numbers, a stroke is a 1 and no I, and a ring is a 0 and no O."""

import math
import re
import string
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from htr.ctc.frames import Frames
from htr.decoding.lexicon import is_letter
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Scores
from htr.text import devanagari

_FEWEST_ROWS = 3
_MOST_LETTERS = 3  # a text with more is no misread number
# In log probability. A misread digit seldom trails its letter by more than the first, and a word
# seldom leads by less. The second is how much likelier a digit is by itself than in prose.
_CLEAR, _ALONE = 4.0, 1.0
_STROKES = frozenset("Il|/,।")  # what a network makes of a bare 1, with no way to tell
_WITH_A_UNIT = re.compile(r"\d ?[a-z]+\W*$")  # the g of 500g is no 9
_FIGURES = re.compile("[0-9/]+")
_DAY, _YEAR = "[0-3]?[0-9]", "(19|20)?[0-9]{2}"  # a day stands for a month too, in either order
_DATE = re.compile(f"({_DAY}/)?{_DAY}/({_DAY}|{_YEAR})|{_YEAR}/{_DAY}(/{_DAY})?")
_DIGITS = (string.digits, devanagari.DIGITS)  # a column keeps to one kind: 9 looks like १


class Number(NamedTuple):
    """What a region is expected to begin with."""

    end: float  # the column of its image at which the number ends
    digits: str
    barred: str = ""  # marks that it does not hold

    def read_in(self, scores: Scores) -> Scores:
        """With no letters before `end`. Where no digit shows, a mark such as ! may be the digit."""
        text, alphabet = scores.between(-math.inf, self.end).text, scores.frames.alphabet
        marks = alphabet if any(map(str.isdigit, text)) else " .," if len(text) > 1 else " "
        kept = {*self.digits, *(c for c in marks if not (is_letter(c) or c.isdigit()))}
        number = scores.without("".join(set(alphabet) - kept) + self.barred).frames.log_probs
        log_probs = np.where(scores.frame_x[:, None] < self.end, number, scores.frames.log_probs)
        return replace(scores, frames=Frames(log_probs, alphabet))


_IN_BOXES = Number(math.inf, string.digits, "/")


def find_numbers(lines: Sequence[RegionAnalysis]) -> dict[RegionAnalysis, Number]:
    """In a table's columns, in a list's whole lines and first words, and in printed boxes."""
    columns = defaultdict(list)
    for line in lines:
        region = line.region
        columns[region.block, region.cell[1] if region.cell else None].append(line)
    numbers: dict[RegionAnalysis, Number] = {}
    for rows in (rows for rows in columns.values() if len(rows) >= _FEWEST_ROWS):
        written = "".join(row.scores.text for row in rows if row.scores)
        digits = max(_DIGITS, key=lambda kind: sum(map(written.count, kind)))
        heads = {row: Number(_end_of_first_word(row.scores), digits) for row in rows}
        numbers |= _numbers_among(heads, 0.0)
        numbers |= _numbers_among(dict.fromkeys(rows, Number(math.inf, digits)), _ALONE)
    return numbers | dict.fromkeys(filter(_is_boxed_number, lines), _IN_BOXES)


def _is_boxed_number(line: RegionAnalysis) -> bool:
    """In a row of boxes, a slash amid digits is seldom meant, unless they make a date."""
    text = line.scores.text.replace(" ", "") if line.scores and line.region.boxed else ""
    return bool(_FIGURES.fullmatch(text)) and not _DATE.fullmatch(text)


def _numbers_among(
    column: dict[RegionAnalysis, Number], prior: float
) -> dict[RegionAnalysis, Number]:
    """Those that could be numbers, if the column speaks for that. Its heading may be a word."""
    leads = {row: _lead_of(number, row.scores) for row, number in column.items()}
    heading, *votes = (max(lead, -_CLEAR) + prior for lead in leads.values())
    if max(heading, 0) + sum(votes) <= 0:
        return {}
    return {row: number for row, number in column.items() if leads[row] > -_CLEAR}


def _end_of_first_word(scores: Scores | None) -> float:
    if scores is None or len(scores.path) < 2:
        return math.inf
    return float(scores.frame_x[(scores.path[0].stop + scores.path[1].start) // 2])


def _lead_of(expected: Number, scores: Scores | None) -> float:
    """The log likelihood of the best number, less that of the best path if this is another text."""
    if scores is None:
        return -math.inf
    part = scores.between(-math.inf, expected.end)
    if _WITH_A_UNIT.search(text := part.text) or sum(map(is_letter, text)) > _MOST_LETTERS:
        return -math.inf
    if not any(map(str.isdigit, number := expected.read_in(part).text)):
        return -math.inf
    if number == text:
        return _CLEAR - _ALONE
    if number == "1" and text in _STROKES:
        return 0.0
    return part.frames.log_likelihood(number) - part.frames.log_likelihood(text)
