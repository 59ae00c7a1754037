"""Give a local page a public address, through cloudflared or localtunnel."""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from htr.errors import HTRError, MissingDependencyError

_SECONDS_TO_OPEN = 90


@dataclass(frozen=True)
class Service:
    program: str
    arguments: tuple[str, ...]
    address_pattern: str
    ready_pattern: str  # what it prints once the address leads somewhere
    installing: str
    advice: str


SERVICES = {
    "cloudflared": Service(
        "cloudflared",
        (
            *("tunnel", "--no-autoupdate"),
            *("--config", os.devnull),  # the rules of a user's config.yml would override --url
            *("--protocol", "auto"),  # falls back to TCP where UDP is blocked
            *("--url", "{address}"),
        ),
        r"(https://(?!api\.)[-\w]+\.trycloudflare\.com)",  # its errors name api.trycloudflare.com
        r"Registered tunnel connection|Connection \S+ registered",
        "run `brew install cloudflared` (macOS) or `winget install Cloudflare.cloudflared` "
        "(Windows), or get it from https://github.com/cloudflare/cloudflared/releases",
        "A new address may take a minute to start working.",
    ),
    "localtunnel": Service(
        "lt",
        ("--local-host", "{host}", "--port", "{port}"),
        r"your url is: (https://\S+)",
        r"your url is: ",
        "install Node.js, then run `npm install -g localtunnel`",
        "localtunnel first shows a page that asks for a password. That is this machine's public "
        "IP address, which `curl https://loca.lt/mytunnelpassword` prints when run here.",
    ),
}


class Tunnel:
    """`open` and `wait` block, and `close` may be called from another thread."""

    def __init__(self, name: str) -> None:
        self.service = SERVICES[name]
        self._name = name
        if not (program := shutil.which(self.service.program)):
            raise MissingDependencyError(f"{name} is not installed: {self.service.installing}")
        self._program = program
        self._process: subprocess.Popen[str] | None = None
        self._last_lines: deque[str] = deque(maxlen=3)
        self._public: str | None = None
        self._answered, self._ended = threading.Event(), threading.Event()
        self._lock = threading.Lock()
        self._connected = self._closed = False

    def open(self, address: str, seconds: float = _SECONDS_TO_OPEN) -> str:
        """Gives the public address of the local one, once the tunnel is connected."""
        parts = urlsplit(address)
        values = {"address": address, "host": parts.hostname, "port": parts.port}
        arguments = [part.format(**values) for part in self.service.arguments]
        with self._lock:
            if self._closed:
                raise self._failure("was stopped")
            try:
                self._process = _start([self._program, *arguments])
            except OSError as error:
                raise HTRError(
                    f"{self._program} cannot be run ({error.strerror}): {self.service.installing}"
                ) from error
        threading.Thread(target=self._listen, args=(self._process,), daemon=True).start()
        in_time = self._answered.wait(seconds)
        if self._public and self._connected:
            return self._public
        if not in_time:
            lacking = "made no connection" if self._public else "gave no address"
            raise self._failure(f"{lacking} in {seconds:.0f} seconds")
        awaited = "made a connection" if self._public else "gave an address"
        raise self._failure(f"stopped before it {awaited}")

    def wait(self) -> None:
        """Returns when the tunnel is closed, and raises if it ends by itself."""
        self._ended.wait()
        if not self._closed:
            raise self._failure("has stopped")

    def close(self) -> None:
        with self._lock:
            if not self._closed:
                self._closed = True
                if self._process:
                    _stop(self._process)

    def _listen(self, process: "subprocess.Popen[str]") -> None:
        """Reads to the end, since a full pipe would freeze the program."""
        with process:
            for line in filter(None, map(str.strip, process.stdout or ())):
                self._last_lines.append(line[:300])
                if not self._public and (found := re.search(self.service.address_pattern, line)):
                    self._public = found[1]
                if self._public and re.search(self.service.ready_pattern, line):
                    self._connected = True
                    self._answered.set()
        self._answered.set()
        self._ended.set()

    def _failure(self, what: str) -> HTRError:
        other = next(name for name in SERVICES if name != self._name)
        said = f" It said: {' | '.join(self._last_lines)}" if self._last_lines else ""
        return HTRError(f"{self._name} {what}: check the network, or try --tunnel {other}.{said}")


def _start(command: list[str]) -> "subprocess.Popen[str]":
    """In a group of its own: Ctrl-C then reaches only us, and we can stop its children too."""
    return subprocess.Popen(
        command,
        # cloudflared also takes a user's settings for other tunnels from these variables.
        env={name: value for name, value in os.environ.items() if not name.startswith("TUNNEL_")},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _stop(process: "subprocess.Popen[str]") -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)  # asked nicely, cloudflared lingers for 30 s
    process.wait()
