import subprocess
from types import SimpleNamespace

import pytest

from htr.batch import engine
from htr.cli import main
from tests.batch.labelled_reader import ROOT, factory


@pytest.fixture
def read(monkeypatch, capsysbinary, tmp_path):
    """Runs `htr read` with the labelled reader, in a folder of its own."""
    monkeypatch.setattr(engine, "ReaderFromOptions", factory)
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main(["read", *map(str, arguments)])
        out, err = capsysbinary.readouterr()
        return SimpleNamespace(code=code, out=out, err=err.decode())

    return run


@pytest.fixture
def start():
    """Starts processes, and ends those that a failed test leaves."""
    processes = []

    def popen(*command, **options):
        processes.append(subprocess.Popen(list(map(str, command)), cwd=ROOT, **options))
        return processes[-1]

    yield popen
    for process in processes:
        process.kill()
        process.wait()
