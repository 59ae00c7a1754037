"""What reading gives: a Document of Pages, Lines and Words.

Boxes are in the upright input image, and confidence runs from 0 to 1.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

NO_HANDWRITING = "no handwriting found"
NOT_READ = "the writing could not be read"
DOUBTFUL_BELOW = 0.7  # a word with less confidence is shown as unsure
MOST_ALTERNATIVES = 5  # of a word, its own text among them


class Box(NamedTuple):
    x: int
    y: int
    w: int
    h: int

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(
            *((x, y, x + w, y + h) for x, y, w, h in boxes), strict=True
        )
        return cls(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))


@dataclass(frozen=True)
class Alternative:
    text: str
    confidence: float
    transliteration: str | None = None  # given for single Devanagari characters


@dataclass(frozen=True)
class Zones:
    """The parts of a Devanagari word. A part that the word lacks is None."""

    header: Box | None
    upper: Box | None
    core: Box
    lower: Box | None
    characters: tuple[Box, ...]


@dataclass(frozen=True)
class Word:
    text: str
    box: Box
    confidence: float
    alternatives: tuple[Alternative, ...] = ()  # best first, starting with the word itself
    zones: Zones | None = None
    lang: str = ""  # empty if it is not known apart from the line's

    @property
    def doubtful(self) -> bool:
        return self.confidence < DOUBTFUL_BELOW


@dataclass(frozen=True)
class Line:
    text: str
    box: Box
    confidence: float
    words: tuple[Word, ...]
    lang: str = "en"
    baseline: tuple[tuple[int, int], ...] = ()  # x, y, from the start of the writing to its end
    polygon: tuple[tuple[int, int], ...] = ()
    block: int = 0  # the number of its paragraph, column or table, in reading order
    checked: bool | None = None  # None unless the line begins with a tick box
    struck: tuple[Box, ...] = ()  # crossed-out words, which the text leaves out


@dataclass(frozen=True)
class Cell:
    text: str
    box: Box
    confidence: float


@dataclass(frozen=True)
class Table:
    """Each row is also a line of the page, with tabs between its cells. The rows share a block."""

    box: Box
    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Page:
    width: int
    height: int
    lang: str
    lines: tuple[Line, ...]
    layout: str = "page"  # what it was read as: char, word, line or page
    rotation: int = 0  # degrees clockwise that would set the writing upright: 0, 90, 180 or 270
    unread: tuple[Box, ...] = ()  # writing that was seen and not read
    tables: tuple[Table, ...] = ()

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def confidence(self) -> float:
        return _confidence_of([self])


@dataclass(frozen=True)
class Document:
    source: str
    pages: tuple[Page, ...]

    @property
    def text(self) -> str:
        """Lines end in a line break, and pages in an empty line."""
        return "\n\n".join(page.text for page in self.pages if page.lines)

    @property
    def confidence(self) -> float:
        return _confidence_of(self.pages)

    @property
    def words(self) -> list[Word]:
        return [word for page in self.pages for line in page.lines for word in line.words]

    def to_dict(self) -> dict[str, Any]:
        """The record that `--format jsonl` prints."""
        record = {
            "source": self.source,
            "text": self.text,
            "confidence": self.confidence,
            "pages": self.pages,
        }
        if not self.text:
            seen = any(page.unread for page in self.pages)
            record["message"] = NOT_READ if seen else NO_HANDWRITING
        return {key: _plain(value) for key, value in record.items()}

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> "Document":
        """The reverse of `to_dict`. A field that the record lacks gets its default."""
        return _typed(cls, record)


def mean_confidence(parts: Iterable[Line | Word]) -> float:
    """Weighted by length; 0 for no text."""
    weighed = [(len(part.text), part.confidence) for part in parts]
    return sum(length * value for length, value in weighed) / max(sum(n for n, _ in weighed), 1)


def unread_notes(document: Document) -> list[str]:
    """A warning for each page with writing that was seen and not read."""
    return [
        f"{document.source}, page {number}: the writing in {count} "
        f"{'place' if count == 1 else 'places'} could not be read"
        for number, page in enumerate(document.pages, 1)
        if (count := len(page.unread))
    ]


def _confidence_of(pages: Sequence[Page]) -> float:
    """Unread writing counts as wrong, by its share of the written area."""
    lines = [line for page in pages for line in page.lines]
    read = sum(line.box.w * line.box.h for line in lines)
    unread = sum(box.w * box.h for page in pages for box in page.unread)
    return mean_confidence(lines) * (read / (read + unread) if unread else 1)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "__dataclass_fields__"):
        return {name: _plain(item) for name, item in vars(value).items() if item is not None}
    return round(value, 4) if isinstance(value, float) else value


def _typed(kind: Any, value: Any) -> Any:
    if not isinstance(value, list | dict):
        return value
    if get_origin(kind) is UnionType:
        kind = get_args(kind)[0]
    if kind is Box:
        return Box(*value)
    if isinstance(kind, type) and is_dataclass(kind):
        kinds, fields = _field_kinds(kind), dict(value)
        return kind(**{name: _typed(kinds[name], fields[name]) for name in kinds.keys() & fields})
    return tuple(_typed(get_args(kind)[0], item) for item in value)


_field_kinds = cache(get_type_hints)
