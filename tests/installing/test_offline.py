"""Nothing is sent, and nothing is kept to send later, by us or by any dependency."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.installing import sealed
from tests.shared_data import IN_CI

SETTINGS = {".keras/keras.json"}  # and no identifier or queue of events
OWN_LISTENER = """
import socket, subprocess, sys
host, port = sys.argv[1:]
subprocess.run(["ip", "address", "replace", host, "dev", "lo"], check=True)
with socket.create_server((host, int(port))):
    subprocess.run(["bash", "-c", f"exec 3<>/dev/tcp/{host}/{port}"], check=True)
"""


@pytest.fixture
def run_sealed(tmp_path):
    if not sealed.is_possible():
        (pytest.fail if IN_CI else pytest.skip)("needs unshare, ip, strace and a network namespace")
    return lambda *arguments: sealed.run_sealed([sys.executable, *arguments], tmp_path)


@pytest.mark.parametrize(
    ("way", "said"),
    [
        ("library_and_training", "Saved in"),
        ("workers", "नेपाल"),
        ("cluster", "नेपाल"),
        ("app", "200"),
        ("benchmark", "| IAM words |"),
    ],
)
def test_no_way_in_reaches_out(run_sealed, way, said):
    run = run_sealed(Path(__file__).with_name("entry_points.py"), way)
    assert said in run.output
    assert run.reached == set()
    assert {name for name in run.left_at_home if "matplotlib" not in name} <= SETTINGS


@pytest.mark.parametrize(("host", "port"), [("192.0.2.1", "443"), ("127.0.0.2", "53")])
def test_a_native_connection_would_be_seen(run_sealed, host, port):
    """The listener is the test's own, on an address that it gives itself inside the namespace."""
    assert run_sealed("-c", OWN_LISTENER, host, port).reached == {f"{host}:{port}"}


def test_telemetry_is_turned_off_before_the_runtime_is_loaded():
    script = "import os, sys, htr; print(os.environ[sys.argv[1]], 'onnxruntime' in sys.modules)"
    command = [sys.executable, "-c", script, "ORT_DISABLE_TELEMETRY"]
    said = subprocess.check_output(command, env=os.environ | {"ORT_DISABLE_TELEMETRY": "0"})
    assert said.split() == [b"1", b"False"]
