"""Run `htr train` on the checked lines. There is one lesson at a time, which outlasts a reload."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import invalidate_caches
from importlib.metadata import requires
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

import platformdirs

from htr.app.state.corrections import Correction, as_data_set
from htr.errors import HTRError, OptionError
from htr.networks.model_folder import load_settings
from htr.text.scripts import DEVANAGARI, script_of

MINUTES = 5
FEWEST_LINES = 5
_COMMAND = (sys.executable, "-m", "htr", "train", "--minutes", str(MINUTES))
_VALIDATION = re.compile(r"([\d.]+) min .* CER ([\d.]+)%")
_RESULT = re.compile(r"(Before|After): validation CER ([\d.]+)%")
_NICENESS = 10


@dataclass(frozen=True)
class Lesson:
    folder: Path
    lines: int
    state: Literal["running", "done", "stopped", "failed"] = "running"
    share_done: float = 0.0
    before: float | None = None  # the character error rate on the held-out lines, in percent
    after: float | None = None  # while it runs, the latest one
    error: str = ""


def has_tensorflow() -> bool:
    invalidate_caches()  # it may have been installed while the app ran
    return find_spec("tensorflow") is not None


def install_command() -> str:
    """Names the packages of the `train` extra, since the app may have come from anywhere."""
    needs = [line.partition(";") for line in requires("handwriting-reader-crnn") or ()]
    packages = [f'"{name.strip()}"' for name, _, marker in needs if "train" in marker]
    return f'"{sys.executable}" -m pip install {" ".join(packages)}'


def hands_folder() -> Path:
    return platformdirs.user_data_path("htr-reader", appauthor=False) / "hands"


class Teacher:
    def __init__(self, command: Sequence[str] = _COMMAND) -> None:
        self.lesson: Lesson | None = None
        self.last_hand: Path | None = None  # from the last lesson that reached its end
        self.command = command
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._listener: threading.Thread | None = None

    def start(self, corrections: Sequence[Correction], hand: str | Path | None) -> None:
        """Teaches the script of most lines. It builds on `hand`, if that reads the same script."""
        checked = [one for one in corrections if one.checked]
        scripts = [script_of(one.text) for one in checked]
        script = max(scripts, key=scripts.count, default=None)
        lines = [one for one, own in zip(checked, scripts, strict=True) if own is script]
        if script is None or len(lines) < FEWEST_LINES:
            raise OptionError(
                f"Teaching needs {FEWEST_LINES} checked lines or more, and has {len(lines)}. "
                "Press Edit, mend each line, and press Enter when it is right."
            )
        start_from = "devanagari" if script is DEVANAGARI else "english"
        if hand and load_settings(Path(hand)).script == script.name:
            start_from = str(Path(hand).resolve())
        with self._lock:
            if self._process is None:
                try:
                    self._launch(lines, start_from)
                except OSError as error:
                    raise HTRError(f"Teaching could not start: {error}") from error

    def stop(self) -> None:
        with self._lock:
            if self._process and self.lesson:
                self.lesson = replace(self.lesson, state="stopped")
                self._process.kill()
        if self._listener:
            self._listener.join()

    def _launch(self, lines: list[Correction], start_from: str) -> None:
        hands_folder().mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=time.strftime("%Y-%m-%d-%H%M-"), dir=hands_folder()))
        (data := folder / "corrections.zip").write_bytes(as_data_set(lines))
        self._process = process = subprocess.Popen(
            [*self.command, str(data), "--from", start_from, "--out", str(folder)],
            cwd=Path(__file__).parents[3],  # -m imports from the working folder first
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + _NICENESS)
        self.lesson = Lesson(folder, len(lines))
        self._listener = threading.Thread(target=self._listen, args=(process, data), daemon=True)
        self._listener.start()

    def _listen(self, process: "subprocess.Popen[str]", data: Path) -> None:
        last_words = ""
        with process:
            for line in process.stdout or ():
                last_words = line.strip() or last_words
                with self._lock:
                    self.lesson = self.lesson and _told(self.lesson, line)
        with self._lock:
            data.unlink(missing_ok=True)
            if self.lesson and self.lesson.state == "running":
                failed = process.returncode != 0
                self.lesson = replace(
                    self.lesson,
                    state="failed" if failed else "done",
                    error=last_words if failed else "",
                )
            if self.lesson and self.lesson.state != "done":
                shutil.rmtree(self.lesson.folder, ignore_errors=True)
            elif self.lesson:
                self.last_hand = self.lesson.folder
            self._process = None


def _told(lesson: Lesson, line: str) -> Lesson:
    if found := _RESULT.match(line):
        rate = float(found[2])
        return replace(lesson, before=rate) if found[1] == "Before" else replace(lesson, after=rate)
    if found := _VALIDATION.search(line):
        return replace(lesson, share_done=min(float(found[1]) / MINUTES, 1), after=float(found[2]))
    return lesson


teacher = Teacher()
