"""Uses the product in one of the ways that it can be started: entry_points.py NAME.

htr is imported only inside a way, or the variable that it sets would cover the others' processes.
"""

import http.client
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import psutil

SAMPLES = Path(__file__).resolve().parents[2] / "data" / "samples"
PICTURES = [SAMPLES / f"{name}.png" for name in ("english-word", "nepali-word")]
PYTHON = [sys.executable, "-m"]
running = ExitStack()


def run(*arguments):
    subprocess.run([*PYTHON, *arguments], check=True)


def start(*arguments):
    process = subprocess.Popen([*PYTHON, *arguments], stdout=subprocess.PIPE, text=True)
    running.callback(process.kill)
    return process


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return value


def library_and_training():
    """In one process, which then lives as long as an uploader waits before its first try."""
    import htr
    from htr.cli import main
    from htr.export import FORMATS, export

    document = htr.Reader().read(PICTURES[0])
    print(document.text)
    for format in FORMATS:
        export([document], format, sources=PICTURES[:1])
    Path("set").mkdir()
    for name in ("a", "b"):
        shutil.copy(SAMPLES / "devanagari-character.png", f"set/{name}.png")
    Path("set/labels.csv").write_text("file,text\na.png,क\nb.png,ख\n", "utf-8")
    assert main(["train", "set", "--val", "set", "--kind", "characters", "--steps", "1"]) == 0


def workers():
    run("htr", "read", *PICTURES, "--workers", "2")


def cluster():
    dask, note = "tests.batch.loopback_dask", Path("address")
    start(dask, "scheduler", note)
    address = wait_for(lambda: note.exists() and note.read_text())
    start(dask, "worker", address)
    run("htr", "read", *PICTURES, "--cluster", address)


def app():
    server = start("htr", "app", "--headless", "--port", "0")
    port = re.search(r"127\.0\.0\.1:(\d+)", server.stdout.readline())[1]
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as client:
        client.request("GET", "/")
        print(client.getresponse().status)
    memory = psutil.Process(server.pid).memory_maps
    wait_for(lambda: any("onnxruntime" in part.path for part in memory()))  # it loads the models
    server.send_signal(signal.SIGTERM)
    server.wait()


def benchmark():
    import pyarrow
    import pyarrow.parquet

    rows = [{"image": PICTURES[0].read_bytes(), "text": "handwriting"}] * 2
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), "iam-words-test.parquet")
    options = ["--sets", "iam-words", "--readers", "PP-OCR", "--workers", "1"]
    run("benchmarks.accuracy", ".", *options)


if __name__ == "__main__":
    with running:
        globals()[sys.argv[1]]()
