"""Western and Devanagari digits share shapes: 9 and १, 8 and ४. A writer keeps to one kind."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from htr.decoding.lexicon import is_letter
from htr.reading.expectations.expected import Expected, Number, overlaps
from htr.recognition.analysis import WHOLE_LINE, Columns, RegionAnalysis
from htr.recognition.model import Scores
from htr.text.devanagari import has_devanagari
from htr.text.scripts import DEVANAGARI, DIGIT_KINDS, digit_counts

Place = tuple[int, int | None, bool]  # a block, a table's column, and whether it begins the line

_IN_THE_COLUMN = 4  # votes of a digit there, beside the one of every digit on the page
_LATIN_PAGE = 10  # votes for Western digits, of a page whose letters are all Latin
_TRUST = 4.0  # the power to which the votes are raised


class _Written(NamedTuple):
    line: RegionAnalysis
    columns: Columns
    place: Place
    counts: np.ndarray  # of each kind of digit


def in_the_usual_digits(
    lines: Sequence[RegionAnalysis], known: dict[RegionAnalysis, list[Expected]]
) -> dict[RegionAnalysis, list[Expected]]:
    """The `known` numbers, and the rest in the kind of digit that the others make likeliest."""
    if all(line.model.script is not DEVANAGARI for line in lines):
        return known
    numbers = [number for line in lines for number in _numbers_in(line)]
    letters = "".join(c for line in lines if line.scores for c in line.scores.text if is_letter(c))
    is_latin = bool(letters) and not has_devanagari(letters)
    in_column: defaultdict[Place, np.ndarray] = defaultdict(lambda: np.zeros(len(DIGIT_KINDS)))
    for number in numbers:
        in_column[number.place] += number.counts
    on_page = sum(in_column.values(), np.array([1.0 + _LATIN_PAGE * is_latin, 1.0]))
    found = {line: list(known.get(line, ())) for line in lines}
    for number in (number for number in numbers if number.line.model.script is DEVANAGARI):
        if any(overlaps(one, number.columns) for one in found[number.line]):
            continue
        own = number.counts  # a number has no vote on itself
        votes = on_page - own + _IN_THE_COLUMN * (in_column[number.place] - own)
        assert number.line.scores is not None
        part = number.line.scores.between(*number.columns)
        likelihoods = [_likelihood(part, kind) for kind in DIGIT_KINDS]
        best = int(np.argmax(likelihoods + _TRUST * np.log(votes)))
        found[number.line].append(Number(number.columns, DIGIT_KINDS[best], or_letters=True))
    return found


def _numbers_in(line: RegionAnalysis) -> Iterator[_Written]:
    if (scores := line.scores) is None:
        return
    region, words = line.region, scores.path
    for word, columns in zip(words, scores.word_columns, strict=True):
        counts = np.array(digit_counts(word.text))
        if counts.any() and not any(map(is_letter, word.text)):
            place = region.block, region.cell[1] if region.cell else None, word is words[0]
            yield _Written(line, columns, place, counts)


def _likelihood(part: Scores, digits: str) -> float:
    """Of its best reading in these digits."""
    text = Number(WHOLE_LINE, digits, or_letters=True).read_in(part).text
    return part.frames.piece(0, len(part.frame_x)).log_likelihood(text)
