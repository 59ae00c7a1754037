"""The Keras network that a model's settings describe."""

import zipfile
from pathlib import Path

from htr.networks.definitions.adapter import build_adapter
from htr.networks.definitions.classifier import build_classifier
from htr.networks.definitions.crnn import build_crnn
from htr.networks.definitions.framework import keras
from htr.networks.definitions.line_finder import build_line_finder
from htr.networks.definitions.script_detector import build_detector
from htr.networks.model_folder import KERAS_FILE, ModelSettings, load_settings, unreadable


def build_model(settings: ModelSettings, for_training: bool = False) -> keras.Model:
    if settings.kind == "crnn":
        classes = len(settings.labels) + 1
        return build_crnn(settings.normalisation.height, classes, for_training, settings.size)
    if settings.kind == "adapter":
        return build_adapter(len(settings.labels) + 1)
    if settings.kind == "characters":
        return build_classifier(len(settings.labels))
    if settings.kind == "lines":
        return build_line_finder(len(settings.labels))
    return build_detector(settings.normalisation.height, len(settings.labels))


def reading_model(model: keras.Model) -> keras.Model:
    """Gives the logits, and for a CRNN also the convolutions' features."""
    outputs = model.outputs[:1] + model.outputs[2:]
    return keras.Model(model.input, outputs if len(outputs) > 1 else outputs[0])


def load_keras(folder: Path) -> keras.Model:
    """Only the file's weights are used: an older Keras rejects a newer one's layer settings."""
    model = build_model(load_settings(folder))
    try:
        model.load_weights(folder / KERAS_FILE)
    except (OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
        raise unreadable(folder / KERAS_FILE) from error
    return model
