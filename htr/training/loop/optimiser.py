"""Muon for the hidden weight matrices and Adam for the rest.

Keras's own Muon hands convolution kernels to Adam, and they are half of this network's work.
"""

from collections.abc import Callable

from htr.networks.definitions.framework import keras, tf

_MOMENTUM = 0.93
_SECOND_MOMENTUM = 0.99
_WEIGHT_DECAY = 0.08
_LARGEST_GRADIENT = 10.0


class Optimiser:
    def __init__(self, weights: list[keras.Variable]) -> None:
        self._weights = weights
        self._steps = tf.Variable(0.0)
        self._means = [tf.Variable(tf.zeros(weight.shape)) for weight in weights]
        self._squares = {
            place: tf.Variable(tf.zeros(weight.shape))
            for place, weight in enumerate(weights)
            if not _is_hidden_matrix(weight)
        }

    @property
    def variables(self) -> list[tf.Variable]:
        """The state that a checkpoint must keep."""
        return [self._steps, *self._means, *self._squares.values()]

    def step(
        self, model: keras.Model, losses: Callable[[], tuple[tf.Tensor, tf.Tensor]], rate: tf.Tensor
    ) -> tf.Tensor:
        """`losses` runs the model, and gives the loss to lower and the one to return.

        If anything is not finite, the weights and batch statistics stay, and NaN is returned.
        """
        statistics = [
            variable.value
            for layer in model.layers
            if isinstance(layer, keras.layers.BatchNormalization)
            for variable in (layer.moving_mean, layer.moving_variance)
        ]
        earlier = [variable + 0 for variable in statistics]
        values = [weight.value for weight in self._weights]
        with tf.GradientTape(watch_accessed_variables=False) as tape:
            tape.watch(values)
            loss, shown = losses()
        gradients, norm = tf.clip_by_global_norm(tape.gradient(loss, values), _LARGEST_GRADIENT)

        def learn() -> tf.Tensor:
            self._apply(gradients, rate)
            return shown

        def undo() -> tf.Tensor:
            for variable, value in zip(statistics, earlier, strict=True):
                variable.assign(value)
            return tf.constant(float("nan"))

        total = tf.add_n([loss, norm, *map(tf.reduce_sum, statistics)])
        return tf.cond(tf.math.is_finite(total), learn, undo)

    def _apply(self, gradients: list[tf.Tensor], rate: tf.Tensor) -> None:
        steps = self._steps.assign_add(1.0)
        for place, (weight, gradient) in enumerate(zip(self._weights, gradients, strict=True)):
            mean = self._means[place]
            mean = mean.assign(_MOMENTUM * mean + (1 - _MOMENTUM) * gradient)
            if place in self._squares:
                square = self._squares[place]
                square = square.assign(square + (1 - _SECOND_MOMENTUM) * (gradient**2 - square))
                spread = tf.sqrt(square / (1 - _SECOND_MOMENTUM**steps)) + 1e-8
                change = mean / (1 - _MOMENTUM**steps) / spread
            else:
                change = _orthogonalise(_MOMENTUM * mean + (1 - _MOMENTUM) * gradient)
            if len(weight.shape) > 1:
                change += _WEIGHT_DECAY * weight.value
            weight.assign_sub(rate * change)


def _is_hidden_matrix(weight: keras.Variable) -> bool:
    return len(weight.shape) > 1 and "logits" not in weight.path and weight.shape[-2] > 1


def _orthogonalise(update: tf.Tensor) -> tf.Tensor:
    """Bring all singular values near 1 by Newton-Schulz, then scale to the size of Adam's steps."""
    matrix = tf.reshape(update, (-1, update.shape[-1]))
    tall = matrix.shape[0] > matrix.shape[1]
    x = tf.transpose(matrix) if tall else matrix
    x /= tf.norm(x) + 1e-12
    for _ in range(4):
        gram = tf.matmul(x, x, transpose_b=True)
        x = 3.4445 * x + (2.0315 * (gram @ gram) - 4.775 * gram) @ x
    x = tf.transpose(x) if tall else x
    return tf.reshape(x, update.shape) * (0.2 * max(matrix.shape) ** 0.5)
