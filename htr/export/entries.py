"""What every writer takes: one entry for each input, read or not."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from htr.document import Document, Line, Word

if TYPE_CHECKING:
    from htr.images import ImageSource

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Failure:
    source: str
    error: str

    def to_dict(self) -> dict[str, str]:
        return {"source": self.source, "error": self.error}


Result = Document | Failure


class Entry(NamedTuple):
    result: Result
    picture: "ImageSource | None" = None
    images: tuple[str, ...] = ()  # what ALTO, PAGE and hOCR call each page's image
    original: str = ""  # what they call the input, if not its `source`

    @property
    def input_name(self) -> str:
        return self.original or self.result.source.replace(os.sep, "/")

    def image_name(self, page_index: int) -> str:
        return self.images[page_index] if self.images else self.input_name


def with_documents(entries: Iterable[Entry]) -> Iterator[tuple[Document, Entry]]:
    """The entries that were read."""
    return ((entry.result, entry) for entry in entries if isinstance(entry.result, Document))


def written_words(line: Line) -> list[Word]:
    """The words that have text. An editor may have emptied some, or typed a line without any."""
    words = line.words or (Word(line.text, line.box, line.confidence),)
    return [word for word in words if word.text.strip()]


def storable(text: str) -> str:
    """Replaces the characters that XML, and so Word and Excel, cannot hold even escaped."""
    return _FORBIDDEN.sub("\ufffd", text)
