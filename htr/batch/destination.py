"""Decide what `-o` names, and refuse it if writing there could destroy an input."""

import os
from collections.abc import Sequence
from pathlib import Path

from htr.batch.inputs import Inputs
from htr.errors import OptionError
from htr.images import is_image_name
from htr.images.kinds import is_page_image

FOLDER_JOURNAL = ".htr-resume"


def names_folder(output: str, inputs: Inputs) -> bool:
    path = Path(output)
    if output.endswith(("/", os.sep)) or path.is_dir():
        return True
    return inputs.several and not path.suffix and not path.exists()


class Guard:
    """Knows the files that a run reads: the inputs, and others such as the word list."""

    def __init__(self, inputs: Inputs, others: Sequence[str | Path]) -> None:
        self._inputs = inputs
        self._named = {_identity(path) for path in (*inputs.paths, *others)} - {None}

    def check_file(self, path: Path, format: str) -> None:
        if self.is_input(path):
            raise OptionError(f"{path} is an input and would be overwritten: choose another -o")
        if is_image_name(path) and not (format == "pdf" and path.suffix.lower() == ".pdf"):
            raise OptionError(
                f"{path} is not a name for {format} output: choose another -o or --format"
            )

    def check_folder(self, folder: Path, format: str) -> None:
        if folder.exists() and not folder.is_dir():
            raise OptionError(f"{folder} is a file, not a folder: choose another -o")
        if format != "pdf" or not self._is_walked(folder):
            return
        # PDFs among the inputs would be read in their turn, or be overwritten.
        is_ours = (folder / FOLDER_JOURNAL).exists() and all(
            is_image_name(path.stem.partition("~")[0]) and path.suffix == ".pdf"
            for path in folder.rglob("*")
            if is_image_name(path)
        )
        has_inputs = not is_ours and any(map(is_image_name, folder.rglob("*")))
        if has_inputs or folder.resolve() in self._inputs.folders:
            raise OptionError(f"{folder} holds inputs: give -o a new folder for the PDFs")
        self._inputs.excluded = folder.resolve()

    def is_input(self, path: Path) -> bool:
        identity = _identity(path)
        is_read = is_image_name(path) and not is_page_image(path)
        return identity is not None and (
            identity in self._named or (is_read and self._is_walked(path))
        )

    def _is_walked(self, path: Path) -> bool:
        real, excluded = path.resolve(), self._inputs.excluded
        if excluded and real.is_relative_to(excluded):
            return False
        places = (real, path.parent.resolve(), path.absolute() if ".." not in path.parts else real)
        return any(place.is_relative_to(root) for root in self._inputs.folders for place in places)


def _identity(path: str | Path) -> tuple[int, int | str] | None:
    """The same for every spelling of a file and every link to it."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino or str(Path(path).resolve())  # some shares give no number
