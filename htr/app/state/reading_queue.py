"""Read a visitor's files in a thread, so that the first pages can be checked meanwhile."""

import threading
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from htr.app.state.items import MOST_PAGES, Item
from htr.reader import Reader

_ABANDONED_SECONDS = 150  # a browser asks a hidden tab for news only once a minute


@dataclass(frozen=True)
class ReadingProgress:
    share: float
    label: str


class ReadingQueue:
    def __init__(self, items: Callable[[], list[Item]]) -> None:
        self._items = items
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._halted = False
        self._asked_at = 0.0
        self.reader: Reader | None = None
        self.progress: ReadingProgress | None = None  # None while nothing is being read

    def use(self, reader: Reader) -> None:
        if not self.reader or self.reader.options != reader.options:
            self.reader, self._halted = reader, False

    def want_all(self) -> None:
        for item in self._items():
            item.want()
        self._halted = False

    def stop(self) -> None:
        """The page that is being read is finished first."""
        self._halted = True
        for item in self._items():
            item.stopped = item.stopped or not self._is_done(item)

    def go_on(self, patience: float = 0) -> None:
        """Starts on what is left to read, and waits for that so many seconds at most."""
        self._asked_at = time.monotonic()
        with self._lock:
            if self._thread or self._next() is None:
                return
            self.progress = ReadingProgress(0, "Reading…")
            thread = self._thread = threading.Thread(target=self._work, daemon=False)
            thread.start()
        thread.join(patience)

    def _work(self) -> None:
        while True:
            with self._lock:
                if (item := self._next()) is None or (reader := self.reader) is None:
                    self._thread = self.progress = None
                    return
            others = (sheet for one in self._items() if one is not item for sheet in one.sheets)
            room = MOST_PAGES - sum(sheet.analysis is not None for sheet in others)
            with closing(item.read(reader, room)) as numbers:
                for number in numbers:
                    if reader is not self.reader or item is not self._next():
                        break
                    self.progress = self._progress_at(number)

    def _next(self) -> Item | None:
        is_watched = time.monotonic() - self._asked_at < _ABANDONED_SECONDS
        if self._halted or not (self.reader and is_watched and threading.main_thread().is_alive()):
            return None
        return next((item for item in self._items() if not self._is_done(item)), None)

    def _is_done(self, item: Item) -> bool:
        return not (item.wanted and self.reader and item.read_with != self.reader.options)

    def _progress_at(self, number: int) -> ReadingProgress:
        wanted = [item for item in self._items() if item.wanted]
        done, count = sum(map(self._is_done, wanted)), max(len(wanted), 1)
        file = f" file {done + 1} of {count}" if count > 1 else ""
        page = f" (page {number + 1})" if number else ""
        # How many pages a file has is known only at its end.
        return ReadingProgress((done + 1 - 0.8 ** (number + 1)) / count, f"Reading{file}{page}…")
