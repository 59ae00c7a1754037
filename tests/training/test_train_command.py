import csv
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import htr
from htr.cli import main
from htr.datasets.sample import Sample
from htr.networks.model_folder import find_model, load_settings
from htr.pixels.normalise import Normalisation
from htr.training.data.splits import Splits
from htr.training.loop.checkpoint import load_checkpoint
from htr.training.options import TrainingOptions
from htr.training.tasks.crnn_recipe import crnn_settings
from htr.training.tasks.crnn_task import CrnnTask
from tests.samples import TEXTS, grey_sample, sample


def pairs(folder, name, label, count=6):
    folder.mkdir(exist_ok=True)
    for number in range(count):
        shutil.copy(sample(name), folder / f"{name}{number}.png")
        (folder / f"{name}{number}.gt.txt").write_text(label, encoding="utf-8")
    return folder


def train(*arguments):
    return main(["train", *map(str, arguments)])


def test_teaching_a_new_character_across_an_interruption(tmp_path, capsys, monkeypatch):
    data, out = pairs(tmp_path / "data", "english-word", "handwritøng"), tmp_path / "out"
    (data / "bad.png").write_bytes(b"not a picture")
    (data / "bad.gt.txt").write_text("bad")
    command = [data, "--from", "english", "--out", out, "--learning-rate", 0.004]
    step, calls = CrnnTask.train_step, iter(range(1000))

    def interrupted_once(*arguments):
        if next(calls) == 5:
            raise KeyboardInterrupt
        return step(*arguments)

    monkeypatch.setattr(CrnnTask, "train_step", interrupted_once)
    assert train(*command, "--steps", 30) == 130
    assert load_checkpoint(out).progress.step == 5
    assert train(*command) == 2  # the run is not overwritten
    assert train(*command, "--resume") == 0

    printed = capsys.readouterr()
    assert "bad.png" in printed.err
    assert "New characters: ø" in printed.err
    assert "Before: validation CER 9.09%" in printed.out
    assert "After: validation CER 0.00%" in printed.out
    with (out / "history.csv").open() as file:
        steps = [int(row["step"]) for row in csv.DictReader(file)]
    assert (steps[0], steps[-1]) == (0, 30)
    assert Image.open(out / "training.png").width > 500
    assert list((out / "logs").glob("events.out.tfevents.*"))
    reader = htr.Reader(model=out, decoder="bestpath", correct=False)
    assert reader.read(sample("english-word")).text == "handwritøng"


def test_a_worse_result_is_called_worse(tmp_path, capsys):
    wrong = pairs(tmp_path / "wrong", "english-word", "xyz")
    right = pairs(tmp_path / "right", "english-word", "handwriting", 1)
    more = pairs(tmp_path / "more", "english-word", "xyz")
    options = ["--steps", 2, "--learning-rate", 0.5, "--out", tmp_path / "out"]
    options += ["--weight", "more=3"]
    assert train(wrong, more, "--val", right, "--from", "english", *options) == 0
    printed = capsys.readouterr()
    assert "worse than the model it started from" in printed.out
    shares = {name: float(share) for share, name in re.findall(r"([\d.]+)%  (\w+)", printed.err)}
    assert shares["more"] == pytest.approx(3 * shares["wrong"], rel=0.01)


def test_a_model_made_taller_still_reads(tmp_path):
    data, out = pairs(tmp_path / "data", "english-word", "handwriting"), tmp_path / "out"
    options = ["--height", 48, "--steps", 1, "--learning-rate", 1e-9, "--out", out]
    assert train(data, "--from", "english", *options) == 0
    stored = json.loads((out / "settings.json").read_bytes())["normalisation"]
    assert stored == {"height": 48, "core": 16.5, "pitch": 9.64, "deslant": True, "least_step": 0}
    # The scale changes, so no reading is sure to survive. test_network checks the kernel exactly.
    (region,) = htr.Reader(model=out).analyse(sample("english-line")).pages[0].regions
    assert len(region.scores.seen) == 48
    text = TEXTS["english-line"]
    assert -region.scores.frames.log_likelihood(text) < 0.3 * len(text)  # untrained, it is over 3


def test_another_script_keeps_the_starting_models_height_and_size(tmp_path):
    data, out = pairs(tmp_path / "data", "nepali-word", TEXTS["nepali-word"]), tmp_path / "out"
    assert train(data, "--from", "english", "--steps", 1, "--out", out) == 0
    start, made = load_settings(find_model("english")), load_settings(out)
    assert (made.script, made.size) == ("devanagari", start.size)
    assert made.normalisation.height == start.normalisation.height


def test_class_folders_train_a_classifier_and_the_seed_repeats_it(tmp_path):
    ka = grey_sample("devanagari-character")
    for folder, image in (("character_1_ka", ka), ("digit_0", np.flipud(ka))):
        (tmp_path / "data" / folder).mkdir(parents=True)
        for number in range(5):
            Image.fromarray(image).save(tmp_path / "data" / folder / f"{number}.png")
    for out in ("a", "b"):
        assert train(tmp_path / "data", "--out", tmp_path / out, "--steps", 3, "--seed", 7) == 0
    settings = json.loads((tmp_path / "a" / "settings.json").read_bytes())
    assert (settings["kind"], settings["labels"]) == ("characters", ["क", "०"])
    first, second = (load_checkpoint(tmp_path / out).best_weights for out in "ab")
    np.testing.assert_allclose(first[0], second[0], atol=1e-5)
    assert {
        guess.text for guess in htr.Reader(model=tmp_path / "a").read(ka).words[0].alternatives
    } == {"क", "०"}


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (["--resume"], "no checkpoint"),
        (["--from", "nowhere"], "not a model"),
        (["--weight", "other=2"], "name one of data"),
    ],
)
def test_wrong_calls(tmp_path, capsys, extra, cause):
    assert (
        train(pairs(tmp_path / "data", "english-word", "x"), "--out", tmp_path / "out", *extra) == 2
    )
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_script_detector_learns_two_words_apart(tmp_path, capsys):
    english = pairs(tmp_path / "english", "english-word", "handwriting")
    nepali = pairs(tmp_path / "nepali", "nepali-word", TEXTS["nepali-word"])
    assert train(english, nepali, "--kind", "script", "--steps", 25, "--out", tmp_path / "a") == 0
    assert "validation CER 0.00%" in capsys.readouterr().out


def test_devanagari_is_trained_with_close_strokes_moved_apart():
    start = replace(load_settings(find_model("devanagari")), normalisation=Normalisation())
    splits = Splits([[Sample("word", "नेपाल", b"")]], [])
    settings = crnn_settings(splits, start, TrainingOptions((Path("data"),), Path("out")))
    assert settings.normalisation.least_step == 8
