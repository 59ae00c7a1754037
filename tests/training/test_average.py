from dataclasses import replace

import pytest

from htr.errors import ModelError, OptionError
from htr.networks.definitions.building import load_keras
from htr.networks.model_folder import find_model, load_settings
from htr.training.average import average_models
from htr.training.export import export_model


def test_a_model_that_is_named_twice_counts_twice(tmp_path):
    shipped = find_model("script")
    model = load_keras(shipped)
    weights = model.get_weights()
    model.set_weights([array + 3 for array in weights])
    export_model(model, load_settings(shipped), tmp_path / "moved")
    average_models([shipped, tmp_path / "moved", tmp_path / "moved"], tmp_path / "mean")
    for mean, first in zip(load_keras(tmp_path / "mean").get_weights(), weights, strict=True):
        assert mean == pytest.approx(first + 2, abs=1e-4)
    with pytest.raises(OptionError, match="already holds a model"):
        average_models([shipped], tmp_path / "mean")


def test_unlike_models_are_refused(tmp_path):
    with pytest.raises(ModelError, match="has another alphabet"):
        average_models(["script", "english"], tmp_path)


def test_a_start_that_left_close_strokes_alone_takes_the_later_way(tmp_path):
    shipped = find_model("script")
    start = load_settings(shipped)
    later = replace(start, normalisation=replace(start.normalisation, least_step=8))
    export_model(load_keras(shipped), later, tmp_path / "later")
    average_models([tmp_path / "later", shipped], tmp_path / "mean")
    assert load_settings(tmp_path / "mean") == later != start
