"""An endless stream of augmented batches, each of strips of nearly one width."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import TypeVar

import cv2
import numpy as np

from htr.errors import DatasetError
from htr.networks.model_folder import ModelSettings
from htr.pixels.geometry import LONE_STROKE
from htr.pixels.normalise import FRAME_WIDTH, MARGIN, Writing, add_margins
from htr.text.scripts import SCRIPTS
from htr.training.data.augmentation import distorted_strip, on_poor_paper, twin_strip
from htr.training.data.mixture import Ingredient

Label = TypeVar("Label")

BATCH_COLUMNS = 2800  # a batch's strips, laid end to end
_POOL_BATCHES = 40
_SLANT_KEPT = 0.15  # so that the model also reads with deslanting off, or when it misjudges


@dataclass(frozen=True)
class Batch:
    strips: np.ndarray  # float32 [B, height, W, 1]
    labels: np.ndarray  # int32 [B, longest], padded with -1


def frames_needed(labels: str) -> int:
    """CTC needs a frame for each label and a blank between two that are the same."""
    return len(labels) + sum(a == b for a, b in pairwise(labels))


def stack(strips: list[np.ndarray]) -> np.ndarray:
    """[H, W] each -> [B, H, widest, 1], padded with paper."""
    stacked = np.zeros(
        (len(strips), len(strips[0]), max(s.shape[1] for s in strips), 1), np.float32
    )
    for row, strip in enumerate(strips):
        stacked[row, :, : strip.shape[1], 0] = strip
    return stacked


def pack(rows: list[tuple[np.ndarray, str]], alphabet: str) -> Batch:
    return Batch(stack([strip for strip, _ in rows]), encode([text for _, text in rows], alphabet))


def encode(texts: list[str], alphabet: str) -> np.ndarray:
    """int32 [B, longest], padded with -1."""
    labels = np.full((len(texts), max(map(len, texts))), -1, np.int32)
    for row, text in enumerate(texts):
        labels[row, : len(text)] = [alphabet.index(label) for label in text]
    return labels


def collapsed(path: np.ndarray, alphabet: str) -> str:
    """The labels of each frame's best class, without repeats and blanks."""
    return "".join(alphabet[best] for best, _ in groupby(path) if best < len(alphabet))


def training_batches(
    mixture: list[Ingredient],
    settings: ModelSettings,
    rng: np.random.Generator,
    batch_columns: int,
    harshness: float = 1.0,
    with_twins: bool = False,
) -> Iterator[Batch]:
    """`with_twins`, the second half of a batch repeats the first in other shapes."""
    rows = augmented_rows(mixture, settings, rng, harshness)
    for batch in pooled_by_width(rows, rng, batch_columns):
        twins = [(twin_strip(strip, rng), labels) for strip, labels in batch if with_twins]
        yield pack(batch + twins, settings.alphabet)


def pooled_by_width(
    rows: Iterator[tuple[np.ndarray, Label]],
    rng: np.random.Generator,
    batch_columns: int = BATCH_COLUMNS,
) -> Iterator[list[tuple[np.ndarray, Label]]]:
    while True:
        pool, columns = [], 0
        while columns < _POOL_BATCHES * batch_columns:
            pool.append(next(rows))
            columns += pool[-1][0].shape[1]
        pool.sort(key=lambda row: -row[0].shape[1])
        batches = []
        while pool:
            count = max(1, round(batch_columns / pool[0][0].shape[1]))
            count = len(pool) if len(pool) < 1.5 * count else count
            batches.append(pool[:count])
            del pool[:count]
        yield from (batches[index] for index in rng.permutation(len(batches)))


def augmented_rows(
    mixture: list[Ingredient],
    settings: ModelSettings,
    rng: np.random.Generator,
    harshness: float = 1.0,
) -> Iterator[tuple[np.ndarray, str]]:
    """Strips [height, W] with their labels. With less `harshness`, they are spoiled less."""
    slanted = replace(settings.normalisation, deslant=False)
    for writing, labels, neighbour in draws(mixture, settings, rng, harshness):
        if neighbour:
            writing = on_poor_paper(writing, neighbour, rng)
        normalisation = slanted if rng.random() < _SLANT_KEPT else settings.normalisation
        strip = distorted_strip(writing, normalisation, rng, harshness / (2 if neighbour else 1))
        least = FRAME_WIDTH * frames_needed(labels)
        if strip.shape[1] < least + MARGIN:
            strip = add_margins(cv2.resize(strip, (least, len(strip))))
        yield strip, labels


def draws(
    mixture: list[Ingredient],
    settings: ModelSettings,
    rng: np.random.Generator,
    harshness: float = 1.0,
) -> Iterator[tuple[Writing, str, Writing | None]]:
    """Writing with its labels, and with a neighbour if it is to go on poor paper."""
    shares = np.cumsum([ingredient.share for ingredient in mixture])
    to_network, alphabet = SCRIPTS[settings.script].to_network, set(settings.alphabet)
    neighbour: Writing | None = None
    failures = 0
    while failures < 1000:
        ingredient = mixture[int(np.searchsorted(shares, rng.random() * shares[-1]))]
        drawn = ingredient.source(rng)
        if drawn is None or not alphabet.issuperset(labels := to_network(drawn[1])) or not labels:
            failures += 1
            continue
        failures = 0
        writing = drawn[0]
        is_mark = writing.geometry.strokes < LONE_STROKE or not any(map(str.isalnum, labels))
        is_poor = neighbour and not is_mark and rng.random() < harshness * ingredient.poor_paper
        yield writing, labels, neighbour if is_poor else None
        neighbour = writing
    raise DatasetError("the data gives no sample that the model's alphabet can spell")
