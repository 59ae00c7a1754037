"""Runs a command with no way out to a network, and notes what it tries at the level of the system.

An audit hook in Python would miss the sockets that native libraries open.
"""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache

from htr.dictionaries.storage import cache_folder
from tests.app.servers import PATIENCE, ROOT

_NAMESPACE = [
    "unshare",
    "--net",
    "--map-root-user",
    "sh",
    "-c",
    'ip link set lo up && exec "$@"',
    "-",
]
_TRACE = ["strace", "-f", "-qq", "--seccomp-bpf", "--trace=connect,sendto,sendmsg,sendmmsg"]
_ADDRESS = re.compile(r'sin6?_port=htons\((\d+)\)[^}"]*"([^"]+)"')
_LOOPBACK = re.compile(r"(::ffff:)?127\.|::1$")
_DNS = "53"


@dataclass(frozen=True)
class Run:
    output: str
    reached: set[str]  # addresses beyond loopback, and name servers anywhere
    left_at_home: set[str]


@cache
def is_possible():
    return bool(shutil.which("unshare")) and not (
        subprocess.run([*_NAMESPACE, *_TRACE, "true"], capture_output=True).returncode
    )


def run_sealed(command, folder):
    """With an empty home folder, and none of the variables that this process has set."""
    (home := folder / "home").mkdir()
    variables = {
        "PATH": os.environ["PATH"],
        "HOME": str(home),
        "LANG": "C.UTF-8",
        "PYTHONPATH": str(ROOT),
        "HTR_CACHE": str(cache_folder()),
    }
    trace = folder / "trace"
    done = subprocess.run(
        [*_NAMESPACE, *_TRACE, "-o", trace, *command],
        cwd=folder,
        env=variables,
        capture_output=True,
        encoding="utf-8",
        timeout=3 * PATIENCE,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    addresses = _ADDRESS.findall(trace.read_text(errors="replace"))
    return Run(
        done.stdout,
        {f"{host}:{port}" for port, host in addresses if port == _DNS or not _LOOPBACK.match(host)},
        {str(path.relative_to(home)) for path in home.rglob("*") if path.is_file()},
    )
