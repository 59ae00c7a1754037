"""An LSTM with the weights and results of Keras's own, which trains faster on a processor.

Exported models are built from the stock layer.
"""

from collections.abc import Callable
from typing import Any

from htr.networks.definitions.framework import keras, tf

State = tuple[tf.Tensor, ...]


@keras.saving.register_keras_serializable("htr")  # Bidirectional copies its layer by name
class FastLSTM(keras.layers.LSTM):
    """Multiplies all frames by the input kernel at once, not one small batch at each step."""

    def call(
        self,
        sequences: tf.Tensor,
        initial_state: Any = None,
        mask: Any = None,
        training: bool = False,
    ) -> tf.Tensor:
        frames = tf.transpose(sequences, (1, 0, 2))  # [T, B, features]
        if self.go_backwards:
            frames = tf.reverse(frames, [0])
        driven = tf.tensordot(frames, self.cell.kernel, 1) + self.cell.bias
        outputs = _recurrence(driven, tf.convert_to_tensor(self.cell.recurrent_kernel))
        return tf.transpose(outputs, (1, 0, 2))


@tf.custom_gradient
def _recurrence(driven: tf.Tensor, kernel: tf.Tensor) -> tuple[tf.Tensor, Callable[..., Any]]:
    """[T, B, 4 * units] and [units, 4 * units] -> [T, B, units].

    TensorFlow's own gradient would add up the kernel's frame by frame. Here the backward loop
    holds only what depends on the frame after, and the rest is done for all frames at once.
    """
    empty = tf.zeros((tf.shape(driven)[1], kernel.shape[0]))

    def forward(state: State, drive: tf.Tensor) -> State:
        enter, keep, candidate, leave = tf.split(drive + state[0] @ kernel, 4, axis=1)
        enter, keep, leave = tf.sigmoid(enter), tf.sigmoid(keep), tf.sigmoid(leave)
        candidate = tf.tanh(candidate)
        memory = keep * state[1] + enter * candidate
        squashed = tf.tanh(memory)
        return leave * squashed, memory, squashed, enter, keep, candidate, leave

    states = tf.scan(forward, tf.stop_gradient(driven), (empty,) * 7)
    outputs, memories, squashed, enter, keep, candidate, leave = states

    def gradient(by_outputs: tf.Tensor) -> tuple[tf.Tensor, tf.Tensor]:
        transposed = tf.transpose(kernel)

        def previous(values: tf.Tensor) -> tf.Tensor:
            return tf.concat([empty[None], values[:-1]], axis=0)

        def backward(later: State, frame: State) -> State:
            by_output, to_memory, to_enter, to_keep, to_candidate, to_leave, kept = frame
            by_output += later[0] @ transposed
            by_memory = later[1] + by_output * to_memory
            gates = [by_memory * to_enter, by_memory * to_keep, by_memory * to_candidate]
            return tf.concat([*gates, by_output * to_leave], axis=1), by_memory * kept

        slopes = (
            leave * (1 - squashed * squashed),
            candidate * enter * (1 - enter),
            previous(memories) * keep * (1 - keep),
            enter * (1 - candidate * candidate),
            outputs * (1 - leave),
        )
        start = (tf.tile(empty, (1, 4)), empty)
        by_driven = tf.scan(backward, (by_outputs, *slopes, keep), start, reverse=True)[0]
        inputs = tf.reshape(previous(outputs), (-1, kernel.shape[0]))
        flat = tf.reshape(by_driven, (-1, kernel.shape[1]))
        return by_driven, tf.matmul(inputs, flat, transpose_a=True)

    return outputs, gradient
