"""The line finder's training step and validation."""

from collections.abc import Iterator

import numpy as np

from htr.layout.lines.network import CHANNELS, CORE
from htr.networks.definitions.framework import keras, tf
from htr.text.scoring import Score
from htr.training.data.tiles import Tile
from htr.training.loop.optimiser import Optimiser
from htr.training.loop.prefetch import Prefetcher
from htr.training.synthesis.pages import marked_page as layers
from htr.training.tasks.crnn_steps import SHARDS

_MOSTLY_RIGHT = 0.3  # the share of a tile's band that may be wrong


class LineTask:
    def __init__(self, model: keras.Model, batches: Iterator[Tile], validation: list[Tile]) -> None:
        self.model, self.optimiser = model, Optimiser(model.trainable_weights)
        self._batches, self._validation = Prefetcher(batches, ahead=24), validation
        images = tf.TensorSpec(model.input_shape)
        shard = (images, tf.TensorSpec((None, None, None, layers.LAYERS), tf.uint8))
        self._step = tf.function(
            self._update, input_signature=[(shard,) * SHARDS, tf.TensorSpec(())]
        )
        self._logits = tf.function(model, input_signature=[images])

    def train_step(self, rate: float, settled: bool) -> tuple[float, int]:
        shards = tuple(self._batches.take() for _ in range(SHARDS))
        return float(self._step(shards, rate)), sum(len(images) for images, _ in shards)

    def validate(self) -> tuple[float, Score]:
        """A pixel of a line's band counts as a character, and a tile as an image."""
        losses, wrong, wanted = [], list[int](), list[int]()
        for images, marks in self._validation:
            logits = self._logits(images)
            losses.append(float(_loss(logits, tf.constant(marks))))
            truth = marks[..., :2] > 127
            errors = ((logits.numpy()[..., :2] > 0) != truth) & (marks[..., layers.KNOWN, None] > 0)
            wrong.extend(errors.sum(axis=(1, 2, 3)).tolist())
            wanted.extend(truth.sum(axis=(1, 2, 3)).tolist())
        right = sum(e <= _MOSTLY_RIGHT * n for e, n in zip(wrong, wanted, strict=True))
        tiles = len(wrong)
        return float(np.mean(losses)), Score(
            tiles, right, sum(wanted), sum(wrong), tiles, tiles - right
        )

    def _update(
        self, shards: tuple[tuple[tf.Tensor, tf.Tensor], ...], rate: tf.Tensor
    ) -> tf.Tensor:
        def losses() -> tuple[tf.Tensor, tf.Tensor]:
            loss = tf.add_n([_loss(self.model(x, training=True), y) for x, y in shards]) / SHARDS
            return loss, loss

        return self.optimiser.step(self.model, losses, rate)


def _loss(logits: tf.Tensor, marks: tf.Tensor) -> tf.Tensor:
    """[B, H, W, channels] and [B, H, W, LAYERS] -> the mean over the pixels."""
    layer = tf.unstack(tf.cast(marks, tf.float32), layers.LAYERS, axis=-1)
    output = dict(zip(CHANNELS, tf.unstack(logits, len(CHANNELS), axis=-1), strict=True))

    def flag(condition: tf.Tensor) -> tf.Tensor:
        return tf.cast(condition, tf.float32)

    def entropy(channel: str, truth: tf.Tensor) -> tf.Tensor:
        return tf.nn.softplus(output[channel]) - truth * output[channel]

    known, side = layer[layers.KNOWN], layer[layers.SIDE]
    bands = entropy("level", layer[layers.LEVEL] / 255) + entropy(
        "sideways", layer[layers.SIDEWAYS] / 255
    )
    size = layer[layers.SIZE] * (np.log(2) / layers.SIZE_STEPS) - np.log(CORE)
    terms = [
        flag(known >= layers.LINES) * 3 * bands,
        flag(known >= layers.LINES) * 5 * entropy("tick_box", layer[layers.TICK_BOX] / 255),
        flag(known >= layers.ALL_BUT_RULES) * entropy("writing", layer[layers.WRITING] / 255),
        flag(known >= layers.ALL) * 0.5 * entropy("rule", layer[layers.RULE] / 255),
        flag(layer[layers.SIZE] > 0) * tf.abs(output["size"] - size),
        flag(side > 0) * 1.5 * entropy("below", flag(side == layers.BELOW)),
    ]
    return tf.reduce_mean(tf.add_n(terms))
