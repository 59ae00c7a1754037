import json
import logging
import os
import signal
import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests.batch.labelled_reader import stalled_process, wait_for, write_image

needs_dask = pytest.mark.skipif(not find_spec("distributed"), reason="Dask is not installed")
LOOPBACK = [sys.executable, "-m", "tests.batch.loopback_dask"]


@needs_dask
def test_a_run_outlives_a_worker_and_names_a_lost_scheduler(start, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    monkeypatch.setenv("DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED", "False")
    texts = [f"stall:{tmp_path / 'stalled'}" if n == 25 else f"word{n}" for n in range(60)]
    paths = [write_image(tmp_path / "scans" / f"{n}.png", text) for n, text in enumerate(texts)]
    (tmp_path / "scans" / "empty.png").touch()
    note = tmp_path / "address"
    scheduler = start(*LOOPBACK, "scheduler", note)
    address = wait_for(lambda: note.exists() and note.read_text())
    for worker in [start(*LOOPBACK, "worker", address, stdout=subprocess.PIPE) for _ in range(2)]:
        assert worker.stdout.readline().strip() == b"joined"
    call = [*LOOPBACK, "read", tmp_path / "scans", "--cluster", address, "-o"]

    run = start(*call, tmp_path / "all.jsonl")
    os.kill(stalled_process(tmp_path / "stalled"), getattr(signal, "SIGKILL", signal.SIGTERM))
    assert run.wait(timeout=180) == 1
    *records, last = map(json.loads, (tmp_path / "all.jsonl").read_bytes().splitlines())
    assert [record["source"] for record in records] == paths
    assert [record["text"] for record in records] == texts
    assert "is empty" in last["error"]

    (tmp_path / "stalled").unlink()
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "3s")
    run = start(*call, tmp_path / "again.jsonl", stderr=subprocess.PIPE)
    stalled_process(tmp_path / "stalled")
    scheduler.kill()
    _, err = run.communicate(timeout=180)
    assert run.returncode == 1 and b"was lost" in err and b"Traceback" not in err, err.decode()


@needs_dask
def test_an_empty_address_is_a_wrong_call(start):
    run = start(*LOOPBACK, "read", "a.png", "--cluster", "", stderr=subprocess.PIPE)
    assert b"scheduler's address" in run.communicate()[1] and run.returncode == 2


@needs_dask
@pytest.mark.parametrize(
    "name", ["distributed.batched", "distributed.core", "distributed.client", "tornado.application"]
)
def test_dask_logs_no_traceback_beside_our_message(read, monkeypatch, name):
    logged = []
    monkeypatch.setattr(logging.getLogger(name), "handle", logged.append)

    def lost_client(*_, **__):
        logging.getLogger(name).error("Comm closed", exc_info=OSError())
        raise OSError("closed")

    monkeypatch.setattr("distributed.Client", lost_client)
    done = read("a.png", "--cluster", "tcp://127.0.0.1:8786")
    assert "no Dask scheduler answers" in done.err and not logged


def test_without_dask(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = read("a.png", "--cluster", "tcp://127.0.0.1:8786")
    assert done.code == 2 and "pip install" in done.err
