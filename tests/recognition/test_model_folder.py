import json
import shutil

import pytest

import htr
from htr.networks.model_folder import find_model, shipped_models
from tests.samples import sample


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(find_model("english"), tmp_path / "mö del")


def test_a_copied_folder_reads(folder):
    assert htr.Reader(model=folder).read(sample("english-word")).text == "handwriting"


@pytest.mark.parametrize("file", ["settings.json", "model.onnx", "calibration.json"])
def test_a_damaged_file_is_named(folder, file):
    (folder / file).write_bytes(b"{broken")
    with pytest.raises(htr.HTRError, match=f"{file} is damaged"):
        htr.Reader(model=folder)


def test_a_newer_format_asks_for_an_upgrade(folder):
    settings = json.loads((folder / "settings.json").read_bytes())
    (folder / "settings.json").write_text(json.dumps(settings | {"format_version": 99}))
    with pytest.raises(htr.HTRError, match="upgrade"):
        htr.Reader(model=folder)


def test_an_unknown_name_lists_the_models():
    with pytest.raises(htr.HTRError, match=r"klingon is not a model.*english"):
        htr.Reader(model="klingon")


@pytest.mark.parametrize("name", shipped_models())
def test_a_shipped_model_is_whole(name):
    sizes = {path.name: path.stat().st_size for path in find_model(name).iterdir()}
    assert {"model.keras", "model.onnx", "training.png", "README.md"} <= set(sizes)
    assert max(sizes.values()) < 15e6
