"""An adapter with its training stream and validation set."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from htr.networks.definitions.framework import keras, tf
from htr.text.scoring import Score
from htr.training.data.batches import collapsed, encode, pooled_by_width
from htr.training.loop.optimiser import Optimiser
from htr.training.loop.prefetch import Prefetcher
from htr.training.tasks.crnn_steps import SHARDS, ctc_loss, tempered

Row = tuple[np.ndarray, str]  # float16 [channels, frames], and the labels

_BATCH_FRAMES = 1400
_VALIDATED_AT_ONCE = 32


class _Batch(NamedTuple):
    features: np.ndarray  # float32 [B, most frames, channels], padded with zeros
    labels: np.ndarray  # int32 [B, longest], padded with -1
    frames: np.ndarray  # int32 [B]


class AdapterTask:
    def __init__(
        self,
        model: keras.Model,
        alphabet: str,
        rows: Iterator[Row],
        validation: list[Row],
        rng: np.random.Generator,
    ) -> None:
        self.model, self.optimiser = model, Optimiser(model.trainable_weights)
        self._alphabet = alphabet
        self._batches = Prefetcher(map(self._pack, pooled_by_width(rows, rng, _BATCH_FRAMES)), 48)
        self._validation = sorted(validation, key=lambda row: row[0].shape[1])
        features = tf.TensorSpec(model.input_shape)
        shard = (features, tf.TensorSpec((None, None), tf.int32), tf.TensorSpec((None,), tf.int32))
        self._step = tf.function(
            self._update, input_signature=[(shard,) * SHARDS, tf.TensorSpec(())]
        )
        self._logits = tf.function(model, input_signature=[features])

    def train_step(self, rate: float, settled: bool) -> tuple[float, int]:
        shards = [self._batches.take() for _ in range(SHARDS)]
        loss = self._step(tuple(map(tuple, shards)), rate)
        return float(loss), sum(len(shard.frames) for shard in shards)

    def validate(self) -> tuple[float, Score]:
        """By best path, with no dictionary."""
        total_loss, score = 0.0, Score()
        for start in range(0, len(self._validation), _VALIDATED_AT_ONCE):
            rows = self._validation[start : start + _VALIDATED_AT_ONCE]
            batch = self._pack(rows)
            logits = self._logits(batch.features)
            total_loss += float(tf.reduce_sum(ctc_loss(logits, batch.labels, batch.frames)))
            for (features, truth), path in zip(rows, logits.numpy().argmax(axis=2), strict=True):
                score.add(truth, collapsed(path[: features.shape[1]], self._alphabet))
        return total_loss / max(score.characters, 1), score

    def _pack(self, rows: list[Row]) -> _Batch:
        frames = np.array([features.shape[1] for features, _ in rows], np.int32)
        padded = np.zeros((len(rows), frames.max(), len(rows[0][0])), np.float32)
        for place, (features, _) in enumerate(rows):
            padded[place, : frames[place]] = features.T
        return _Batch(padded, encode([text for _, text in rows], self._alphabet), frames)

    def _update(self, shards: tuple[tuple[tf.Tensor, ...], ...], rate: tf.Tensor) -> tf.Tensor:
        def losses() -> tuple[tf.Tensor, tf.Tensor]:
            plain = lowered = characters = 0.0
            for features, labels, frames in shards:
                each = ctc_loss(self.model(features, training=True), labels, frames)
                plain += tf.reduce_sum(each)
                lowered += tf.reduce_sum(tempered(each, labels))
                characters += tf.reduce_sum(tf.cast(labels >= 0, tf.float32))
            return lowered / characters, plain / characters

        return self.optimiser.step(self.model, losses, rate)
