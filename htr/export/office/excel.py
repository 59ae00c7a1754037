"""An Excel workbook: a sheet for each table, and one for the lines of pages without a table."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from htr.document import Document
from htr.export.office.paragraphs import Grid, grid_of, one_line, with_tick
from htr.export.structure import blocks_of

_MOST_ROWS = 1_048_576
_MOST_DIGITS = 15  # Excel rounds longer numbers
_WIDEST_COLUMN = 80
_NUMBER = re.compile(r"(?!-0(?:\.0+)?$)-?(?:0|[1-9][0-9]*)(\.[0-9]+)?")
_CHARACTER_CODE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would show _x0041_ as A


def write_xlsx(documents: Iterable[Document], several: bool) -> Iterator[bytes]:
    book = Workbook(write_only=True)
    book.properties.creator = None
    lines, sources = _Rows(book, "Text", [_WIDEST_COLUMN, 40]), _Rows(book, "Sources", [14, 60])
    tables: list[Any] = []
    for document in documents:
        for number, page in enumerate(document.pages, 1):
            origin = [one_line(document.source), str(number)] if several else []
            blocks = blocks_of(page)
            grids = [grid_of(block) for block in blocks if block.table]
            for grid in grids:
                tables.append(_add_table(book, f"Table {len(tables) + 1}", grid))
                if several:
                    sources.append([tables[-1].title, *origin])
            for line in [] if grids else (line for block in blocks for line in block.lines):
                lines.append([with_tick(one_line(line.text), line.checked), *origin])
    if not book.worksheets:
        book.create_sheet("Text")
    for sheet in (*lines.sheets, *sources.sheets):
        book.move_sheet(sheet.title, len(book.worksheets))
    data = io.BytesIO()
    book.save(data)
    yield data.getvalue()


class _Rows:
    """A sheet that is made when its first row comes, and goes on in another when it is full."""

    def __init__(self, book: Workbook, title: str, widths: Sequence[int]) -> None:
        self._book, self._title, self._widths = book, title, widths
        self._count = 0
        self.sheets: list[Any] = []

    def append(self, texts: Sequence[str]) -> None:
        if self._count % _MOST_ROWS == 0:
            title = f"{self._title} {len(self.sheets) + 1}" if self.sheets else self._title
            self.sheets.append(_new_sheet(self._book, title, self._widths))
        self.sheets[-1].append([_cell(self.sheets[-1], text) for text in texts])
        self._count += 1


def _add_table(book: Workbook, title: str, grid: Grid) -> Any:
    widths = [max(8, *map(len, column)) + 2 for column in zip(*grid, strict=True)]
    sheet = _new_sheet(book, title, widths)
    for row in grid:
        sheet.append([_cell(sheet, text) for text in row])
    sheet.close()  # each open sheet holds an open file
    return sheet


def _new_sheet(book: Workbook, title: str, widths: Sequence[int]) -> Any:
    sheet = book.create_sheet(title)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST_COLUMN)
    return sheet


def _cell(sheet: Any, text: str) -> Any:
    """A number only if Excel can show it exactly as it was written."""
    if not text:
        return None
    number = _NUMBER.fullmatch(text)
    if number and sum(map(str.isdigit, text)) <= _MOST_DIGITS:
        cell = WriteOnlyCell(sheet, float(text) if number[1] else int(text))
        cell.number_format = "0" + re.sub(r"\d", "0", number[1] or "")
        return cell
    cell = WriteOnlyCell(sheet, _CHARACTER_CODE.sub("_x005F_", text))
    cell.data_type = "s"  # not a formula or an error value
    cell.quotePrefix = True  # and it stays text when it is edited
    return cell
