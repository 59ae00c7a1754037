"""A number by itself hardly shows its script, since १ looks like 9. The page's other numbers do."""

from collections.abc import Sequence

import numpy as np

from htr.recognition.analysis import ScriptReading, likeliest_scores
from htr.text.scripts import digit_counts

_TRUST, _STRONGEST = 4.0, 8.0  # the weight of the log ratio of the two kinds, and the most log odds
_MOST_LETTERS = 2  # a CRNN takes some digits of the other script for letters


def digit_pull(page: Sequence[Sequence[ScriptReading]]) -> np.ndarray:
    """For each region, log odds to add for Devanagari. Takes the readings of each.

    Nothing pulls the other way, since the Devanagari CRNN knows both kinds of digit.
    """
    texts = [scores.text if scores else "" for scores in map(likeliest_scores, page)]
    counts = np.array([digit_counts(text) for text in texts]).reshape(-1, 2)
    if not counts[:, 1].any():
        return np.zeros(len(page))
    western, devanagari = (1 + counts.sum(axis=0) - counts).T  # a number has no vote on itself
    is_number = [
        sum(map(str.isalpha, text)) <= _MOST_LETTERS
        and any(any(digit_counts(one.scores.text)) for one in readings if one.scores)
        for text, readings in zip(texts, page, strict=True)
    ]
    return np.clip(_TRUST * np.log(devanagari / western), 0, _STRONGEST) * is_number
