"""Text, JSON, JSON Lines and CSV."""

import csv
import io
import json
from collections.abc import Iterable, Iterator

from htr.document import NO_HANDWRITING, NOT_READ, Document
from htr.export.entries import Failure, Result

_COLUMNS = ("source", "page", "line", "text", "confidence", "lang", "x", "y", "w", "h", "message")
_FORMULA_STARTS = ("=", "+", "-", "@")

Row = dict[str, str | int | float]


def write_text(documents: Iterable[Document], several: bool) -> Iterator[str]:
    for place, document in enumerate(documents):
        gap = "\n" if place else ""
        heading = f"{gap}==> {document.source} <==\n" if several else ""
        yield heading + (f"{document.text}\n" if document.text else "")


def write_jsonl(results: Iterable[Result]) -> Iterator[str]:
    for result in results:
        yield _record(result) + "\n"


def write_json(results: Iterable[Result], several: bool) -> Iterator[str]:
    if not several:
        yield from write_jsonl(results)
        return
    yield "["
    for place, result in enumerate(results):
        yield (",\n" if place else "\n") + _record(result)
    yield "\n]\n"


def _record(result: Result) -> str:
    return json.dumps(result.to_dict(), ensure_ascii=False)


def write_csv(results: Iterable[Result]) -> Iterator[str]:
    yield "\ufeff" + ",".join(_COLUMNS) + "\r\n"  # without the mark, Excel garbles Devanagari
    for result in results:
        piece = io.StringIO()
        writer = csv.DictWriter(piece, _COLUMNS, quoting=csv.QUOTE_NONNUMERIC)
        for row in _rows(result):
            writer.writerow({column: _inert(cell) for column, cell in row.items()})
        yield piece.getvalue()


def _rows(result: Result) -> Iterator[Row]:
    if isinstance(result, Failure):
        yield {"source": result.source, "message": result.error}
        return
    for page_number, page in enumerate(result.pages, 1):
        place: Row = {"source": result.source, "page": page_number}
        if not page.lines:
            yield place | {"message": NOT_READ if page.unread else NO_HANDWRITING}
        for number, line in enumerate(page.lines, 1):
            yield {
                **place,
                "line": number,
                "text": line.text,
                "confidence": round(line.confidence, 4),
                "lang": line.lang,
                **line.box._asdict(),
            }


def _inert(cell: str | int | float) -> str | int | float:
    """A leading apostrophe stops a spreadsheet from running the cell as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return "'" + cell
    return cell
