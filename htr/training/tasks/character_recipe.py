"""The classifier of single Devanagari characters: its labels and its data."""

from collections.abc import Callable, Iterator

import cv2
import numpy as np

from htr.datasets.sample import Sample
from htr.errors import DatasetError, HTRError
from htr.images import open_grey
from htr.networks.definitions.framework import keras
from htr.networks.model_folder import ModelSettings
from htr.recognition.characters import SIZE, to_tile
from htr.text.scripts import script_of
from htr.training.data.splits import Splits
from htr.training.synthesis.pen import skeleton, with_pen
from htr.training.tasks.classifier_task import ClassifierTask, Labelled

_BATCH = 64
_SMOOTHING = 0.05
_LAST_DISTORTION = 0.5  # training ends on tiles that are closer to those it will be given


def character_settings(splits: Splits, start: ModelSettings | None) -> ModelSettings:
    known = start.labels if start else ()
    found = {sample.text.strip() for samples in splits.training for sample in samples}
    labels = (*known, *sorted(found - {"", *known}))
    return ModelSettings(labels, script_of("".join(labels)).name, "characters")


def character_task(
    model: keras.Model,
    settings: ModelSettings,
    splits: Splits,
    rng: np.random.Generator,
    skip: Callable[[str], None],
) -> ClassifierTask:
    tiles, labels = _load_tiles(splits.training, settings, skip)
    held_tiles, held_labels = _load_tiles(splits.validation, settings, skip)
    validation = [
        (
            held_tiles[start : start + 256, ..., None] / np.float32(255),
            held_labels[start : start + 256],
        )
        for start in range(0, len(held_labels), 256)
    ]
    batches = _batches(tiles, labels, rng)
    last_batches = _batches(tiles, labels, rng.spawn(1)[0], _LAST_DISTORTION)
    return ClassifierTask(model, batches, validation, _SMOOTHING, last_batches)


def _load_tiles(
    datasets: list[list[Sample]], settings: ModelSettings, skip: Callable[[str], None]
) -> Labelled:
    tiles, labels = [], []
    for sample in (sample for samples in datasets for sample in samples):
        try:
            tile = to_tile(open_grey(sample.image, sample.name))
        except HTRError as error:
            skip(str(error))
            continue
        if tile is None:
            skip(f"{sample.name} shows no ink")
        elif sample.text.strip() not in settings.labels:
            skip(f"{sample.name} has the label {sample.text!r}, which no training sample has")
        else:
            tiles.append((tile * 255 + 0.5).astype(np.uint8))
            labels.append(settings.labels.index(sample.text.strip()))
    if not tiles:
        raise DatasetError("too few usable samples to train and validate on, for the reasons above")
    return np.stack(tiles), np.array(labels, np.int32)


def _batches(
    tiles: np.ndarray, labels: np.ndarray, rng: np.random.Generator, distortion: float = 1.0
) -> Iterator[Labelled]:
    rounds = 1 + _BATCH // len(tiles)  # a tiny data set still fills a batch
    while True:
        order = rng.permutation(np.tile(np.arange(len(tiles)), rounds))
        for start in range(0, len(order) - _BATCH + 1, _BATCH):
            chosen = order[start : start + _BATCH]
            distorted = [_distorted(tiles[i], rng, distortion) for i in chosen]
            yield np.stack(distorted)[..., None], labels[chosen]


_ACROSS, _DOWN = np.meshgrid(*[np.arange(SIZE, dtype=np.float32) - (SIZE - 1) / 2] * 2)


def _distorted(tile: np.ndarray, rng: np.random.Generator, strength: float) -> np.ndarray:
    ink: np.ndarray = tile * np.float32(1 / 255)
    pen = rng.random()
    if pen < 0.08:
        ink = with_pen(skeleton(ink), rng.uniform(1.4, 2.6))[4:-4, 4:-4]
    elif pen < 0.35:
        ink = (cv2.dilate if pen < 0.22 else cv2.erode)(
            ink, np.ones((2, 2), np.uint8)
        ) * np.float32(0.7) + ink * np.float32(0.3)
    a, b, c, d, left, top = (strength * rng.normal(0, (0.07, 0.13, 0.08, 0.07, 0.9, 0.9))).astype(
        np.float32
    )
    bends: np.ndarray = cv2.resize(
        rng.standard_normal((4, 4, 2), np.float32), (SIZE, SIZE), interpolation=cv2.INTER_CUBIC
    )
    bends *= np.float32(strength * rng.uniform(0.2, 1.3))
    map_x = (1.03 + a) * _ACROSS + b * _DOWN + bends[..., 0] + (left + (SIZE - 1) / 2)
    map_y = c * _ACROSS + (1.03 + d) * _DOWN + bends[..., 1] + (top + (SIZE - 1) / 2)
    ink = cv2.remap(ink, map_x, map_y, cv2.INTER_LINEAR)
    if rng.random() < 0.25 * strength:
        row, column = rng.integers(0, SIZE - 6, 2)
        ink[row : row + 7, column : column + 7] = 0
    return np.asarray(
        np.minimum(ink * np.float32(rng.uniform(0.9, 1.3) / max(float(ink.max()), 0.3)), 1)
    )
