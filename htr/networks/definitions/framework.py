"""Import TensorFlow and Keras, set up for the processor. Take them from here, not directly."""

import os

from htr.errors import MissingDependencyError

# On some processors oneDNN's convolutions take hundreds of times longer over a batch of one.
os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "0")
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
os.environ.setdefault("KERAS_BACKEND", "tensorflow")

try:
    import tensorflow as tf  # isort: skip
    import keras
except ImportError as error:
    raise MissingDependencyError(
        'training and --backend tensorflow need TensorFlow: run pip install ".[train]" in the '
        "project's folder"
    ) from error

__all__ = ["keras", "tf"]
