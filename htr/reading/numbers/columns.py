"""In a column of numbers, a stroke is a 1 and no I, and a ring is a 0 and no O."""

import math
import re
import string
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from htr.decoding.lexicon import is_letter
from htr.dictionaries import language_model
from htr.reading.numbers.counting import counted
from htr.reading.numbers.expected import Expected, Number, Spelled, usual_digits
from htr.recognition.analysis import WHOLE_LINE, Columns, RegionAnalysis
from htr.recognition.model import Scores

_FEWEST_ROWS, _FEWEST_HEADINGS = 3, 6
_MOST_LETTERS = 3  # a text with more is no misread number
# In log probability. A misread digit seldom trails its letter by more than the first, and a word
# seldom leads by less. The second is how much likelier a digit is by itself than in prose.
_CLEAR, _ALONE = 4.0, 1.0
_STROKES = frozenset("1Il|/,।")  # what a network makes of a bare 1, with no way to tell
_WITH_A_UNIT = re.compile(r"\d ?[a-z]+\W*$")  # the g of 500g is no 9
_FIGURES = re.compile("[-+x*]?[0-9/]+")
_DAY = "(0?[1-9]|[12][0-9]|3[01])"  # it stands for a month too, in either order
_YEAR = "(19|20)?[0-9]{2}"
_DATE = re.compile(f"({_DAY}/)?{_DAY}/({_DAY}|{_YEAR})|{_YEAR}/{_DAY}(/{_DAY})?")
_IN_BOXES = Number(WHOLE_LINE, string.digits, "/")


def find_numbers(lines: Sequence[RegionAnalysis]) -> dict[RegionAnalysis, list[Expected]]:
    """In a table's columns and headings, a list's lines and outer words, and printed boxes."""
    columns = defaultdict(list)
    for line in lines:
        region = line.region
        columns[region.block, region.cell[1] if region.cell else None].append(line)
    numbers = defaultdict(list)
    for rows in (rows for rows in columns.values() if len(rows) >= _FEWEST_ROWS):
        # A column keeps to one kind of digit, though 9 looks like १.
        digits = usual_digits("".join(row.scores.text for row in rows if row.scores))
        # A sentence may well begin with I, but it seldom ends so.
        for place, prior in enumerate((0.0, _ALONE, _ALONE)):
            column = {row: Number(_first_last_and_all(row.scores)[place], digits) for row in rows}
            for row, number in _numbers_among(column, prior).items():
                numbers[row].append(number)
    for row, spelled in counted(lines).items():
        numbers[row].append(spelled)
    numbers |= {cell: [number] for cell, number in _numbered_headings(lines).items()}
    return dict(numbers) | {line: [_IN_BOXES] for line in lines if _is_boxed_number(line)}


def _numbered_headings(lines: Sequence[RegionAnalysis]) -> dict[RegionAnalysis, Expected]:
    """As the days are, along the top of a register."""
    tops = defaultdict(list)
    for line in (line for line in lines if line.region.cell and not line.region.cell[0]):
        tops[line.region.block].append(line)
    found: dict[RegionAnalysis, Expected] = {}
    for top in (top for top in tops.values() if len(top) >= _FEWEST_HEADINGS):
        digits = usual_digits("".join(cell.scores.text for cell in top if cell.scores))
        found |= _numbers_among({cell: Number(WHOLE_LINE, digits) for cell in top}, 0.0)
    return found


def _is_boxed_number(line: RegionAnalysis) -> bool:
    """In a row of boxes, a slash amid digits is seldom meant, unless they make a date."""
    text = line.scores.text.replace(" ", "") if line.scores and line.region.boxed else ""
    return bool(_FIGURES.fullmatch(text)) and not _DATE.fullmatch(text)


def _numbers_among(
    column: dict[RegionAnalysis, Number], prior: float
) -> dict[RegionAnalysis, Expected]:
    """What its doubtful rows are to be read as. Its heading may be a word."""
    # A dash in place of an entry is as usual among numbers as among words.
    column = {row: n for row, n in column.items() if not (row.scores and row.scores.text == "-")}
    if not column:
        return {}
    leads = {row: _lead_of(number, row.scores) for row, number in column.items()}
    heading, *votes = (max(lead, -_CLEAR) + prior for lead in leads.values())
    texts = {row: row.scores.between(*column[row].columns).text for row in column if row.scores}
    if max(heading, 0) + sum(votes) > 0:
        # A long number needs no help, and its last 9 may yet turn out to be the g of grams.
        return {
            row: column[row]._replace(barred="|/," if text in _STROKES else "")
            for row, text in texts.items()
            if leads[row] > -_CLEAR
            and not (len(text) > _MOST_LETTERS and set(text) <= set(column[row].digits))
        }
    return {row: Spelled(WHOLE_LINE, "I") for row in texts if _is_a_stroke_among_words(row, leads)}


def _is_a_stroke_among_words(row: RegionAnalysis, leads: dict[RegionAnalysis, float]) -> bool:
    if not (row.region.cell and row.scores and row.scores.text == "1"):
        return False
    frames, others = row.scores.frames, (leads[other] for other in leads if other is not row)
    is_bare = frames.log_likelihood("1") - frames.log_likelihood("I") < _ALONE
    return is_bare and max(others, default=0) <= -_CLEAR


def _first_last_and_all(scores: Scores | None) -> tuple[Columns, Columns, Columns]:
    """Of its words."""
    words = (scores and scores.word_columns) or [WHOLE_LINE]
    return words[0], words[-1], WHOLE_LINE


def _lead_of(expected: Number, scores: Scores | None) -> float:
    """The log likelihood of the best number, less that of the best path if this is another text."""
    if scores is None:
        return -math.inf
    part = scores.between(*expected.columns)
    if _WITH_A_UNIT.search(text := part.text) or sum(map(is_letter, text)) > _MOST_LETTERS:
        return -math.inf
    if not any(map(str.isdigit, number := expected.read_in(part).text)):
        return -math.inf
    if number == "1" and text in _STROKES:
        end = expected.columns[1]
        return _against_the_pronoun(scores.between(end, math.inf)) if end < math.inf else 0.0
    if number == text:
        return _CLEAR - _ALONE
    return part.frames.log_likelihood(number) - part.frames.log_likelihood(text)


def _against_the_pronoun(rest: Scores) -> float:
    """The next word tells `I went` from `1 lemon`."""
    if "I" not in rest.frames.alphabet or not rest.path:
        return 0.0
    model, word = language_model(("en",)), rest.path[0].text.lower()
    alone, after_it = (model.score(rest.frames, word, before) for before in ("", "I"))
    return float(np.clip(np.nan_to_num(alone - after_it), -_ALONE, _ALONE))
