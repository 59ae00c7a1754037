"""Save a model's Keras file, and export it for ONNX Runtime."""

import contextlib
import io
import warnings
from pathlib import Path

import numpy as np

from htr.atomic import replacing
from htr.networks import model_folder
from htr.networks.definitions.building import reading_model
from htr.networks.definitions.framework import keras, tf
from htr.networks.model_folder import ModelSettings


def export_model(model: keras.Model, settings: ModelSettings, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    with replacing(out / model_folder.KERAS_FILE) as draft:
        model.save(draft)
    with replacing(out / model_folder.ONNX_FILE) as draft:
        _export_onnx(model, draft)
    model_folder.save_settings(settings, out)  # last: it is what makes the folder a model


def _export_onnx(model: keras.Model, path: Path) -> None:
    reading = reading_model(model)
    reading(np.zeros([size or 32 for size in model.input_shape], np.float32))  # export needs a call
    signature = [tf.TensorSpec(model.input_shape, tf.float32, name="image")]
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        reading.export(str(path), format="onnx", input_signature=signature, verbose=False)
