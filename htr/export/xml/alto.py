"""ALTO 4.3: one document, with any number of pages.

A table is a tagged TextBlock of its rows, since kraken skips the lines in a ComposedBlock.
"""

from collections.abc import Iterable, Iterator
from itertools import count
from xml.etree.ElementTree import Element

from htr.document import Box, Document, Line, Page
from htr.export.entries import Entry, written_words
from htr.export.geometry import Points, baseline, corners, outline
from htr.export.structure import blocks_of
from htr.export.xml.markup import DECLARATION, SOFTWARE, child, serialise, share

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_TABLE_TAG = "table"


def write(entries: Iterable[tuple[Document, Entry]]) -> Iterator[str]:
    for document, entry in entries:
        root = Element("alto", xmlns=_NAMESPACE, SCHEMAVERSION="4.3")
        _describe(child(root, "Description"), document, entry)
        if any(page.tables for page in document.pages):
            child(child(root, "Tags"), "LayoutTag", {"ID": _TABLE_TAG, "LABEL": "Table"})
        layout = child(root, "Layout")
        for number, page in enumerate(document.pages, 1):
            _add_page(layout, page, number)
        yield DECLARATION + serialise(root)


def _describe(description: Element, document: Document, entry: Entry) -> None:
    child(description, "MeasurementUnit", text="pixel")
    information = child(description, "sourceImageInformation")
    if len(document.pages) == 1:
        child(information, "fileName", text=entry.image_name(0))
    else:  # ALTO has one file name for all its pages
        child(information, "fileName", text=entry.input_name)
        for number, image in enumerate(entry.images, 1):
            place: dict[str, object] = {"fileIdentifierLocation": f"page_{number}"}
            child(information, "fileIdentifier", place, image)
    software = child(child(description, "Processing", {"ID": "reading"}), "processingSoftware")
    child(software, "softwareName", text=SOFTWARE)


def _add_page(layout: Element, page: Page, number: int) -> None:
    size = {"WIDTH": page.width, "HEIGHT": page.height}
    sheet = child(layout, "Page", {"ID": f"page_{number}", "PHYSICAL_IMG_NR": number, **size})
    space = child(sheet, "PrintSpace", _place(Box(0, 0, page.width, page.height), page))
    line_numbers = count(1)
    for block_number, block in enumerate(blocks_of(page), 1):
        key = f"block_{number}" + (f"_{block_number}" if block_number > 1 else "")
        element = child(space, "TextBlock", {"ID": key, **_place(block.box, page)})
        if block.table:
            element.set("TAGREFS", _TABLE_TAG)
        if page.rotation:
            element.set("ROTATION", str(page.rotation))
        for line in filter(written_words, block.lines):  # a TextLine needs a String
            _add_line(element, line, page, f"{number}_{next(line_numbers)}")


def _add_line(block: Element, line: Line, page: Page, key: str) -> None:
    row = child(block, "TextLine", {"ID": f"line_{key}", **_place(line.box, page)})
    row.attrib |= {"BASELINE": _points(baseline(line, page)), "LANG": line.lang}
    child(child(row, "Shape"), "Polygon", {"POINTS": _points(outline(line, page))})
    for number, word in enumerate(written_words(line), 1):
        if number > 1:
            child(row, "SP")
        reading = {"CONTENT": word.text, "WC": share(word.confidence)}
        if word.lang:
            reading["LANG"] = word.lang
        child(row, "String", {"ID": f"word_{key}_{number}", **_place(word.box, page), **reading})


def _place(box: Box, page: Page) -> dict[str, object]:
    left, top, right, bottom = corners(box, page)
    return {"HPOS": left, "VPOS": top, "WIDTH": right - left, "HEIGHT": bottom - top}


def _points(points: Points) -> str:
    return " ".join(f"{x} {y}" for x, y in points)
