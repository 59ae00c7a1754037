"""The Keras network that a model's settings describe."""

import zipfile
from pathlib import Path

from htr.recognition.model_folder import KERAS_FILE, ModelSettings, load_settings, unreadable
from htr.training.character_recipe import build_classifier
from htr.training.framework import keras
from htr.training.network import build_crnn
from htr.training.script_recipe import build_detector


def build_model(settings: ModelSettings, for_training: bool = False) -> keras.Model:
    if settings.kind == "crnn":
        classes = len(settings.labels) + 1
        return build_crnn(settings.normalisation.height, classes, for_training, settings.size)
    if settings.kind == "characters":
        return build_classifier(len(settings.labels))
    return build_detector(settings.normalisation.height)


def load_keras(folder: Path) -> keras.Model:
    """Only the file's weights are used: an older Keras rejects a newer one's layer settings."""
    model = build_model(load_settings(folder))
    try:
        model.load_weights(folder / KERAS_FILE)
    except (OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
        raise unreadable(folder / KERAS_FILE) from error
    return model
