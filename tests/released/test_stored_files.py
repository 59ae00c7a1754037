"""What users stored with the released commit still opens. `freeze.py` wrote these files."""

import csv
import json
import tarfile
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import htr
from htr.cli import main
from htr.datasets import load_dataset
from htr.networks.backends import load_network
from tests.samples import TEXTS, sample

needs_tensorflow = pytest.mark.skipif(not find_spec("tensorflow"), reason="needs the train extra")


@pytest.fixture(autouse=True)
def _in_the_stored_files(tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name("6717834.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)


def holds(new, old):
    """Whether a record has all that an older one had."""
    if isinstance(old, dict):
        return all(holds(new.get(name), value) for name, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("backend", ["onnx", pytest.param("tensorflow", marks=needs_tensorflow)])
def test_a_model_gives_the_scores_that_it_gave(backend):
    with np.load("scores.npz") as then:
        logits = load_network(Path("model"), backend, 1)(then["strip"])[0]
        np.testing.assert_allclose(logits, then["logits"], atol=1e-2)


@pytest.mark.parametrize("option", ["model", "hand"])
def test_a_model_reads(tmp_path, option):
    document = htr.Reader(**{option: tmp_path / "model"}).read(sample("english-word"))
    assert document.text == TEXTS["english-word"] and document.confidence > 0.5


@needs_tensorflow
def test_a_checkpoint_resumes(tmp_path):
    def history():
        with Path("model/history.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def optimiser_steps(state):
        return [float(state[n]) for n in state if n.startswith("state_") and not state[n].shape]

    before = history()
    for name in ("model.onnx", "model.keras", "settings.json"):  # as an interrupted run leaves it
        Path("model", name).unlink()
    assert main(["train", "corrections.zip", "--out", "model", "--resume", "--steps", "1"]) == 0
    *earlier, last = history()
    assert holds(earlier, before) and int(last["step"]) == 3
    with np.load("model/checkpoint/state.npz") as state:
        assert optimiser_steps(state) == [3]
    assert htr.Reader(model=tmp_path / "model").read(sample("english-word")).text == "handwriting"


def test_an_interrupted_run_into_one_file_resumes(capsys):
    assert main(["read", "scans", "-o", "all.jsonl", "--resume"]) == 0
    assert "read 2 of 2 files (1 in an earlier run)" in capsys.readouterr().err
    first, second = map(json.loads, Path("all.jsonl").read_bytes().splitlines())
    assert holds(first["pages"], json.loads(Path("first.json").read_bytes())["pages"])
    assert (first["text"], second["text"]) == (TEXTS["nepali-word"], TEXTS["english-word"])


def test_an_interrupted_run_into_a_folder_resumes(capsys):
    assert main(["read", "scans", "-o", "out/", "--resume"]) == 0
    assert "read 2 of 2 files (1 in an earlier run)" in capsys.readouterr().err
    texts = [Path(f"out/{number}.png.txt").read_text("utf-8").strip() for number in (1, 2)]
    assert texts == [TEXTS["nepali-word"], TEXTS["english-word"]]


@pytest.mark.parametrize("option", [("--decoder", "beam"), ("--chars", "0-9")])
def test_an_interrupted_run_is_not_mixed_with_another_kind_of_reading(capsys, option):
    assert main(["read", "scans", "-o", "all.jsonl", "--resume", *option]) == 2
    assert f"another {option[0][2:]}" in capsys.readouterr().err


def test_corrections_open_as_a_data_set():
    stored = [(item.text, item.image) for item in load_dataset(Path("corrections.zip"))]
    names = ("english-word", "english-line")
    assert stored == [(TEXTS[name], sample(name).read_bytes()) for name in names]


def test_corrections_from_a_newer_release_are_refused():
    with zipfile.ZipFile("corrections.zip") as old, zipfile.ZipFile("newer.zip", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'_version": 1', b'_version": 99'))
    with pytest.raises(htr.HTRError, match=r"newer\.zip.*newer release"):
        load_dataset(Path("newer.zip"))
