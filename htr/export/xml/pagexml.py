"""PAGE XML, schema of 2019-07-15: one page.

A table's cells follow their TableRegion and are not inside it, since kraken skips nested regions.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import count
from xml.etree.ElementTree import Element

from htr.document import Document, Line, Page, Table, mean_confidence
from htr.errors import OutputError
from htr.export.entries import Entry, written_words
from htr.export.geometry import Points, baseline, outline, rectangle
from htr.export.structure import blocks_of, cell_lines
from htr.export.xml.markup import DECLARATION, SOFTWARE, child, serialise, share

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_LANGUAGES = {"en": "English", "fr": "French", "de": "German", "hi": "Hindi", "ne": "Nepali"}


def write(entries: Iterable[tuple[Document, Entry]]) -> Iterator[str]:
    for document, entry in entries:
        if len(document.pages) != 1:
            raise OutputError(
                f"{document.source} has {len(document.pages)} pages and PAGE XML holds one: "
                "write to a folder (-o FOLDER/), which gets a file for each page"
            )
        root = Element("PcGts", xmlns=_NAMESPACE)
        metadata = child(root, "Metadata")
        child(metadata, "Creator", text=SOFTWARE)
        for tag in ("Created", "LastChange"):
            child(metadata, tag, text=datetime.now(UTC).isoformat(timespec="seconds"))
        _add_page(root, document.pages[0], entry.image_name(0))
        yield DECLARATION + serialise(root)


def _add_page(root: Element, page: Page, image: str) -> None:
    size = {"imageWidth": page.width, "imageHeight": page.height}
    sheet = child(root, "Page", {"imageFilename": image, **size})
    if page.rotation:
        sheet.set("orientation", str(-90 if page.rotation == 270 else page.rotation))
    blocks, line_numbers = blocks_of(page), count(1)
    if not blocks:
        return
    order = child(child(sheet, "ReadingOrder"), "OrderedGroup", {"id": "order"})
    for number, block in enumerate(blocks, 1):
        kind = "TableRegion" if block.table else "TextRegion"
        region = _outlined(sheet, kind, f"region_{number}", rectangle(block.box, page))
        if block.table:
            _add_cells(sheet, region, block.table, block.rows, page, line_numbers)
        else:
            _add_lines(region, block.lines, page, line_numbers)
    for index, region in enumerate(sheet[1:]):
        child(order, "RegionRefIndexed", {"index": index, "regionRef": region.get("id")})


def _add_cells(
    sheet: Element,
    region: Element,
    table: Table,
    rows: Sequence[Line | None],
    page: Page,
    line_numbers: Iterator[int],
) -> None:
    region.attrib |= {"rows": str(len(table.rows)), "columns": str(max(map(len, table.rows)))}
    for down, (cells, row) in enumerate(zip(table.rows, rows, strict=True)):
        for across, line in enumerate(cell_lines(cells, row, page.lang)):
            key = f"{region.get('id')}_cell_{down}_{across}"
            cell = _outlined(sheet, "TextRegion", key, rectangle(cells[across].box, page))
            child(child(cell, "Roles"), "TableCellRole", {"rowIndex": down, "columnIndex": across})
            _add_lines(cell, [line] if line else [], page, line_numbers)


def _add_lines(region: Element, lines: Sequence[Line], page: Page, numbers: Iterator[int]) -> None:
    for line, number in zip(lines, numbers, strict=False):
        row = _outlined(region, "TextLine", f"line_{number}", outline(line, page))
        row.set("primaryLanguage", _LANGUAGES.get(line.lang, "other"))
        child(row, "Baseline", {"points": _points(baseline(line, page))})
        for place, word in enumerate(written_words(line), 1):
            element = _outlined(row, "Word", f"word_{number}_{place}", rectangle(word.box, page))
            if word.lang:
                element.set("language", _LANGUAGES.get(word.lang, "other"))
            _add_text(element, word.text, word.confidence)
        _add_text(row, line.text, line.confidence)
    _add_text(region, "\n".join(line.text for line in lines), mean_confidence(lines))


def _outlined(parent: Element, tag: str, key: str, points: Points) -> Element:
    element = child(parent, tag, {"id": key})
    child(element, "Coords", {"points": _points(points)})
    return element


def _add_text(element: Element, text: str, confidence: float) -> None:
    child(child(element, "TextEquiv", {"conf": share(confidence)}), "Unicode", text=text)


def _points(points: Points) -> str:
    return " ".join(f"{x},{y}" for x, y in points)
