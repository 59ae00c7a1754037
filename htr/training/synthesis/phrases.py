"""Phrases pasted from single words: the cheap way to teach spaces and punctuation."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from htr.pixels.normalise import Writing
from htr.text.punctuation import detokenise
from htr.training.data.examples import Example, Source
from htr.training.synthesis.pasting import labelled, paste, scaled

_LONGEST_PHRASE = 6


def real_phrases(examples: list[Example]) -> Source | None:
    """Runs of neighbouring words, put back where they stood. None if no word has a place."""
    lines: dict[str, list[tuple[Example, float, float]]] = defaultdict(list)
    for example in examples:
        if place := example.placement:
            left, top = example.packed.origin
            lines[place.line].append((example, place.x + left, place.y + top))
    runs = [sorted(line, key=lambda word: word[1]) for line in lines.values() if len(line) > 1]
    if not runs:
        return None

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        line = runs[rng.integers(len(runs))]
        count = int(rng.integers(2, _LONGEST_PHRASE + 1))
        start = int(rng.integers(2 - count, len(line) - 1))
        words = line[max(start, 0) : start + count]
        scale = min(example.packed.scale for example, _, _ in words)
        inks = [scaled(e.writing.ink, *[scale / e.packed.scale] * 2) for e, _, _ in words]
        lefts = [scale * left for _, left, _ in words]
        gaps = [b - a - ink.shape[1] for (a, b), ink in zip(pairwise(lefts), inks, strict=False)]
        closer = np.cumsum([0, *np.maximum(gaps, 0)]) * rng.uniform(-0.1, 0.45)
        tops = [scale * top for _, _, top in words]
        ink = paste(list(zip(inks, lefts - closer, tops, strict=True)))
        return labelled(ink, detokenise(" ".join(e.text for e, _, _ in words)))

    return draw


def shuffled_phrases(words: list[Source]) -> Source:
    """Words in random order, so that the network cannot learn the sentences by heart.

    A phrase takes all its words from one source.
    """

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        source = words[rng.integers(len(words))]
        drawn = [one for _ in range(rng.integers(2, 5)) if (one := source(rng))]
        if not drawn:
            return None
        core = float(np.median([writing.geometry.core for writing, _ in drawn]))
        spacing = core * rng.uniform(0.5, 1.6)
        pieces, left, text = [], 0.0, ""
        for writing, word in drawn:
            factor = (core / writing.geometry.core) ** 0.8
            ink = scaled(writing.ink, factor, factor)
            pieces.append(
                (ink, left, rng.normal(0, 0.08 * core) - factor * writing.geometry.middle.mean())
            )
            left += ink.shape[1] - 4 + spacing * rng.uniform(0.7, 1.3)
            text += " " + word
        return labelled(paste(pieces), text.strip())

    return draw
