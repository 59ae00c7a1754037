import json
import os
import signal
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from tests.batch.labelled_reader import COMMAND, stalled_process, write_image


@pytest.fixture
def texts(tmp_path):
    texts = [f"stall:{tmp_path / 'stalled'}" if n == 30 else f"word{n}" for n in range(40)]
    for number, text in enumerate(texts):
        write_image(tmp_path / "scans" / f"{number}.png", text)
    return texts


def texts_in(path):
    return [json.loads(line).get("text") for line in path.read_bytes().splitlines()]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_killed_run_resumes_with_nothing_lost_or_doubled(read, start, tmp_path, texts, workers):
    output = tmp_path / "out" / "all.jsonl"
    call = [tmp_path / "scans", "-o", output]
    process = start(*COMMAND, "read", *call, "--workers", workers, stdout=subprocess.PIPE)
    stalled_process(tmp_path / "stalled")
    assert "in use by another run" in read(*call).err
    process.kill()
    process.communicate(timeout=120)  # the pipe stays open while any worker lives
    assert not output.exists()

    write_image(tmp_path / "scans" / "0a.png", "added")
    done = read(*call, "--resume")
    assert done.code == 0 and ("(30 in an earlier" if workers == 1 else "earlier") in done.err
    assert texts_in(output) == [texts[0], "added", *texts[1:]]
    assert list(output.parent.iterdir()) == [output]


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_ctrl_c_says_how_to_go_on(start, tmp_path, texts):
    process = start(
        *[*COMMAND, "read", tmp_path / "scans", "-o", tmp_path / "out", "--workers", 2],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    stalled_process(tmp_path / "stalled")
    process.send_signal(signal.SIGINT)
    _, err = process.communicate(timeout=120)
    assert process.returncode == 130 and b"--resume" in err and b"Traceback" not in err
    assert (tmp_path / "out/0.png.txt").read_text() == "word0\n"


def test_resume_reads_what_is_changed_failed_or_missing(read):
    for name in "abc":
        write_image(Path(f"scans/{name}.png"), name)
    Path("scans/d.png").touch()
    assert read("scans", "-o", "out").code == 1
    write_image(Path("scans/b.png"), "changed")
    write_image(Path("scans/d.png"), "mended")
    Path("out/c.png.txt").unlink()
    assert "read 4 of 4 files (1 in an earlier run)" in read("scans", "-o", "out", "--resume").err
    found = [Path(f"out/{name}.png.txt").read_text().strip() for name in "abcd"]
    assert found == ["a", "changed", "c", "mended"]


def test_resume_refuses_other_options_and_unknown_state(read):
    call = [write_image(Path("a.png"), "a"), "-o", "out/", "--resume"]
    assert read(*call).code == 0
    done = read(*call, "--lang", "ne")
    assert done.code == 2 and "another lang" in done.err
    with closing(sqlite3.connect("out/.htr-resume")) as database:
        database.execute("PRAGMA user_version = 2")
    assert "newer release" in read(*call).err
    Path("out/.htr-resume").write_bytes(b"nonsense" * 100)
    assert "is damaged" in read(*call).err


def test_workers_keep_the_order_and_outlive_a_crash(read, tmp_path):
    texts = ["crash" if n == 17 else f"word{n}" for n in range(30)]
    for number, text in enumerate(texts):
        write_image(tmp_path / "scans" / f"{number}.png", text)
    done = read("scans", "-o", "all.jsonl", "--workers", 2)
    assert done.code == 1 and "17.png stopped the worker" in done.err
    assert texts_in(tmp_path / "all.jsonl") == [None if t == "crash" else t for t in texts]


def test_workers_report_a_bad_model_once(read):
    done = read("a.png", "b.png", "--workers", 2, "--model", "missing")
    assert (done.code, done.err) == (2, "htr: missing is not a model\n")
