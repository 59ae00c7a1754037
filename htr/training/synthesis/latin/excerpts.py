"""A few words cut out of a real line, as they are or with some of them crossed out."""

import re
from collections.abc import Sequence

import numpy as np

from htr.pixels.normalise import Writing
from htr.text.scripts import STRUCK
from htr.training.data.examples import Source
from htr.training.data.letter_cuts import CutExample
from htr.training.synthesis.crossing_out import ROOM_BELOW, UNDERLINED, add_caret, mark
from htr.training.synthesis.pasting import labelled

Random = np.random.Generator

_AT_ONE_STROKE = 0.3  # how often the next word is marked along with it
_WITH_A_CARET = 0.15  # of the marked excerpts, in place of any other mark


def excerpts(examples: Sequence[CutExample], marked: bool = False) -> Source | None:
    """Lines then teach single words too. None if there is no line."""
    lines = [cut for cut in examples if " " in cut.example.text]
    if not lines:
        return None
    weights = np.cumsum([cut.example.weight * cut.example.text.count(" ") for cut in lines])

    def draw(rng: Random) -> tuple[Writing, str] | None:
        cut = lines[int(np.searchsorted(weights, rng.random() * weights[-1]))]
        spans = [word.span() for word in re.finditer(r"\S+", cut.example.text)]
        count = min(rng.choice((1, 1, 2, 2, 3, 3, 4) if marked else (1, 1, 1, 1, 2, 3)), len(spans))
        first = rng.integers(len(spans) - count + 1)
        spans = spans[first : first + count]
        words = [cut.example.text[start:stop] for start, stop in spans]
        ink = _only(cut, spans[0][0], spans[-1][1])
        if marked and count > 1 and rng.random() < _WITH_A_CARET:
            space = spans[rng.integers(count - 1)][1]
            add_caret(ink, float(cut.cuts[space : space + 2].mean()), cut.example.packed, rng)
        elif marked:
            start = int(rng.integers(count))
            stop = min(start + 1 + (rng.random() < _AT_ONE_STROKE), count)
            if any(sum(map(str.isalnum, word)) < 2 for word in words[start:stop]):
                return None
            own = _only(cut, spans[start][0], spans[stop - 1][1])
            mark(ink, own, cut.example.packed, underlined := rng.random() < UNDERLINED, rng)
            words[start:stop] = words[start:stop] if underlined else [STRUCK] * (stop - start)
        return labelled(ink, " ".join(words))

    return draw


def _only(cut: CutExample, start: int, stop: int) -> np.ndarray:
    """The line's ink from the middle of the space before a word to that of the space after one."""
    writing = cut.example.writing
    height, width = writing.ink.shape
    left, right = cut.cuts[max(start - 1, 0) : start + 1].mean(), cut.cuts[stop : stop + 2].mean()
    shape = writing.geometry
    across = np.arange(width) + shape.slant * (np.arange(height)[:, None] - shape.middle)
    return np.pad(writing.ink * ((across >= left) & (across < right)), ((0, ROOM_BELOW), (0, 0)))
