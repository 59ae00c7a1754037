"""The compiled training step, and the losses and readings that validation needs."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from htr.networks.definitions.framework import keras, tf
from htr.training.data.batches import Batch
from htr.training.loop.optimiser import Optimiser

SHARDS = 2  # batches to a step; they run side by side, and mix short words with long lines
_SHORTCUT_WEIGHT, _AGREEMENT_WEIGHT = 0.2, 0.3
_OUT_OF_PLAY = 60.0  # logits
_HALF_WEIGHT_AT = 0.4  # a sample's loss for each character


def use_one_thread_per_operation() -> None:
    """The matrices are too small to split: shards and LSTM directions keep the cores busy."""
    with suppress(RuntimeError):  # TensorFlow is already running
        tf.config.threading.set_intra_op_parallelism_threads(1)


def use_bfloat16(on: bool) -> None:
    """Weights and losses stay in 32 bits. Without oneDNN this changes nothing."""
    tf.config.optimizer.set_experimental_options({"auto_mixed_precision_onednn_bfloat16": on})


def ctc_loss(logits: tf.Tensor, labels: tf.Tensor, frames: tf.Tensor | None = None) -> tf.Tensor:
    """[B, T, classes] with the blank last, and [B, L] padded with -1 -> [B].

    `frames` [B] tells how many of each row's count, if not all.
    """
    places = tf.where(labels >= 0)
    sparse = tf.SparseTensor(places, tf.gather_nd(labels, places), tf.shape(labels, tf.int64))
    if frames is None:
        frames = tf.fill(tf.shape(logits)[:1], tf.shape(logits)[1])
    return tf.compat.v1.nn.ctc_loss(
        sparse, logits, frames, time_major=False, ignore_longer_outputs_than_inputs=True
    )


def tempered(losses: tf.Tensor, labels: tf.Tensor) -> tf.Tensor:
    """[B] -> [B]. A wrong label or a ruined sample would otherwise outweigh dozens of good ones."""
    scale = _HALF_WEIGHT_AT * (2 + tf.reduce_sum(tf.cast(labels >= 0, tf.float32), axis=1))
    return scale * tf.math.log1p(losses / scale)


def disagreement(logits: tf.Tensor) -> tf.Tensor:
    """[2B, T, classes] -> [2B]: how far each row's frames are from its twin's (Yao et al. 2025)."""
    own = tf.nn.log_softmax(logits)
    twin = tf.stop_gradient(tf.roll(own, tf.shape(own)[0] // 2, axis=0))
    return tf.reduce_sum(tf.exp(twin) * (twin - own), axis=(1, 2))


def _not_alone(batch: np.ndarray) -> np.ndarray:
    """oneDNN can take hundreds of times longer over one sample than over two."""
    return np.repeat(batch, 2, axis=0) if len(batch) == 1 else batch


class CrnnSteps:
    def __init__(
        self, model: keras.Model, unpractised: Sequence[int] = (), with_twins: bool = False
    ) -> None:
        """`unpractised` labels stay out of the training loss, which could only unteach them."""
        self.model, self.with_twins = model, with_twins
        self._handicaps = np.zeros(model.output_shape[0][-1], np.float32)
        self._handicaps[list(unpractised)] = _OUT_OF_PLAY
        self.optimiser = Optimiser(model.trainable_weights)
        self._signature = (
            tf.TensorSpec(model.input_shape, tf.float32),
            tf.TensorSpec((None, None), tf.int32),
        )
        self._steps = {settled: self._compile_step() for settled in (False, True)}
        self._evaluate = tf.function(self._losses_and_paths, input_signature=self._signature)
        self._logits = tf.function(lambda x: model(x)[0], input_signature=self._signature[:1])
        self._shortcut = tf.function(lambda x: model(x)[1], input_signature=self._signature[:1])

    def train(self, shards: list[Batch], rate: float, settled: bool) -> float:
        """One step; gives the loss for each character, or NaN if the step was skipped.

        A batch holds one width, so its statistics are not the data's. Once `settled`, the network
        trains on the running statistics, which are those that it will read with.
        """
        for layer in self.model.layers:
            if isinstance(layer, keras.layers.BatchNormalization):
                layer.trainable = not settled
        pairs = tuple((_not_alone(shard.strips), _not_alone(shard.labels)) for shard in shards)
        return float(self._steps[settled](pairs, rate))

    def evaluate(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """Each sample's loss [B], and its best class in each frame [B, T]."""
        losses, paths = self._evaluate(_not_alone(batch.strips), _not_alone(batch.labels))
        return losses.numpy()[: len(batch.strips)], paths.numpy()[: len(batch.strips)]

    def logits(self, strips: np.ndarray) -> list[np.ndarray]:
        return [self._logits(_not_alone(strips)).numpy()[: len(strips)]]

    def local_logits(self, strips: np.ndarray) -> list[np.ndarray]:
        """The shortcut head's. Unlike the LSTMs, it gives each label right over its letter."""
        return [self._shortcut(_not_alone(strips)).numpy()[: len(strips)]]

    def _losses_and_paths(
        self, strips: tf.Tensor, labels: tf.Tensor
    ) -> tuple[tf.Tensor, tf.Tensor]:
        logits = self.model(strips, training=False)[0]
        return ctc_loss(logits, labels), tf.argmax(logits, axis=-1)

    def _compile_step(self) -> Callable[..., tf.Tensor]:
        def step(shards: tuple[tuple[tf.Tensor, tf.Tensor], ...], rate: tf.Tensor) -> tf.Tensor:
            def losses() -> tuple[tf.Tensor, tf.Tensor]:
                plain = lowered = characters = 0.0
                for strips, labels in shards:
                    heads = self.model(strips, training=True)[:2]
                    main, shortcut = (ctc_loss(head - self._handicaps, labels) for head in heads)
                    plain += tf.reduce_sum(main)
                    lowered += tf.reduce_sum(
                        tempered(main, labels) + _SHORTCUT_WEIGHT * tempered(shortcut, labels)
                    )
                    if self.with_twins:
                        apart = disagreement(heads[0] - self._handicaps)
                        lowered += _AGREEMENT_WEIGHT * tf.reduce_sum(tempered(apart, labels))
                    characters += tf.reduce_sum(tf.cast(labels >= 0, tf.float32))
                return lowered / characters, plain / characters

            return self.optimiser.step(self.model, losses, rate)

        signature = [(self._signature,) * SHARDS, tf.TensorSpec((), tf.float32)]
        return tf.function(step, input_signature=signature)  # type: ignore[no-any-return]
