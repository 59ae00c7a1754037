import numpy as np

from htr.networks.definitions.building import load_keras
from htr.networks.model_folder import find_model
from htr.pixels.normalise import find_writing
from htr.recognition.model import load_model
from htr.recognition.pp_ocr import load_pp_ocr
from tests.samples import grey_sample
from tests.training.test_train_command import pairs, train


def look(name, adapter):
    grey, adapter = grey_sample(name), load_model(adapter)
    return load_pp_ocr(1).score(grey, find_writing(grey), characters=11, adapter=adapter)


def test_an_adapter_learns_to_differ_from_pp_ocr_and_can_be_trained_on(tmp_path):
    data = pairs(tmp_path / "data", "english-word", "handwritung")
    assert train(data, "--kind", "adapter", "--steps", 25, "--out", tmp_path / "a") == 0
    taught, shipped = (look("english-word", a).frames for a in (tmp_path / "a", "english-adapter"))
    assert taught.log_likelihood("handwritung") > shipped.log_likelihood("handwritung") + 3
    options = ["--steps", 1, "--learning-rate", 1e-9, "--out", tmp_path / "b"]
    assert train(data, "--from", tmp_path / "a", *options) == 0
    first, second = (look("english-word", tmp_path / out).frames.log_probs for out in "ab")
    np.testing.assert_allclose(first, second, atol=1e-2)


def test_padding_in_a_batch_changes_no_score():
    model = load_keras(find_model("english-adapter"))
    alphabet = load_model("english-adapter").settings.alphabet
    features = load_pp_ocr(1).features(look("english-word", "english-adapter").seen, alphabet)
    plain, padded = (model(np.pad(features, ((0, more), (0, 0)))[None])[0] for more in (0, 9))
    np.testing.assert_allclose(padded[: len(features)], plain, atol=1e-3)


def test_devanagari_is_refused_before_anything_is_written(tmp_path, capsys):
    data = pairs(tmp_path / "data", "nepali-word", "नेपाल")
    assert train(data, "--kind", "adapter", "--out", tmp_path / "out") == 2
    assert "only Latin script" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
