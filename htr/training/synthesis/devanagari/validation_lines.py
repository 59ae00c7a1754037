"""Make a validation set of Devanagari lines, since no set of real lines can be spared for that.

python -m htr.training.synthesis.devanagari.validation_lines WORDS SYLLABLES OUT_FOLDER

WORDS is a validation set. OUT_FOLDER/lines gets lines pasted from those words, and lines composed
from a fifth of the SYLLABLES. OUT_FOLDER/syllables gets the other syllables, to train on.
"""

import sys
from collections import Counter
from collections.abc import Iterable
from itertools import count, islice
from pathlib import Path

import numpy as np
from PIL import Image

from htr.datasets import Sample, load_dataset
from htr.errors import HTRError
from htr.images import open_grey
from htr.training.data.examples import drawn_from, load_examples
from htr.training.synthesis.devanagari.letters import real_letters
from htr.training.synthesis.devanagari.words import Stock, composed_words
from htr.training.synthesis.phrases import shuffled_phrases
from htr.training.synthesis.texts.devanagari import devanagari_line

_LINES_OF_EACH_KIND = 100
_MOST_TRIES = 20_000  # most lines need a letter that the few syllables lack
_HELD_OUT_EVERY = 5


def main(words: Path, syllables: Path, out: Path) -> None:
    seen: Counter[str] = Counter()
    held_out: list[Sample] = []
    kept: list[Sample] = []
    for sample in load_dataset(syllables):
        seen[sample.text] += 1
        (kept if seen[sample.text] % _HELD_OUT_EVERY else held_out).append(sample)
    _save(((open_grey(s.image, s.name), s.text) for s in kept), out / "syllables")
    rng, lines = np.random.default_rng(0), []
    for source in (
        shuffled_phrases([drawn_from(load_examples(load_dataset(words), print))]),
        composed_words(Stock([], real_letters(load_examples(held_out, print))), devanagari_line),
    ):
        drawn = filter(None, (source(rng) for _ in range(_MOST_TRIES)))
        for writing, text in islice(drawn, _LINES_OF_EACH_KIND):
            lines.append(((255 - 255 * np.pad(writing.ink, 6)).astype(np.uint8), text))
    _save(lines, out / "lines")


def _save(samples: Iterable[tuple[np.ndarray, str]], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number, (grey, text) in zip(count(1), samples):
        Image.fromarray(grey).save(folder / f"{number}.png")
        (folder / f"{number}.gt.txt").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    try:
        main(*map(Path, sys.argv[1:]))
    except HTRError as error:
        sys.exit(f"htr: {error}")
