"""The files of a data set, alike in a folder and in a zip. Names are relative, with slashes."""

import os
import posixpath
import re
import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from htr.errors import DatasetError
from htr.hidden import is_hidden, is_litter
from htr.images import is_image_name
from htr.images.limits import MAX_BYTES
from htr.text.files import decode_text, read_text

SPLITS = {"train", "training", "test", "testing", "val", "valid", "validation"}


class Tree:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._listings: dict[str, dict[str, list[str]]] = {}

    @cached_property
    def names(self) -> list[str]:
        return sorted(name for name in self._list() if not any(map(is_litter, name.split("/"))))

    @cached_property
    def images(self) -> list[str]:
        return [name for name in self.names if is_image_name(name)]

    def label(self, name: str) -> str:
        return str(self.root / name)

    def text(self, name: str) -> str:
        return read_text(self.root / name)

    def read(self, name: str) -> bytes:
        return (self.root / name).read_bytes()

    def image(self, name: str) -> bytes | Path:
        return self.root / name

    def has(self, name: str) -> bool:
        return os.path.isfile(self.root / name)  # noqa: PTH113 - false, not an error, if too long

    def refuse_several_splits(self, names: Iterable[str]) -> None:
        """Joining the files of Train and Test would put test images into training."""
        splits = set()
        for name in names:
            *folders, _ = name.split("/")
            depths = [depth for depth, part in enumerate(folders, 1) if part.lower() in SPLITS]
            splits |= {"/".join(folders[:depth]) for depth in depths[-1:]}
        if len(splits) > 1:
            raise DatasetError(
                f"{self.root} holds several data sets ({', '.join(sorted(splits))}): "
                f"name one, as in {self.label(max(splits))}"
            )

    def direct(self, written: str, folder: str) -> str:
        # Looking up a network path from someone else's file would contact that machine.
        return posixpath.normpath(posixpath.join(folder, re.sub("^//+", "", written)))

    def near(self, name: str, folder: str) -> str | None:
        """The one image of that name or stem in `folder`, above it or beside it, even outside."""
        above = self.direct("..", folder)
        for places in ([self.direct(".", folder)], [above], self._listing(above)["/"]):
            found = [image for at in places for image in self._listing(at).get(_folded(name), [])]
            if found:
                return found[0] if len(found) == 1 else None
        return None

    def _listing(self, folder: str) -> dict[str, list[str]]:
        """A folder's images by name and by stem; under "/", whatever else may be a subfolder."""
        if folder not in self._listings:
            listing = self._listings[folder] = defaultdict(list)
            for entry in (entry for entry in self._entries(folder) if not is_litter(entry)):
                keys = (entry, entry.rpartition(".")[0]) if is_image_name(entry) else ("/",)
                for key in keys if not entry.lower().endswith(".xml") else ():
                    listing[_folded(key)].append(posixpath.normpath(f"{folder}/{entry}"))
        return self._listings[folder]

    def _entries(self, folder: str) -> Iterable[str]:
        try:
            return [path.name for path in (self.root / folder).iterdir()]
        except OSError:
            return []

    def find(self, written: str, folder: str) -> str:
        """The image that a label file in `folder` means, even if it was written elsewhere."""
        written = written.replace("\\", "/")
        direct = self.direct(written, folder)
        if self.has(direct):
            return direct
        wanted = "/" + _folded(posixpath.normpath(written))
        matches = [
            (len(known), name)
            for known, name in self._by_last_part.get(posixpath.basename(wanted), [])
            if wanted.endswith(known) or known.endswith(wanted)
        ]
        longest = max(matches, default=(0, ""))
        is_clear = len(matches) == 1 or (
            0 < longest[0] <= len(wanted) and [size for size, _ in matches].count(longest[0]) == 1
        )
        return longest[1] if is_clear else direct

    @cached_property
    def _by_last_part(self) -> dict[str, list[tuple[str, str]]]:
        index = defaultdict(list)
        for name in self.images:
            path = "/" + _folded(name)
            for known in (path, path.rpartition(".")[0]):
                index[posixpath.basename(known)].append((known, name))
        return index

    def _list(self) -> list[str]:
        names, seen = [], set()
        for folder, subfolders, files in os.walk(self.root, followlinks=True):
            seen.add(Path(folder).resolve())
            subfolders[:] = [
                name
                for name in sorted(subfolders)
                if not is_hidden(Path(folder, name)) and Path(folder, name).resolve() not in seen
            ]
            inside = Path(folder).relative_to(self.root)
            names += [(inside / file).as_posix() for file in files]
        return names


class ZipTree(Tree):
    def __init__(self, root: Path, archive: zipfile.ZipFile, folder: str = "") -> None:
        super().__init__(root / folder)
        self._archive = archive
        self._folder = folder
        members = {_member_name(member): member for member in archive.infolist()}
        self._members = {
            posixpath.normpath(name): member for name, member in members.items() if name[-1:] != "/"
        }

    def text(self, name: str) -> str:
        return decode_text(self.read(name), self.label(name))

    def image(self, name: str) -> bytes | Path:
        if not self.has(name):
            return self.root / name.replace("..", "").lstrip("/")  # fails, by name, when opened
        try:
            return self.read(name)
        except DatasetError:
            return b""

    def has(self, name: str) -> bool:
        return self._in_zip(name) in self._members

    def _list(self) -> list[str]:
        prefix = f"{self._folder}/" if self._folder else ""
        return [name.removeprefix(prefix) for name in self._members if name.startswith(prefix)]

    def _entries(self, folder: str) -> Iterable[str]:
        prefix = f"{self._in_zip(folder)}/".removeprefix("./")
        inside = (name.removeprefix(prefix) for name in self._members if name.startswith(prefix))
        return {name.partition("/")[0] for name in inside}

    def _in_zip(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self._folder, name))

    def read(self, name: str) -> bytes:
        member = self._members[self._in_zip(name)]
        if member.file_size > MAX_BYTES:
            raise DatasetError(f"{self.label(name)} is too large to read in place: unpack the zip")
        try:
            return self._archive.read(member)
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError) as error:
            raise DatasetError(
                f"{self.label(name)} cannot be unpacked ({error}): copy the zip again"
            ) from error


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename.replace("\\", "/")
    try:  # many archivers write UTF-8 names without setting the flag that says so
        return name if member.flag_bits & 0x800 else name.encode("cp437").decode()
    except UnicodeError:
        return name


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
