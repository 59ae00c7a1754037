"""Only its size tells an S from an s, but a list's items mostly begin in the same case."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from htr.reading.expectations.expected import Expected, Initial, as_expected
from htr.reading.expectations.peers import Peers, columns_of, top_rows_of
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Scores
from htr.text.scripts import LATIN

_BEFORE_THE_TEXT = re.compile(r"(?P<marker>\(?\w{1,3}[.)](?!\d)|[-•*→])?[^\w]*(?:\d\S* )?(?=\w)")
# A writer begins nearly all items with a capital, some, or only the names.
_HABITS, _HOW_USUAL = np.array([0.98, 0.5, 0.08]), np.array([0.45, 0.15, 0.4])
_IN_TRAINING = 0.3  # the share of capitals that the network expects at the start of a line
_RUNS_ON = 4  # words; the line after one so long may go on with its sentence


def usual_initials(
    lines: Sequence[RegionAnalysis], known: Mapping[RegionAnalysis, Sequence[Expected]]
) -> dict[RegionAnalysis, Initial]:
    """How each line's first letter leans, by the first letters of its peers."""
    if len(lines) < 2:  # a crop has no peers, and an archive may hold millions
        return {}
    initials, odds, is_marked = {}, {}, {}
    for line in lines:
        if line.scores and line.model.script is LATIN:
            scores = as_expected(line.scores, known.get(line, ()))
            if found := _first_letter(scores):
                initials[line], is_marked[line] = found
                odds[line] = found[0].odds_in(scores)
    leans: defaultdict[RegionAnalysis, float] = defaultdict(float)
    for peers in (*columns_of(lines), *top_rows_of(lines)):
        for marked in (False, True):
            items = [line for line in peers if is_marked.get(line) is marked]
            for line, lean in zip(items, _leans([odds[item] for item in items]), strict=True):
                if lean > 0 or marked or not _may_stand_out(line, peers):
                    leans[line] += lean
    return {line: initials[line]._replace(lean=lean) for line, lean in leans.items()}


def _first_letter(scores: Scores) -> tuple[Initial, bool] | None:
    """And whether a bullet or a list number stands before it."""
    before = _BEFORE_THE_TEXT.match(scores.text)
    if before is None or not scores.text[before.end()].isalpha():
        return None
    start = before.end()
    stop = start + len(scores.text[start:].partition(" ")[0])
    return Initial(scores.columns_of(start, stop)), bool(before["marker"])


def _leans(odds: list[float]) -> np.ndarray:
    """For each item, what the others add to the log odds of a capital."""
    evidence = np.exp(np.clip(odds, -8, 8))[:, None] * (1 - _IN_TRAINING) / _IN_TRAINING
    each = np.log(_HABITS * evidence + 1 - _HABITS)  # [items, habits]
    by_others = each.sum(axis=0) - each
    weights = _HOW_USUAL * np.exp(by_others - by_others.max(axis=1, keepdims=True))
    return np.asarray(_log_odds(weights) - _log_odds(_HOW_USUAL))


def _log_odds(weights: np.ndarray) -> np.ndarray:
    return np.asarray(np.log(weights @ _HABITS) - np.log(weights @ (1 - _HABITS)))


def _may_stand_out(line: RegionAnalysis, peers: Peers) -> bool:
    """A heading has a capital though its items have none, and so has a new sentence in prose."""
    if (place := peers.index(line)) == 0:
        return True
    above = peers[place - 1].scores
    return not line.region.cell and above is not None and len(above.path) >= _RUNS_ON
