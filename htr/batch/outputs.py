"""Where results go: a stream, one file, or a folder with a file for each input."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO

from htr.batch import records
from htr.batch.destination import Guard
from htr.batch.inputs import Input, Inputs
from htr.batch.journal import Journal
from htr.errors import ImageError, OutputError
from htr.export.entries import Entry, Failure, Result
from htr.export.formats import FORMATS_WITH_IMAGES, export_bundle, stream


class FileOutput:
    """Results wait in the journal, and the file is put together when all are there."""

    def __init__(self, path: Path, format: str) -> None:
        self.path, self.format = path.resolve(), format
        self.journal_path = self.path.with_name(f".{self.path.name}.htr-resume")

    def store(self, item: Input, result: Result) -> tuple[Result, bytes]:
        return result, records.pack(result)

    def still_has(self, item: Input, stored: bytes) -> bool:
        return True

    def assemble(self, inputs: Inputs, journal: Journal) -> None:
        guard = Guard(inputs, ())
        draft = self.path.with_name(f".{self.path.name}.htr-draft")

        def entries() -> Iterator[Entry]:
            for item in inputs:
                if found := journal.find(item.output_name):
                    entry = Entry(replace(records.unpack(found[1]), source=item.path), item.path)
                    yield self._with_images(entry, item, guard)

        _write_whole(self.path, draft, stream(entries(), self.format, inputs.several))

    def _with_images(self, entry: Entry, item: Input, guard: Guard) -> Entry:
        """Pages that need an image of their own get it in a folder beside the file."""
        document, folder = entry.result, self.path.parent
        if self.format not in FORMATS_WITH_IMAGES or isinstance(document, Failure):
            return entry
        from htr.export.page_images import needs_page_images, page_images, relative_name

        names = []
        is_refused = self.format == "pagexml" and len(document.pages) > 1
        if not is_refused and needs_page_images(item.path):
            draft = self.path.with_name(f".{self.path.name}.htr-draft-image")
            for suffix, data in page_images(document, item.path):
                names.append(f"{self.path.name}.pages/{item.output_name}{suffix}")
                _write_beside_inputs(folder / names[-1], data, draft, guard)
        return entry._replace(images=tuple(names), original=relative_name(item.path, folder))


class FolderOutput:
    def __init__(self, journal_path: Path, format: str, guard: Guard) -> None:
        self.journal_path = journal_path
        self._folder, self._format, self._guard = journal_path.parent, format, guard
        self._draft = self._folder / ".htr-draft"

    def store(self, item: Input, result: Result) -> tuple[Result, bytes]:
        """A result that cannot be written under its name becomes a failure."""
        if isinstance(result, Failure):
            return result, b"[]"
        start, suffixes = self._folder / item.output_name, []
        try:
            original = self._original(item, start.parent)
            for name, data in export_bundle(result, self._format, item.path, start.name, original):
                _write_beside_inputs(start.with_name(name), data, self._draft, self._guard)
                suffixes.append(name.removeprefix(start.name))
        except (ImageError, OutputError) as error:
            return Failure(item.path, str(error)), b"[]"
        return result, json.dumps(suffixes).encode()

    def still_has(self, item: Input, stored: bytes) -> bool:
        return all((self._folder / (item.output_name + end)).exists() for end in json.loads(stored))

    def _original(self, item: Input, folder: Path) -> str | None:
        """The input's name as seen from `folder`, if the results can point to it."""
        if self._format not in FORMATS_WITH_IMAGES:
            return None
        from htr.export.page_images import needs_page_images, relative_name

        return None if needs_page_images(item.path) else relative_name(item.path, folder)


def write_stream(
    target: IO[bytes],
    entries: Iterator[Entry],
    render: Callable[[Iterable[Entry]], Iterator[bytes]],
) -> None:
    """Writes nothing, not even a heading, if there is no entry."""
    first = next(entries, None)
    if first is not None:
        for piece in render(chain([first], entries)):
            target.write(piece)
            target.flush()


def _write_beside_inputs(path: Path, data: bytes, draft: Path, guard: Guard) -> None:
    if guard.is_input(path):
        raise OutputError(f"{path} is an input and would be overwritten: choose another -o")
    draft.write_bytes(data)  # if this fails the disk is full, and the run must stop
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.replace(path)
    except OSError as error:
        draft.unlink()
        raise OutputError(
            f"{path} cannot be written ({error.strerror}): choose another -o"
        ) from error


def _write_whole(path: Path, draft: Path, pieces: Iterable[bytes]) -> None:
    # The draft's name is fixed, so the next run clears away what a killed one left.
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
