import argparse
import os
import subprocess
import sys
from dataclasses import fields

import pytest

from htr.cli import main
from htr.cli.read_options import add_read_options, read_options
from htr.options import ReadOptions
from tests.batch.labelled_reader import COMMAND, ROOT, write_image


def parsed(line):
    parser = argparse.ArgumentParser()
    add_read_options(parser)
    return read_options(parser.parse_args(line.split()))


def test_every_option_can_be_set_and_has_the_library_default():
    options = parsed(
        "--lang ne --layout line --decoder bestpath --beam-width 3 --wordbeam-mode sample "
        "--no-correct --words w --corpus c --model m --backend tensorflow --no-second-opinion "
        "--threads 2 --chars 0-9"
    )
    assert parsed("") == ReadOptions()
    assert [f.name for f in fields(options) if getattr(options, f.name) == f.default] == ["hand"]
    assert parsed("--hand h").hand == "h"  # it excludes --model


@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        ("", 2, "Read the handwriting in images"),
        ("--version", 0, "htr "),
        ("raed a.png", 2, "invalid choice"),
        ("read", 2, "PATH"),
    ],
)
def test_calls_that_read_nothing(capsys, line, code, said):
    assert main(line.split()) == code
    assert said in "".join(capsys.readouterr())


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from htr.cli import main; main(['--help']); main(['read', '--help']);"
        "sys.exit(' '.join({'numpy', 'PIL', 'cv2', 'tqdm'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_devanagari_on_a_narrow_console(tmp_path, encoding):
    paths = [write_image(tmp_path / "a.png", "नेपाल"), str(tmp_path / "छैन.png")]
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [*COMMAND, "read", *paths], cwd=ROOT, env=environment, capture_output=True
    )
    assert done.returncode == 1 and "नेपाल" in done.stdout.decode()
    assert b"does not exist" in done.stderr and b"Traceback" not in done.stderr


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*COMMAND, "read", write_image(tmp_path / "a.png", "word")]
    done = subprocess.run(command, cwd=ROOT, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
