"""All that one visitor has brought and done. It ends with their connection."""

import secrets
import threading
from dataclasses import dataclass, field
from typing import Any

from htr.app.state.corrections import Correction, corrections_of
from htr.app.state.items import Item
from htr.app.state.reading_queue import ReadingQueue
from htr.app.state.sheets import Sheet, new_id
from htr.app.state.teaching import teacher


@dataclass(frozen=True)
class Widgets:
    """One set of the settings' widgets. Restoring makes a new one, with keys of its own, since the
    browser may still send the old widgets' values."""

    name: str = ""
    starting_values: dict[str, Any] = field(default_factory=dict)

    def key(self, setting: str) -> str:
        return f"{setting}-{self.name}"


class Session:
    def __init__(self) -> None:
        self.key = secrets.token_urlsafe(24)  # lets the visitor's browser, and no other, call in
        self.input = "Upload"  # which of the inputs is chosen
        self.uploader = new_id()  # a new name gives an empty widget
        self.shown = ""  # a page's id
        self.chosen_line = 0  # its place in that page's draft
        self.settings: dict[str, Any] = {}  # the widgets' values, for the browser to keep
        self.settings_version = new_id()
        self.widgets = self.drawn_widgets = Widgets()
        self.panel_is_open = False
        self.drawn_outline: object = None
        self.queue = ReadingQueue(lambda: self.items)
        self._lock = threading.RLock()
        self._brought: dict[str, dict[str, Item]] = {}  # by input or "Restored", then by key
        self._earlier_corrections: list[Correction] = []  # from files that are gone

    @property
    def files(self) -> list[tuple[str, Item]]:
        """Each with its input. Restored files stand before the uploads."""
        with self._lock:
            return [
                ("Upload" if name == "Restored" else name, item)
                for name in sorted(self._brought, key=lambda name: name != "Restored")
                for item in self._brought[name].values()
            ]

    @property
    def items(self) -> list[Item]:
        return [item for name, item in self.files if name == self.input]

    @property
    def finished_items(self) -> list[Item]:
        return [item for item in self.items if item.has_reading or item.error]

    @property
    def is_stale(self) -> bool:
        """Whether Streamlit's widgets must be drawn again."""
        return self.outline != self.drawn_outline or self.widgets is not self.drawn_widgets

    @property
    def current(self) -> tuple[Item, Sheet] | None:
        items = self.items
        found = self.find(self.shown)
        if found and found[0] in items:
            return found
        return (items[0], items[0].sheets[0]) if items else None

    @property
    def corrections(self) -> list[Correction]:
        with self._lock:
            every = self._earlier_corrections + _corrections([item for _, item in self.files])
        return list({one.origin: one for one in every}.values())

    @property
    def outline(self) -> object:
        """All that Streamlit's widgets show of the session."""
        current = self.current if self.panel_is_open else None
        return (
            [(item.id, item.has_reading, len(item.sheets) > 1) for item in self.items],
            len(self.corrections),
            current and (current[1].version, self.chosen_line, current[1].edits),
            teacher.lesson,
        )

    def restore_settings(self, values: dict[str, Any]) -> None:
        with self._lock:
            self.input = "Upload"
            self.settings = {name: values.get(name, one) for name, one in self.settings.items()}
            self.settings_version = new_id()
            self.widgets = Widgets(new_id(), self.settings or values)

    def note_settings(self, widgets: Widgets, settings: dict[str, Any]) -> None:
        with self._lock:
            if widgets is self.widgets and settings != self.settings:
                self.settings, self.settings_version = settings, new_id()

    def note_input(self, widgets: Widgets, name: str) -> None:
        with self._lock:
            if widgets is self.widgets:
                self.input = name

    def find(self, page_id: str) -> tuple[Item, Sheet] | None:
        file_id, _, number = page_id.rpartition("/")
        for _, item in self.files:
            if item.id == file_id and number.isdecimal() and int(number) < len(item.sheets):
                return item, item.sheets[int(number)]
        return None

    def bring(self, name: str, files: dict[str, Item]) -> None:
        """Replaces an input's files. One whose key is known keeps its reading and edits."""
        with self._lock:
            known = self._brought.get(name, {})
            self._brought[name] = {key: known.get(key, item) for key, item in files.items()}
            gone = [item for key, item in known.items() if key not in files]
            self._earlier_corrections += _corrections(gone)

    def upload(self, uploader: str, files: dict[str, Item]) -> None:
        with self._lock:
            if uploader == self.uploader:  # or else Clear was pressed during this run
                self.bring("Upload", files)

    def restore(self, item: Item) -> None:
        with self._lock:
            self.bring("Restored", self._brought.get("Restored", {}) | {item.id: item})

    def discard(self) -> None:
        """Drops the files of the chosen input."""
        with self._lock:
            self.bring(self.input, {})
            if self.input == "Upload":
                self.bring("Restored", {})
                self.uploader = new_id()


def page_id(item: Item, sheet: Sheet) -> str:
    return f"{item.id}/{sheet.number}"


def _corrections(items: list[Item]) -> list[Correction]:
    return [one for item in items for one in corrections_of(item)]
