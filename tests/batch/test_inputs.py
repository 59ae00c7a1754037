import os
import stat
from types import SimpleNamespace

import pytest

from htr import hidden
from htr.batch.inputs import Inputs


def make(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()


def test_folders_are_walked_in_natural_order(tmp_path):
    wanted = ["a/z.PDF", "B.jpg", "p2.png", "p10.png"]
    make(tmp_path, *reversed(wanted), "notes.txt", "._p2.png", ".git/x.png", "Thumbs.db")
    inputs = Inputs([str(tmp_path)])
    assert [item.output_name for item in inputs] == wanted
    assert inputs.passed_over == 1


def test_output_names_never_collide(tmp_path):
    make(tmp_path, "x/s/a.png", "y/s/a.png", "y/A.png")
    paths = [str(tmp_path / name) for name in ("x/s", "y/s", "x/s/a.png", "y/A.png", "y/A.png")]
    names = [item.output_name for item in Inputs(paths)]
    assert names == ["s/a.png", "s~2/a.png", "a.png", "A.png~2", "A.png~3"]


def test_wildcards_are_expanded(tmp_path):
    make(tmp_path, "[old]/b.png", "[old]/a.png", "[old]/c.jpg")
    inputs = Inputs([str(tmp_path / "[old]" / "*.png")])
    assert [item.output_name for item in inputs] == ["a.png", "b.png"]


@pytest.mark.skipif(os.name == "nt", reason="needs links and pipes")
def test_loops_and_pipes_do_not_trap_the_walk(tmp_path):
    make(tmp_path, "s/a.png")
    (tmp_path / "s/up").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe.png")
    assert [item.output_name for item in Inputs([str(tmp_path)])] == ["s/a.png"]


@pytest.mark.parametrize("pattern", ["", "*"])
def test_a_disks_own_folders_are_left_out(tmp_path, pattern):
    make(tmp_path, "a.png", "$RECYCLE.BIN/S-1/$R1.png", "System Volume Information/b.png")
    assert [item.output_name for item in Inputs([str(tmp_path / pattern)])] == ["a.png"]


@pytest.mark.parametrize(
    ("system", "field", "flag"),
    [
        ("win32", "st_file_attributes", stat.FILE_ATTRIBUTE_HIDDEN),
        ("darwin", "st_flags", stat.UF_HIDDEN),
    ],
)
def test_what_is_marked_hidden_is_read_only_when_named(tmp_path, monkeypatch, system, field, flag):
    def lstat(path):
        return SimpleNamespace(**{field: flag if path.endswith(("AppData", "b.png")) else 0})

    make(tmp_path, "a.png", "b.png", "AppData/c.png")
    monkeypatch.setattr(hidden, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(hidden, "os", SimpleNamespace(path=os.path, lstat=lstat))
    assert [item.output_name for item in Inputs([str(tmp_path)])] == ["a.png"]
    assert [item.output_name for item in Inputs([str(tmp_path / "AppData")])] == ["c.png"]
