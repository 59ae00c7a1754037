"""Start a network from another one's weights, whose labels and height may differ."""

from collections.abc import Sequence

import cv2
import numpy as np

from htr.training.framework import keras


def copy_weights(
    source: keras.Model,
    source_labels: Sequence[str],
    target: keras.Model,
    target_labels: Sequence[str],
) -> None:
    """Labels that `source` lacks start out like its average label, which is unlikely."""
    shared = [
        (source_labels.index(c), i) for i, c in enumerate(target_labels) if c in source_labels
    ]
    if target.outputs[0].shape[-1] > len(target_labels):
        shared.append((len(source_labels), len(target_labels)))  # the blank
    old, new = np.array(shared, int).reshape(-1, 2).T
    for layer in target.layers:
        if not layer.weights:
            continue
        weights = source.get_layer(layer.name).get_weights()
        if layer.name.endswith("logits"):
            kernel, bias = layer.get_weights()
            kernel = 0.3 * kernel + weights[0][:, :-1].mean(axis=1, keepdims=True)
            bias[:] = weights[1][:-1].mean()
            kernel[:, new], bias[new] = weights[0][:, old], weights[1][old]
            weights = [kernel, bias]
        elif len(weights[0]) != (rows := layer.weights[0].shape[0]):
            weights = [_stretched(weights[0], rows)]
        layer.set_weights(weights)


def _stretched(kernel: np.ndarray, rows: int) -> np.ndarray:
    """For the convolution that spans the strip's whole height. Its sum stays about the same."""
    mixing = cv2.resize(np.eye(len(kernel), dtype=np.float32), (len(kernel), rows))
    return np.tensordot(mixing * len(kernel) / rows, kernel, 1)
