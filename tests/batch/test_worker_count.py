import os
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from htr.batch import worker_count


@pytest.mark.parametrize(
    ("files", "cores", "gigabytes", "workers"),
    [(199, 8, 16, 1), (200, 8, 16, 2), (600, 8, 16, 4), (600, 2, 16, 2), (600, 8, 1.9, 1)],
)
def test_workers_follow_files_cores_and_memory(
    tmp_path, monkeypatch, files, cores, gigabytes, workers
):
    for number in range(files):
        (tmp_path / f"{number}.png").touch()
    monkeypatch.setattr(worker_count, "usable_cores", lambda: cores)
    memory = SimpleNamespace(total=int(gigabytes * 2**30))
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.delattr(os, "sysconf", raising=False)  # Windows has none
    assert worker_count.default_workers([str(tmp_path)]) == workers


@pytest.mark.parametrize(("files", "size", "workers"), [(3, 5e5, 1), (4, 5e5, 2), (100, 6e3, 4)])
def test_larger_files_repay_a_worker_sooner(tmp_path, monkeypatch, files, size, workers):
    for number in range(files):
        (tmp_path / f"{number}.png").write_bytes(bytes(int(size)))
    monkeypatch.setattr(worker_count, "usable_cores", lambda: 8)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=16 << 30))
    assert worker_count.default_workers([str(tmp_path), str(tmp_path / "gone.png")]) == workers


def test_handing_out_files_needs_no_numpy():
    code = "import sys, htr.cli.read, htr.batch.job, htr.batch.processes; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"numpy" not in loaded
