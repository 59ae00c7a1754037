"""The blanks of a line that are spaces, whatever the networks make of them."""

from itertools import pairwise

import numpy as np

from htr.pixels.gaps import gaps_between_numbers, wide_gaps
from htr.pixels.normalise import Writing
from htr.recognition.model import Scores


def sure_spaces(writing: Writing, scores: Scores) -> list[tuple[float, float]]:
    """The crop's columns, from and to. What the network passes over parts nothing."""
    labels = (label for word in scores.path for label in zip(word.text, word.starts, strict=True))
    pairs = [(a, b) for (first, a), (second, b) in pairwise(labels) if (first + second).isdecimal()]
    in_numbers = gaps_between_numbers(writing, scores.frame_x[np.array(pairs)]) if pairs else []
    return scores.inner_gaps(wide_gaps(writing) + in_numbers)
