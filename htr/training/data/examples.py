"""Load labelled images as measured ink, and say which of them cannot be used."""

import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from htr.datasets.sample import Sample, WordPosition
from htr.errors import HTRError
from htr.images import open_grey
from htr.pixels.normalise import Writing, find_writing
from htr.text.devanagari import has_devanagari, well_formed
from htr.text.punctuation import detokenise, is_tokenised

# Neither Nepali nor Hindi uses these; typists pick them for the signs that they resemble.
_MISTYPED_SIGNS = str.maketrans("ॅॆॊऎॄ", "ँेोऐृ")


@dataclass(frozen=True)
class Example:
    name: str
    text: str
    packed: Writing  # its ink is uint8, to hold a large data set in memory
    writer: str = ""
    placement: WordPosition | None = None
    dataset: str = ""
    weight: float = 1.0  # how often it is drawn, beside the others

    @property
    def writing(self) -> Writing:
        return replace(self.packed, ink=self.packed.ink * np.float32(1 / 255))


# Gives a random piece of writing and its text, or None if this draw failed.
Source = Callable[[np.random.Generator], tuple[Writing, str] | None]


def label_tidier(samples: list[Sample]) -> Callable[[str], str]:
    """Gives labels the form that the product should print."""
    tokenised = is_tokenised(sample.text for sample in samples)

    def tidy(label: str) -> str:
        label = unicodedata.normalize("NFC", " ".join(label.split()))
        if has_devanagari(label):
            label = well_formed(label.translate(_MISTYPED_SIGNS))
        return detokenise(label) if tokenised else label

    return tidy


def load_examples(samples: list[Sample], skip: Callable[[str], None]) -> list[Example]:
    """`skip` is told the name of each unusable sample, and why."""
    tidy = label_tidier(samples)
    examples = []
    for sample in samples:
        text = tidy(sample.text)
        if not text:
            skip(f"{sample.name} has an empty label")
            continue
        if "\n" in sample.text.strip():
            skip(f"{sample.name} has several lines of text: cut it into lines")
            continue
        try:
            writing = find_writing(open_grey(sample.image, sample.name))
        except HTRError as error:
            skip(str(error))
            continue
        if writing is None:
            skip(f"{sample.name} shows no ink")
            continue
        packed = replace(writing, ink=(writing.ink * 255 + 0.5).astype(np.uint8))
        examples.append(Example(sample.name, text, packed, sample.writer, sample.placement))
    return examples


def drawn_from(examples: Iterable[Example]) -> Source:
    """Goes through the examples in rounds, in which each comes up as often as its weight says."""
    stock = list(examples)
    weights = np.array([example.weight for example in stock])
    weights /= min(weights.max(initial=0), 1) or 1  # so that no round is empty
    order: list[int] = []

    def draw(rng: np.random.Generator) -> tuple[Writing, str]:
        if not order:
            times = (weights + rng.random(len(stock))).astype(int)
            order.extend(rng.permutation(np.repeat(np.arange(len(stock)), times)).tolist())
        example = stock[order.pop()]
        return example.writing, example.text

    return draw
