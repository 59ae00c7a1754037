"""hOCR 1.2, as XHTML that HTML parsers read alike."""

from collections.abc import Iterable, Iterator
from itertools import count
from statistics import linear_regression
from xml.etree.ElementTree import Element

from htr.document import Box, Document, Line, Page
from htr.export.entries import Entry, written_words
from htr.export.geometry import baseline, corners, outline
from htr.export.structure import blocks_of, cell_lines
from htr.export.xml.markup import DECLARATION, SOFTWARE, child, serialise

_CAPABILITIES = "ocr_page ocr_carea ocr_par ocr_table ocr_line ocrx_word ocrp_lang ocrp_poly"
_HEAD = f"""{DECLARATION}<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
<title>Handwriting</title>
<meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
<meta name="ocr-system" content="{SOFTWARE}"/>
<meta name="ocr-capabilities" content="{_CAPABILITIES}"/>
</head>
<body>
"""


def write(entries: Iterable[tuple[Document, Entry]]) -> Iterator[str]:
    yield _HEAD
    numbers = count(1)
    for document, entry in entries:
        for index, page in enumerate(document.pages):
            yield serialise(_page(page, next(numbers), entry.image_name(index)))
    yield "</body>\n</html>\n"


def _page(page: Page, number: int, image: str) -> Element:
    image = image.replace('"', '\\"')
    title = f'image "{image}"; bbox 0 0 {page.width} {page.height}; ppageno {number - 1}'
    sheet = _part(Element("body"), "div", "ocr_page", title)
    sheet.set("id", f"page_{number}")
    keys = (f"{number}_{line_number}" for line_number in count(1))
    for block in blocks_of(page):
        around = _bbox(block.box, page)
        if block.table is None:
            paragraph = _part(_part(sheet, "div", "ocr_carea", around), "p", "ocr_par", around)
            for line in block.lines:
                _add_line(paragraph, line, page, next(keys))
            continue
        body = child(_part(sheet, "table", "ocr_table", around), "tbody")
        for cells, row in zip(block.table.rows, block.rows, strict=True):
            across = child(body, "tr")
            for written in cell_lines(cells, row, page.lang):
                cell = child(across, "td")
                if written:
                    _add_line(cell, written, page, next(keys))
    return sheet


def _add_line(parent: Element, line: Line, page: Page, key: str) -> None:
    properties = [_bbox(line.box, page), _direction(line, page)]
    if line.polygon:
        properties.append("poly " + " ".join(f"{x} {y}" for x, y in outline(line, page)))
    row = _part(parent, "span", "ocr_line", "; ".join(properties))
    row.attrib |= {"id": f"line_{key}", "lang": line.lang}
    for number, word in enumerate(written_words(line), 1):
        title = f"{_bbox(word.box, page)}; x_wconf {round(100 * word.confidence)}"
        element = _part(row, "span", "ocrx_word", title, word.text)
        element.set("id", f"word_{key}_{number}")
        if word.lang not in ("", line.lang):
            element.set("lang", word.lang)


def _direction(line: Line, page: Page) -> str:
    """A baseline is a slope and an offset from the box's bottom left, so a turned line has none."""
    if page.rotation:
        return f"textangle {page.rotation}"
    left, _, _, bottom = corners(line.box, page)
    across, down = zip(*((x - left, y - bottom) for x, y in baseline(line, page)), strict=True)
    slope, offset = linear_regression(across, down) if len(set(across)) > 1 else (0, down[0])
    return f"baseline {slope:z.3f} {round(offset)}"


def _part(parent: Element, tag: str, kind: str, title: str, text: str | None = None) -> Element:
    return child(parent, tag, {"class": kind, "title": title}, text)


def _bbox(box: Box, page: Page) -> str:
    return "bbox {} {} {} {}".format(*corners(box, page))
