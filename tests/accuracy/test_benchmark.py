import json
import runpy
import shutil
from pathlib import Path

import pyarrow
import pyarrow.parquet
import pytest

from benchmarks import accuracy, tables
from htr.datasets import Sample
from tests import shared_data
from tests.samples import sample


def test_figures_are_printed_and_renewed_in_a_page(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # so that it is put back afterwards
    image = sample("english-word").read_bytes()
    rows = [{"image": image, "text": text} for text in ("handwriting", "handwritten")]
    pyarrow.parquet.write_table(
        pyarrow.Table.from_pylist(rows), tmp_path / "iam-words-test.parquet"
    )
    (cases := tmp_path / "situations" / "1").mkdir(parents=True)
    shutil.copy(sample("english-word"), cases / "a.png")
    case = {"name": "comb-a", "file": "a.png", "control": "a.png", "flags": []}
    case |= {"expected": "hand writings", "control_expected": "handwriting"}
    (cases / "cases.json").write_text(json.dumps([case]))
    page = tmp_path / "page.md"
    page.write_text(
        "Text\n\n| Set | Alone CER, odd rows | Other |\n|---|---|---|\n| IAM words | 1 | 2 |\n"
    )

    sets = ["--sets", "iam-words", "situations", "--situations", str(cases.parent)]
    accuracy.main([str(tmp_path), *sets, "--workers", "1", "--update", str(page)])
    printed = capsys.readouterr().out
    assert "| IAM words | 2 | 13.64 | 50.0 | 13.64 | 50.0 |" in printed  # 3 edits in 22 characters
    assert "| `comb-a` | 8.3 | 0.0 |" in printed
    assert page.read_text().endswith("| Other |\n|---|---|---|\n| IAM words | 27.27 | 2 |\n")


def test_a_table_leaves_out_what_was_not_measured():
    figures = {("a", "x"): "1", ("b", "z"): "2", ("c", "other"): "3"}
    expected = "| Set | x | z |\n|---|---|---|\n| a | 1 | |\n| b | | 2 |"
    assert tables.table("Set", ["x", "y", "z"], figures) == expected


def test_spaces_can_be_ignored():
    samples = [Sample("a", "22000", b"")]
    assert [accuracy.score(samples, ["22 000"], ignore).cer for ignore in (False, True)] == [20, 0]


@pytest.mark.parametrize(("in_ci", "skips"), [("true", False), ("", True)])
def test_missing_data_is_skipped_only_outside_ci(monkeypatch, in_ci, skips):
    monkeypatch.setenv("CI", in_ci)
    monkeypatch.setattr(Path, "is_dir", lambda path: False)
    assert runpy.run_path(shared_data.__file__)["needs_shared"].args == (skips,)
