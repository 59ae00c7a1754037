"""New words from parts of one writer's real words, so that the network reads and does not guess."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from htr.pixels.normalise import Writing
from htr.training.data.examples import Source
from htr.training.data.letter_cuts import CutExample
from htr.training.synthesis.pasting import labelled, paste, scaled

_FEWEST_LETTERS = 60  # of a writer
_FLATTENING = 0.5  # a letter that is 100 times rarer is drawn 10 times less often
_LONGEST_PART = 4


class _Letters:
    """Places in one writer's samples, drawn with a leaning to rare letters."""

    def __init__(self, places: list[tuple[CutExample, int]], counts: dict[str, int]) -> None:
        self._places = places
        self._weights = np.cumsum(
            [counts[cut.example.text[i]] ** -_FLATTENING for cut, i in places]
        )

    def draw(self, rng: np.random.Generator) -> tuple[CutExample, int]:
        return self._places[int(np.searchsorted(self._weights, rng.random() * self._weights[-1]))]


def spliced_words(examples: Sequence[CutExample]) -> Source | None:
    """None if no writer has enough letters."""
    places: dict[str, list[tuple[CutExample, int]]] = defaultdict(list)
    counts: dict[str, int] = defaultdict(int)
    for cut in examples:
        for place, character in enumerate(cut.example.text):
            if character.isalpha():
                places[cut.example.writer].append((cut, place))
                counts[character] += 1
    writers = [
        (_Letters(own, counts), _Letters(small, counts))
        for own in places.values()
        if len(small := [(c, i) for c, i in own if c.example.text[i].islower()]) >= _FEWEST_LETTERS
    ]
    if not writers:
        return None

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        any_letter, small_letter = writers[rng.integers(len(writers))]
        unjoined = rng.random() < 0.15
        parts = []
        for number in range(rng.integers(2, 6) if unjoined else rng.integers(2, 4)):
            cut, place = (small_letter if number else any_letter).draw(rng)
            parts.append((cut, *_around(cut, place, 2 if unjoined else _LONGEST_PART, rng)))
        return _joined(parts, rng.uniform(0.05, 0.4) if unjoined else -0.03)

    return draw


def _around(cut: CutExample, place: int, longest: int, rng: np.random.Generator) -> tuple[int, int]:
    """A run of letters that holds `place`, with a capital only at its start."""
    text, start, stop = cut.example.text, place, place + 1
    for leftwards in rng.random(rng.integers(longest // 2 - 1, longest)) < 0.5:
        if leftwards and start and text[start - 1].islower() and text[start].islower():
            start -= 1
        elif text[stop : stop + 1].islower():
            stop += 1
    return start, stop


def _joined(parts: list[tuple[CutExample, int, int]], gap: float) -> tuple[Writing, str] | None:
    """`gap` is in core heights."""
    core = float(np.median([cut.example.packed.geometry.core for cut, _, _ in parts]))
    pieces, x = [], 0.0
    for cut, start, stop in parts:
        writing = cut.example.packed
        height, width = writing.ink.shape
        left, right = np.clip(cut.cuts[[start, stop]], 1, width - 1)
        middle = float(writing.geometry.middle[int((left + right) / 2)])
        # The cuts lean as the writing does.
        reach = int(abs(writing.geometry.slant) * height) + 1
        first, last = max(int(left) - reach, 0), min(int(right) + reach, width)
        lean = writing.geometry.slant * (np.arange(height)[:, None] - middle)
        upright = np.arange(first, last) + lean
        inside = (upright >= cut.cuts[start]) & (upright < cut.cuts[stop])
        ink = (writing.ink[:, first:last] * inside) * np.float32(1 / 255)
        if not (inked := upright[ink > 0.25]).size:
            return None
        factor = (core / writing.geometry.core) ** 0.5
        begin, end = inked.min(), inked.max()
        pieces.append((scaled(ink, factor, factor), x - factor * (begin - first), -factor * middle))
        x += factor * (end - begin) + gap * core
    return labelled(paste(pieces), "".join(cut.example.text[a:b] for cut, a, b in parts))
