import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.samples import sample

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere file names are always Unicode")
def test_file_names_keep_their_letters_under_an_ascii_locale(tmp_path):
    shutil.copy(sample("english-word"), tmp_path / "café.png")
    (tmp_path / "छैन.png").touch()
    options = ["--format", "jsonl", "--model", "english", "--decoder", "bestpath", "--no-correct"]
    done = subprocess.run(
        [sys.executable, "-m", "htr", "read", tmp_path, *options, "--workers", "2"],
        env=os.environ | ASCII_LOCALE,
        capture_output=True,
    )
    sources = [json.loads(line)["source"] for line in done.stdout.splitlines()]
    assert sources == [str(tmp_path / "café.png"), str(tmp_path / "छैन.png")]
    assert "छैन.png is empty" in done.stderr.decode()
