"""The script detector's data: the CRNNs' training streams and pictures."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from htr.datasets.sample import Sample
from htr.errors import DatasetError
from htr.networks.definitions.framework import keras
from htr.networks.model_folder import ModelSettings
from htr.recognition.scripts.detection import LABELS
from htr.text.devanagari import has_devanagari
from htr.text.scripts import SCRIPTS, Script, script_of
from htr.training.data.augmentation import distorted_strip
from htr.training.data.batches import augmented_rows, pooled_by_width, stack
from htr.training.data.examples import drawn_from, load_examples
from htr.training.data.mixture import Ingredient, mixture_for
from htr.training.data.replay import replayed
from htr.training.data.splits import Splits
from htr.training.synthesis.crossing_out import crossed_out
from htr.training.synthesis.devanagari.letters import real_letters
from htr.training.synthesis.devanagari.words import Stock, composed_words
from htr.training.synthesis.glyphs.real import photographed_glyphs
from htr.training.synthesis.latin.writing import glyph_text
from htr.training.synthesis.not_writing import not_writing
from htr.training.synthesis.texts.devanagari import (
    devanagari_number,
    devanagari_sum,
    devanagari_word,
)
from htr.training.synthesis.texts.english import latin_text, name, with_signs
from htr.training.synthesis.texts.patterns import Texts
from htr.training.tasks.classifier_task import ClassifierTask, Labelled
from htr.training.tasks.crnn_recipe import words_and_characters
from htr.training.tasks.crnn_task import plain_batches

Row = tuple[np.ndarray, int]

SCRIPT_SETTINGS = ModelSettings(LABELS, kind="script")
_NOT_WRITING_SHARE = 0.25  # for each pair of samples in the two scripts
_WIDEST_SEEN = 128  # a longer strip teaches no more, and costs more
_SHORT = 3  # characters
_REPLAYS = 3


def script_task(
    model: keras.Model,
    splits: Splits,
    fonts: Path | None,
    rng: np.random.Generator,
    skip: Callable[[str], None],
) -> ClassifierTask:
    streams, validation = [], []
    for label, script in enumerate(SCRIPTS[key] for key in LABELS[:2]):
        training, held_out = (
            [samples for samples in datasets if _script_of_set(samples) is script]
            for datasets in (splits.training, splits.validation)
        )
        if not training:
            raise DatasetError(f"the script detector needs a data set in {script.name} too")
        settings = replace(SCRIPT_SETTINGS, labels=tuple(script.alphabet), script=script.name)
        words, characters = words_and_characters(training, int(rng.integers(2**31)), skip)
        texts = _mostly_short(devanagari_word if label else latin_text)
        mixture = mixture_for(script, words, characters, fonts, skip, texts=texts)
        if short := [e for e in words if len(e.text) <= _SHORT and e.text[0].isalnum()]:
            mixture.append(Ingredient("short", drawn_from(short), 0.12 if label else 0.5, 0.4))
        if characters:
            mixture.append(Ingredient("characters", drawn_from(characters), 0.1 if label else 0.03))
        if label:
            digits = [example for example in characters if example.text.isdigit()]
            stock = Stock([], real_letters(digits))
            sums = composed_words(stock, partial(devanagari_sum, western=0.0))
            mixture.append(
                Ingredient("numbers", composed_words(stock, devanagari_number), 0.03, 0.3)
            )
            mixture.append(Ingredient("sums", sums, 0.06))
        elif words:  # a stroke through a word, or a rule along its top, is no header line
            mixture.append(Ingredient("crossed out", crossed_out(drawn_from(words)), 0.04))
            mixture.append(Ingredient("poor paper", drawn_from(words), 0.2, 1.0))
        if not label:
            glyphs = photographed_glyphs(characters)
            # Dashes and equals signs between wide gaps are no pattern.
            mixture.append(Ingredient("sums", glyph_text(glyphs, with_signs), 0.12))
            # Block capitals stand apart as Devanagari digits do, and C, E and O look like them.
            mixture.append(Ingredient("capitals", glyph_text(glyphs, _capitals), 0.12))
        streams.append(augmented_rows(mixture, settings, rng))
        examples = [e for samples in held_out for e in load_examples(samples, skip)]
        for batch, _ in plain_batches(examples, settings):
            validation.append((batch.strips, np.full(len(batch.strips), label, np.int32)))
    return ClassifierTask(model, _batches(streams, rng), validation, smoothing=0.0)


def _mostly_short(texts: Texts) -> Texts:
    """Nearly all the detector's errors are on characters and short words."""

    def draw(rng: np.random.Generator) -> str:
        longest = _SHORT if rng.random() < 0.6 else math.inf
        while len(text := texts(rng)) > longest:
            pass
        return text

    return draw


def _capitals(rng: np.random.Generator) -> str:
    return name(rng).upper()


def _shifted(rows: Iterator[Row], rng: np.random.Generator) -> Iterator[Row]:
    for strip, label in rows:
        yield np.roll(strip, rng.integers((-1, -3), (2, 4)), (0, 1)), label


def _script_of_set(samples: list[Sample]) -> Script:
    return script_of("".join(sample.text for sample in samples))


def _batches(
    streams: list[Iterator[tuple[np.ndarray, str]]], rng: np.random.Generator
) -> Iterator[Labelled]:
    def rows() -> Iterator[Row]:
        while True:
            for label, stream in enumerate(streams):
                strip, text = next(stream)
                # A bare number, or a lone stroke that could be a danda, I or 1, counts as Latin.
                if label == 0 or has_devanagari(text.strip("।")):
                    yield strip[:, :_WIDEST_SEEN], label
            if rng.random() < _NOT_WRITING_SHARE and (picture := not_writing(rng)):
                strip = distorted_strip(picture, SCRIPT_SETTINGS.normalisation, rng)
                yield strip[:, :_WIDEST_SEEN], LABELS.index("none")

    for batch in pooled_by_width(_shifted(replayed(rows(), _REPLAYS, rng), rng), rng):
        yield (
            stack([strip for strip, _ in batch]),
            np.array([label for _, label in batch], np.int32),
        )
