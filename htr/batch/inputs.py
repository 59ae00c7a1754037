"""The files that a list of paths stands for, always in the same order."""

import glob
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from htr.hidden import is_hidden
from htr.images import is_image_name
from htr.images.kinds import is_page_image


@dataclass(frozen=True)
class Input:
    path: str  # as the user would write it
    output_name: str  # a relative path that no other input has
    problem: str | None = None  # why it cannot be read, if the walk already knows


class Inputs:
    """Can be walked many times, and holds only the names in the folders that it is in."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.paths = [match for path in paths for match in _expanded(path)]
        self.folders = [Path(path).resolve() for path in self.paths if _is_folder(path)]
        self.several = bool(self.folders) or len(self.paths) > 1
        self.excluded: Path | None = None
        self.passed_over = 0  # files not named as images, in the last walk

    def __iter__(self) -> Iterator[Input]:
        self.passed_over = 0
        names = _distinct(Path(os.path.abspath(path)).name or "root" for path in self.paths)  # noqa: PTH100
        for path, name in zip(self.paths, names, strict=True):
            if not _is_folder(path):
                yield Input(path, name)
                continue
            is_empty = True
            for found in self._walk(Path(path), f"{name}/" if len(self.paths) > 1 else "", ()):
                is_empty = False
                yield found
            if is_empty:
                yield Input(path, name, f"{path} holds no images or PDFs: check the folder's name")

    def _walk(self, folder: Path, prefix: str, above: tuple[Path, ...]) -> Iterator[Input]:
        real = folder.resolve()
        if real in above or real == self.excluded:  # a link may lead back up
            return
        try:
            with os.scandir(folder) as listing:
                names = sorted((entry.name for entry in listing if self._wants(entry)), key=_order)
        except OSError as error:
            problem = f"{folder} cannot be listed ({error.strerror}): check its permissions"
            yield Input(str(folder), prefix, problem)
            return
        for name, output_name in zip(names, _distinct(names), strict=True):
            path = os.path.join(folder, name) if folder.parts else name  # noqa: PTH118 - Path interns
            if _is_folder(path):
                yield from self._walk(Path(path), f"{prefix}{output_name}/", (*above, real))
            else:
                yield Input(path, prefix + output_name)

    def _wants(self, entry: os.DirEntry[str]) -> bool:
        if is_hidden(entry.path) or is_page_image(entry.name):
            return False
        # Opening a pipe would wait for ever. A broken link is kept, to be reported.
        is_file = entry.is_symlink() or entry.is_file()
        wanted = (is_file and is_image_name(entry.name)) or _is_folder(entry.path)
        self.passed_over += not wanted
        return wanted


def _is_folder(path: str) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - false, not an error, without permission or a name


def _expanded(path: str) -> list[str]:
    """Windows shells leave wildcards to the program."""
    if os.path.lexists(path) or not re.search(r"[*?]", path):
        return [path]
    matches = glob.glob(path.replace("[", "[[]"))  # noqa: PTH207
    return sorted((match for match in matches if not is_hidden(match)), key=_order) or [path]


def _order(name: str) -> str:
    """Page 2 comes before page 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), _folded(name)) + "\0" + name


def _distinct(names: Iterable[str]) -> Iterator[str]:
    """Names that differ even on a disk that ignores case."""
    last_copy: dict[str, int] = {}
    for name in names:
        key, distinct = _folded(name), name
        while _folded(distinct) in last_copy:
            last_copy[key] += 1
            distinct = f"{name}~{last_copy[key]}"
        last_copy[_folded(distinct)] = 1
        yield distinct


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
