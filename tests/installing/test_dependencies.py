"""What differs from one installation to another."""

import builtins
import re
import runpy
import sys
from types import SimpleNamespace

import pytest

from htr import resources
from htr.errors import MissingDependencyError
from htr.networks import runtime
from htr.text import scoring
from tests.app.servers import ROOT


def test_scores_are_the_same_without_editdistance(monkeypatch):
    monkeypatch.setitem(sys.modules, "editdistance", None)
    without = runpy.run_path(scoring.__file__)["Score"]
    for score in (scoring.Score(), without()):
        score.add("the kitten sat, नेपाल", "the sitting sat नपाल")
        assert (score.character_edits, score.word_edits) == (5, 3)


@pytest.mark.parametrize(
    ("system", "error", "remedy"),
    [
        ("win32", ImportError("DLL load failed"), "Visual C++ runtime"),
        ("win32", ModuleNotFoundError("no such module"), "pip install"),
        ("linux", ImportError("undefined symbol"), "pip install"),
    ],
)
def test_a_runtime_that_cannot_load_says_what_to_install(monkeypatch, system, error, remedy):
    def failing(name, *arguments, importer=builtins.__import__, **options):
        if name == "onnxruntime":
            raise error
        return importer(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", failing)
    monkeypatch.setattr(runtime, "sys", SimpleNamespace(platform=system))
    with pytest.raises(MissingDependencyError, match=f"{error}.*{re.escape(remedy)}"):
        runtime.onnx_session(resources.MODELS / "script" / "model.onnx", 1)


def test_only_one_module_imports_the_runtime():
    importing = re.compile(r"^\s*(import|from) onnxruntime", re.MULTILINE)
    sources = (ROOT / "htr").rglob("*.py")
    assert [p.name for p in sources if importing.search(p.read_text("utf-8"))] == ["runtime.py"]


@pytest.mark.parametrize("task", ["det", "cls", "rec"])
def test_another_model_in_rapidocrs_folder_is_never_taken(tmp_path, monkeypatch, task):
    shipped = resources.rapidocr_weights(task)
    assert shipped.stat().st_size > 0
    (models := tmp_path / "models").mkdir()
    (models / f"zh_PP-OCRv9_{task}_server.onnx").touch()
    package = SimpleNamespace(origin=str(tmp_path / "__init__.py"))
    monkeypatch.setattr(resources, "find_spec", lambda name: package)
    assert resources.rapidocr_weights(task) is None
    (models / shipped.name).touch()
    assert resources.rapidocr_weights(task) == models / shipped.name
