"""An adapter's data: the CRNN's mixture, as PP-OCR's inner layers see it."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice

import numpy as np

from htr.errors import DatasetError, OptionError
from htr.networks.definitions.adapter import FEATURES
from htr.networks.definitions.building import load_keras
from htr.networks.definitions.framework import keras
from htr.networks.model_folder import ModelSettings, find_model, load_settings
from htr.pixels.normalise import Writing, find_writing
from htr.recognition.analysis import WHOLE_LINE
from htr.recognition.pp_ocr import load_pp_ocr
from htr.recognition.pp_ocr_picture import picture_of
from htr.text.scripts import LATIN, STRUCK, script_of
from htr.training.data.augmentation import distorted_crop
from htr.training.data.batches import draws, frames_needed
from htr.training.data.examples import Example
from htr.training.data.replay import replayed
from htr.training.data.splits import Splits
from htr.training.options import TrainingOptions
from htr.training.tasks.adapter_task import AdapterTask, Row
from htr.training.tasks.crnn_recipe import training_data, weighted_examples
from htr.training.tasks.crnn_steps import CrnnSteps

_Crop = tuple[np.ndarray, str, int]  # grey, its labels, and how many the CRNN might count

_REPLAYS = 5  # PP-OCR takes far longer over a sample than the adapter takes to learn from it
_FIRST_SAMPLES = 300  # they set the features' mean and spread
_AHEAD = 16


def adapter_settings(splits: Splits) -> ModelSettings:
    """It has no label for a crossed-out word, since the CRNN has taken those out before."""
    texts = "".join(sample.text for samples in splits.training for sample in samples)
    if script_of(texts) is not LATIN:
        raise OptionError("an adapter reads only Latin script: give other data, or --kind crnn")
    return ModelSettings(tuple(LATIN.alphabet.replace(STRUCK, "")), LATIN.name, "adapter")


def adapter_task(
    model: keras.Model,
    settings: ModelSettings,
    splits: Splits,
    options: TrainingOptions,
    rng: np.random.Generator,
    skip: Callable[[str], None],
) -> AdapterTask:
    crnn = find_model("english")
    examples = weighted_examples(splits, options, skip)
    mixture, held_out = training_data(
        CrnnSteps(load_keras(crnn)), True, load_settings(crnn), examples, splits, options, rng, skip
    )
    validation = list(_rows(_plain_crops(held_out, settings), settings.alphabet))
    if not validation:
        raise DatasetError(f"{options.datasets[0]}: no validation sample suits an adapter")
    rows = _rows(_distorted_crops(draws(mixture, settings, rng), rng), settings.alphabet)
    first = list(islice(rows, _FIRST_SAMPLES))
    if not (options.start_from or options.resume):
        frames = np.hstack([features[:FEATURES] for features, _ in first]).astype(np.float32)
        model.get_layer("standardise").set_weights([frames.mean(axis=1), frames.var(axis=1)])
    rows = replayed(chain(first, rows), _REPLAYS, rng)
    return AdapterTask(model, settings.alphabet, rows, validation, rng)


def _plain_crops(examples: list[Example], settings: ModelSettings) -> Iterator[_Crop]:
    for example in examples:
        if known := "".join(label for label in example.text if label in settings.labels):
            yield 255 - np.pad(example.packed.ink, 8), known, len(known)


def _distorted_crops(
    drawn: Iterator[tuple[Writing, str, Writing | None]], rng: np.random.Generator
) -> Iterator[_Crop]:
    for writing, labels, neighbour in drawn:
        # The picture's width follows this count, and must not give the true one away.
        counted = max(round(len(labels) * rng.lognormal(0, 0.1) + rng.normal(0, 0.5)), 1)
        yield distorted_crop(writing, neighbour, rng), labels, counted


def _rows(crops: Iterable[_Crop], alphabet: str) -> Iterator[Row]:
    """In order. A crop with no ink, or with too few frames for its labels, is left out."""
    pp_ocr = load_pp_ocr(1)

    def row_of(grey: np.ndarray, labels: str, counted: int) -> list[Row]:
        if (writing := find_writing(grey)) is None:
            return []
        features = pp_ocr.features(picture_of(grey, writing, WHOLE_LINE, counted)[0], alphabet)
        is_spellable = len(features) >= frames_needed(labels)
        return [(features.astype(np.float16, order="C").T, labels)] if is_spellable else []

    pending: deque[Future[list[Row]]] = deque()
    with ThreadPoolExecutor(2) as pool:
        for crop in crops:
            pending.append(pool.submit(row_of, *crop))
            if len(pending) > _AHEAD:
                yield from pending.popleft().result()
        for future in pending:
            yield from future.result()
