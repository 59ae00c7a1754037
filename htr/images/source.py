"""What a picture may be given as, and how its bytes are reached."""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias, cast

import numpy as np
from PIL import Image

from htr.errors import ImageError
from htr.images import limits

FileSource: TypeAlias = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]
ImageSource: TypeAlias = FileSource | Image.Image | np.ndarray


def source_name(source: ImageSource) -> str:
    """What to call a source in results and messages."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    if isinstance(source, np.ndarray):
        return "<array>"
    if isinstance(source, bytes | bytearray | memoryview):
        return "<bytes>"
    name = getattr(source, "filename", None) or getattr(source, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "<image>"


def reusable(source: ImageSource, name: str) -> ImageSource:
    """A source that can be opened more than once, which an open file may not allow."""
    if not hasattr(source, "read"):
        return source
    with open_stream(cast(FileSource, source), name) as stream:
        return stream.read()


@contextmanager
def open_stream(source: FileSource, name: str) -> Iterator[IO[bytes]]:
    """A seekable stream of our own, within the limit on bytes."""
    try:
        stream = _stream(source, name)
    except (FileNotFoundError, NotADirectoryError) as error:
        raise ImageError(f"{name} does not exist: check the name and the folder") from error
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ImageError(f"{name} cannot be opened ({cause}): check that it is readable") from error
    with stream:
        limits.check_bytes(stream.seek(0, os.SEEK_END), name)
        stream.seek(0)
        yield stream


def _stream(source: FileSource, name: str) -> IO[bytes]:
    if isinstance(source, bytes | bytearray | memoryview):
        return io.BytesIO(source)
    if not isinstance(source, str | os.PathLike):
        return _copy(source, name)
    path = Path(source)
    mode = path.stat().st_mode
    if stat.S_ISDIR(mode):
        raise ImageError(f"{name} is a folder: name an image in it")
    if stat.S_ISREG(mode):
        return path.open("rb")
    with path.open("rb") as pipe:
        return _copy(pipe, name)


def _copy(file: IO[bytes], name: str) -> IO[bytes]:
    if isinstance(file, io.TextIOBase):
        raise ImageError(f"{name} was opened as text: open it with mode 'rb'")
    if not hasattr(file, "read"):
        raise ImageError(
            f"an object of type {type(file).__name__} is not a picture: "
            "give a path, bytes, a binary file, a PIL image or an array"
        )
    if getattr(file, "seekable", lambda: False)():
        file.seek(0)  # an upload may have been read before, or only just written
    copy = io.BytesIO()
    while copy.tell() <= limits.MAX_BYTES and (chunk := file.read(1 << 20)):
        copy.write(chunk)
    return copy
