"""The script detector hardly tells १ from 9. The Devanagari CRNN knows both kinds of digit."""

from collections.abc import Sequence

import numpy as np

from htr.recognition.analysis import ScriptReading, likeliest_scores
from htr.recognition.model import Scores
from htr.text.scripts import DEVANAGARI, DIGIT_KINDS, digit_counts

_PAGE_TRUST = 4.0  # the weight of the log ratio of the two kinds among the page's other digits
_OWN_TRUST = 0.5  # the weight of a number's own log odds
_BY_CHANCE = 4.0  # what a Western 8 or 9 may add to those, since it looks like ४ or १
_STRONGEST = 12.0  # log odds
_MOST_LETTERS = 2  # a CRNN takes some digits of the other script for letters


def is_number(readings: Sequence[ScriptReading]) -> bool:
    scores, has_digits = likeliest_scores(readings), any(map(_has_digits, readings))
    return bool(scores and has_digits and sum(map(str.isalpha, scores.text)) <= _MOST_LETTERS)


def in_devanagari(readings: Sequence[ScriptReading]) -> ScriptReading | None:
    return next((one for one in readings if one.model.script is DEVANAGARI), None)


def digit_pull(page: Sequence[Sequence[ScriptReading]]) -> np.ndarray:
    """For each region, log odds to add for Devanagari. Takes the readings of each.

    Nothing pulls the other way, since the Devanagari CRNN can print Western digits too.
    """
    judged = list(map(_judged, page))
    views = [own or likeliest_scores(readings) for own, readings in zip(judged, page, strict=True)]
    counts = np.array([digit_counts(view.text if view else "") for view in views]).reshape(-1, 2)
    western, devanagari = (1 + counts.sum(axis=0) - counts).T  # a number has no vote on itself
    # A CRNN's choice between two kinds of digit says nothing against a short word.
    leads = [
        _lead_in(own) if own and all(map(_has_digits, readings)) else 0.0
        for own, readings in zip(judged, page, strict=True)
    ]
    odds = _PAGE_TRUST * np.log(devanagari / western) + _OWN_TRUST * np.array(leads)
    is_open = [len(readings) > 1 and is_number(readings) for readings in page]
    return np.asarray(odds.clip(0, _STRONGEST) * is_open)


def _judged(readings: Sequence[ScriptReading]) -> Scores | None:
    """A number by the Devanagari CRNN. One with no fitted script choice is too old to be asked."""
    own = in_devanagari(readings) if is_number(readings) else None
    return own.scores if own and own.model.calibration.script_choice else None


def _lead_in(scores: Scores) -> float:
    """By the log odds that no frame shows a Western digit, and none a Devanagari one."""
    log_probs, labels = scores.frames.log_probs, [*scores.frames.alphabet, "blank"]
    no_western, no_devanagari = (
        np.logaddexp.reduce(log_probs[:, [label not in kind for label in labels]], axis=1).sum()
        for kind in DIGIT_KINDS
    )
    return max(float(no_western - no_devanagari) - _BY_CHANCE * sum(digit_counts(scores.text)), 0.0)


def _has_digits(reading: ScriptReading) -> bool:
    return bool(reading.scores and any(digit_counts(reading.scores.text)))
