"""Train a network that gives one label to a whole image."""

from collections.abc import Iterator

import numpy as np

from htr.networks.definitions.framework import keras, tf
from htr.text.scoring import Score
from htr.training.loop.optimiser import Optimiser
from htr.training.loop.prefetch import Prefetcher
from htr.training.tasks.crnn_steps import SHARDS

Labelled = tuple[np.ndarray, np.ndarray]  # float32 [B, H, W, 1], and int32 [B]


class ClassifierTask:
    def __init__(
        self,
        model: keras.Model,
        batches: Iterator[Labelled],
        validation: list[Labelled],
        smoothing: float,
        last_batches: Iterator[Labelled] | None = None,
    ) -> None:
        """`last_batches`, if given, replace `batches` for the end of the schedule."""
        self.model, self.optimiser = model, Optimiser(model.trainable_weights)
        self._batches, self._validation = Prefetcher(batches, 48, last_batches), validation
        self._smoothing = smoothing
        images = tf.TensorSpec(model.input_shape, tf.float32)
        shard = (images, tf.TensorSpec((None,), tf.int32))
        self._step = tf.function(
            self._update, input_signature=[(shard,) * SHARDS, tf.TensorSpec(())]
        )
        self._logits = tf.function(model, input_signature=[images])

    def train_step(self, rate: float, settled: bool) -> tuple[float, int]:
        shards = tuple(self._batches.take(settled) for _ in range(SHARDS))
        return float(self._step(shards, rate)), sum(len(labels) for _, labels in shards)

    def validate(self) -> tuple[float, Score]:
        """An image counts as one character."""
        loss, right, count = 0.0, 0, 0
        for images, labels in self._validation:
            logits = self._logits(images)
            loss += float(
                tf.reduce_sum(tf.nn.sparse_softmax_cross_entropy_with_logits(labels, logits))
            )
            right += int((logits.numpy().argmax(axis=1) == labels).sum())
            count += len(labels)
        return loss / count, Score(count, right, count, count - right, count, count - right)

    def _update(
        self, shards: tuple[tuple[tf.Tensor, tf.Tensor], ...], rate: tf.Tensor
    ) -> tf.Tensor:
        def losses() -> tuple[tf.Tensor, tf.Tensor]:
            logits = tf.concat([self.model(images, training=True) for images, _ in shards], axis=0)
            truth = tf.one_hot(
                tf.concat([labels for _, labels in shards], axis=0), logits.shape[-1]
            )
            loss = tf.reduce_mean(
                keras.losses.categorical_crossentropy(
                    truth, logits, from_logits=True, label_smoothing=self._smoothing
                )
            )
            return loss, loss

        return self.optimiser.step(self.model, losses, rate)
