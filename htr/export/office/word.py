"""A Word document, with Word's own lists and tables."""

import io
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document as WordDocument

from htr.document import Document, Page
from htr.export.office.paragraphs import Grid, Paragraph, one_line, parts_of, with_tick

_STYLES = {"text": "Normal", "bullet": "List Bullet", "number": "List Number", "tick": "List"}


def write_docx(documents: Iterable[Document], several: bool) -> Iterator[bytes]:
    file = docx.Document()
    about = file.core_properties
    about.author = about.comments = ""  # the template names its library here
    about.created = about.modified = datetime.now(UTC)
    is_empty = True
    for document in documents:
        if several:
            heading = file.add_heading(one_line(document.source))
            heading.paragraph_format.page_break_before = not is_empty
            is_empty = False
        for place, page in enumerate(page for page in document.pages if page.lines or page.tables):
            if place:
                file.add_page_break()
            _add_page(file, page)
    data = io.BytesIO()
    file.save(data)
    yield data.getvalue()


def _add_page(file: WordDocument, page: Page) -> None:
    previous: Paragraph | Grid | None = None
    numberings: dict[int, int] = {}  # by level
    for part in parts_of(page):
        if isinstance(part, Paragraph):
            text = with_tick("\n".join(part.lines), part.checked if part.kind == "tick" else None)
            paragraph, level = file.add_paragraph(text, _style(part)), len(part.parents)
            if part.kind == "number":
                if not part.continues:
                    numberings[level] = _new_numbering(file, part)
                properties: Any = paragraph._p.get_or_add_pPr().get_or_add_numPr()
                properties.get_or_add_ilvl().val = 0
                properties.get_or_add_numId().val = numberings[level]
        else:
            if isinstance(previous, list):
                file.add_paragraph()  # Word joins tables that touch
            _add_table(file, part)
        previous = part


def _style(paragraph: Paragraph) -> str:
    level = len(paragraph.parents)
    return f"{_STYLES[paragraph.kind]} {level + 1}" if level else _STYLES[paragraph.kind]


def _new_numbering(file: WordDocument, first: Paragraph) -> int:
    """A list that starts at the number that was written. python-docx has no call for this."""
    lists = file.part.numbering_part.element
    usual = lists.num_having_numId(file.styles[_style(first)].element.pPr.numPr.numId.val)
    new = lists.add_num(usual.abstractNumId.val)
    new.add_lvlOverride(0).add_startOverride(first.number)
    return int(new.numId)


def _add_table(file: WordDocument, grid: Grid) -> None:
    table = file.add_table(len(grid), len(grid[0]), "Table Grid")
    for row, texts in zip(table.rows, grid, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
