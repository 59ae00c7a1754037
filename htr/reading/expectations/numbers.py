"""In a column of numbers, a stroke is a 1 and no I, and a ring is a 0 and no O."""

import math
import re
import string
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from htr.decoding.lexicon import is_letter
from htr.dictionaries import language_model
from htr.reading.expectations.expected import Expected, Letter, Number, usual_digits
from htr.reading.expectations.peers import Peers, columns_of, is_heading, top_rows_of
from htr.recognition.analysis import WHOLE_LINE, Columns, RegionAnalysis
from htr.recognition.model import Scores

_FEWEST_ROWS, _FEWEST_HEADINGS = 3, 6
_MOST_LETTERS = 3  # a text with more is no misread number
# In log probability. A misread digit seldom trails its letter by more than the first, and a word
# seldom leads by less. The second is how much likelier a digit is by itself than in prose.
_CLEAR, _ALONE = 4.0, 1.0
# The word of each line that is compared, or None for all, with what speaks for a number there.
# A sentence may well begin with I, but it seldom ends so.
_PLACES = {0: 0.0, 1: 0.0, -2: 0.0, -1: _ALONE, None: _ALONE}
_STROKES = frozenset("1Il|/,।")  # what a network makes of a bare 1, with no way to tell
_WITH_A_UNIT = re.compile(r"\d ?[a-zL]+\W*$")  # the g of 500g is no 9
_FIGURES = re.compile("[-+x*]?[0-9/]+")
_DAY = "(0?[1-9]|[12][0-9]|3[01])"  # it stands for a month too, in either order
_YEAR = "(19|20)?[0-9]{2}"
_DATE = re.compile(f"({_DAY}/)?{_DAY}/({_DAY}|{_YEAR})|{_YEAR}/{_DAY}(/{_DAY})?")
_IN_BOXES = Number(WHOLE_LINE, string.digits, "/")


def find_numbers(lines: Sequence[RegionAnalysis]) -> dict[RegionAnalysis, list[Expected]]:
    """In a table's columns and headings, a list's lines and outer words, and printed boxes."""
    found = defaultdict(list)
    for rows in (rows for rows in columns_of(lines) if len(rows) >= _FEWEST_ROWS):
        for word, prior in _PLACES.items():
            for row, expected in _expected_among(rows, word, prior).items():
                found[row].append(expected)
    for top in (top for top in top_rows_of(lines) if len(top) >= _FEWEST_HEADINGS):
        found |= {cell: [number] for cell, number in _expected_among(top, None, 0.0).items()}
    return dict(found) | {line: [_IN_BOXES] for line in lines if _is_boxed_number(line)}


def _is_boxed_number(line: RegionAnalysis) -> bool:
    """In a row of boxes, a slash amid digits is seldom meant, unless they make a date."""
    text = line.scores.text.replace(" ", "") if line.scores and line.region.boxed else ""
    return bool(_FIGURES.fullmatch(text)) and not _DATE.fullmatch(text)


def _expected_among(rows: Peers, word: int | None, prior: float) -> dict[RegionAnalysis, Expected]:
    """What that word of the doubtful rows is to be read as. The first row may be a heading."""
    # A column keeps to one kind of digit, though 9 looks like १.
    digits = usual_digits("".join(row.scores.text for row in rows if row.scores))
    # A dash in place of an entry is as usual among numbers as among words.
    views = {row: row.scores for row in rows if row.scores and row.scores.text != "-"}
    column = {row: Number(at, digits) for row in views if (at := _columns_of(views[row], word))}
    if len(column) < _FEWEST_ROWS - 1:
        return {}
    leads = {row: _lead_of(number, views[row]) for row, number in column.items()}
    parts = {row: views[row].between(*number.columns) for row, number in column.items()}
    heading, *votes = (max(lead, -_CLEAR) + prior for lead in leads.values())
    if max(heading, 0) + sum(votes) > 0:
        # A long number needs no help, and its last 9 may yet turn out to be the g of grams.
        return {
            row: column[row]._replace(barred="|/," if part.text in _STROKES else "")
            for row, part in parts.items()
            if leads[row] > -_CLEAR
            and not (len(part.text) > _MOST_LETTERS and set(part.text) <= set(digits))
        }
    letters = sum(len(part.text) == 1 and is_letter(part.text) for part in parts.values())
    found: dict[RegionAnalysis, Expected] = {}
    for row, part in parts.items():
        if len(part.text) == 1 and part.text.isdigit() and not is_heading(row):
            is_among_words = word is None and sum(lead > -_CLEAR for lead in leads.values()) <= 1
            leeway = _CLEAR if 2 * letters > len(parts) else _ALONE * is_among_words
            if _as_a_letter(part) > -leeway:
                found[row] = Letter(column[row].columns)
    return found


def _columns_of(scores: Scores, word: int | None) -> Columns | None:
    """A line's second and last but one word count only if they are neither its first nor last."""
    words = scores.word_columns
    if word is None or not words:
        return WHOLE_LINE
    return words[word] if word in (0, -1) or len(words) > 2 else None


def _as_a_letter(part: Scores) -> float:
    """The log likelihood of the best letter, less that of the best path."""
    letter = Letter(WHOLE_LINE).read_in(part).text
    return part.frames.log_likelihood(letter) - part.frames.log_likelihood(part.text)


def _lead_of(expected: Number, scores: Scores) -> float:
    """The log likelihood of the best number, less that of the best path if this is another text."""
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
