"""Run a model folder's network, on ONNX Runtime or on TensorFlow."""

import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from htr.networks.model_folder import ONNX_FILE
from htr.networks.runtime import onnx_session

# [B, H, W, 1] -> the logits, then for a CRNN the convolutions' features
Network = Callable[[np.ndarray], list[np.ndarray]]

_BATCH_COLUMNS = 2048  # larger batches are no faster, and take more memory


def load_network(folder: Path, backend: str, threads: int | None) -> Network:
    if backend == "tensorflow":
        return _keras_network(folder)
    session = onnx_session(folder / ONNX_FILE, threads)
    name = session.get_inputs()[0].name
    return lambda batch: list(session.run(None, {name: batch}))


def _keras_network(folder: Path) -> Network:
    from htr.networks.definitions.building import load_keras, reading_model
    from htr.networks.definitions.framework import tf

    model = reading_model(load_keras(folder))
    compiled = tf.function(model, input_signature=[tf.TensorSpec(model.input_shape)])
    lock = threading.Lock()

    def run(batch: np.ndarray) -> list[np.ndarray]:
        with lock:
            return [output.numpy() for output in tf.nest.flatten(compiled(batch))]

    return run


def run_by_width(network: Network, images: Sequence[np.ndarray]) -> list[list[np.ndarray]]:
    """Each [H, W] image's outputs. Only equal widths share a batch, so none sways another."""
    by_width = defaultdict(list)
    for place, image in enumerate(images):
        by_width[image.shape[1]].append(place)
    outputs: dict[int, list[np.ndarray]] = {}
    for width, places in by_width.items():
        count = max(1, _BATCH_COLUMNS // width)
        for start in range(0, len(places), count):
            members = places[start : start + count]
            results = network(np.stack([images[place] for place in members])[..., None])
            outputs |= {place: [r[row] for r in results] for row, place in enumerate(members)}
    return [outputs[place] for place in range(len(images))]
