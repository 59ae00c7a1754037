"""Start a network from another one's weights, whose labels, height and widths may differ."""

import unicodedata
from collections.abc import Sequence

import cv2
import numpy as np

from htr.networks.definitions.framework import keras

_GATES = 4
_ACCENT_HANDICAP = 3.0  # in logits


def copy_weights(
    source: keras.Model,
    source_labels: Sequence[str],
    target: keras.Model,
    target_labels: Sequence[str],
) -> None:
    """Added channels keep their random inputs and start with no say, so the results stay."""
    for layer in target.layers:
        if not layer.weights:
            continue
        old, new = source.get_layer(layer.name).get_weights(), layer.get_weights()
        if layer.name.endswith("logits"):
            halves = 2 if layer.name == "logits" and target.name == "crnn" else 1
            shape = new[0].shape  # a Dense layer's, or that of a convolution of one pixel
            old[0], new[0] = (kernel.reshape(kernel.shape[-2:]) for kernel in (old[0], new[0]))
            kernel = np.zeros((len(new[0]), old[0].shape[1]), np.float32)
            kernel[_places(len(old[0]), len(kernel), halves)] = old[0]
            kernel, bias = _relabelled([kernel, old[1]], source_labels, new, target_labels)
            layer.set_weights([kernel.reshape(shape), bias])
        elif isinstance(layer, keras.layers.Bidirectional):
            # Each direction has a kernel, a recurrent kernel and a bias. The second layer's
            # input is the first one's two directions, side by side.
            row_parts = (2 if layer.name == "lstm2" else 1, 1, 1) * 2
            layer.set_weights(list(map(_widened, old, new, row_parts, [_GATES] * len(new))))
        else:
            if old[0].ndim == 4 and len(old[0]) != len(new[0]):
                old[0] = _stretched(old[0], len(new[0]))
            layer.set_weights(list(map(_widened, old, new)))


def _places(old: int, new: int, parts: int) -> np.ndarray:
    """Where the old channels go, on an axis of several equal parts that each grow."""
    return (np.arange(parts)[:, None] * (new // parts) + np.arange(old // parts)).ravel()


def _widened(
    old: np.ndarray, new: np.ndarray, row_parts: int = 1, column_parts: int = 1
) -> np.ndarray:
    """[..., inputs, outputs], or [outputs]."""
    columns = _places(old.shape[-1], new.shape[-1], column_parts)
    if old.ndim == 1:
        new[columns] = old
    else:
        new[..., columns] = 0
        new[..., _places(old.shape[-2], new.shape[-2], row_parts)[:, None], columns] = old
    return new


def _relabelled(
    old: list[np.ndarray],
    old_labels: Sequence[str],
    new: list[np.ndarray],
    new_labels: Sequence[str],
) -> list[np.ndarray]:
    """A new é starts as a less likely e, and any other new label like the average one."""
    kernel = 0.3 * new[0] + old[0][:, :-1].mean(axis=1, keepdims=True)
    bias = np.full_like(new[1], old[1][:-1].mean())
    for column, label in enumerate(new_labels):
        like = label if label in old_labels else unicodedata.normalize("NFD", label)[0]
        if like in old_labels:
            kernel[:, column] = old[0][:, old_labels.index(like)]
            bias[column] = old[1][old_labels.index(like)] - _ACCENT_HANDICAP * (like != label)
    if len(bias) > len(new_labels):  # the blank
        kernel[:, -1], bias[-1] = old[0][:, -1], old[1][-1]
    return [kernel, bias]


def _stretched(kernel: np.ndarray, rows: int) -> np.ndarray:
    """For the convolution that spans the strip's whole height. Its sum stays about the same."""
    mixing = cv2.resize(np.eye(len(kernel), dtype=np.float32), (len(kernel), rows))
    return np.tensordot(mixing * len(kernel) / rows, kernel, 1)
