"""Markdown, with GitHub's tables and task lists."""

import re
from collections.abc import Iterable, Iterator

from htr.document import Document, Page
from htr.export.office.paragraphs import Grid, Paragraph, one_line, parts_of

_MARKS = re.compile(r"[\\`*_\[\]|~$]|#(?=#*(?: |$))|^[-+=>#:]|(?<=\d)[.)](?= |$)")
_ENTITY = re.compile(r"&(?=#?\w+;)")


def write_markdown(documents: Iterable[Document], several: bool) -> Iterator[str]:
    gap = ""
    for document in documents:
        pages = "\n\n---\n\n".join(filter(None, map(_page, document.pages)))
        heading = f"# {_escaped(one_line(document.source))}" if several else ""
        if text := "\n\n".join(filter(None, (heading, pages))):
            yield f"{gap}{text}\n"
            gap = "\n"


def _page(page: Page) -> str:
    text, previous = "", None
    for part in parts_of(page):
        if not isinstance(part, Paragraph):
            text += "\n\n" + _table(part)
        elif part.continues(previous):
            text += "\n" + _paragraph(part)
        else:
            # Without something between two numbered lists, a viewer would renumber the second.
            is_second = isinstance(previous, Paragraph) and previous.kind == part.kind == "number"
            text += ("\n\n<!-- -->\n\n" if is_second else "\n\n") + _paragraph(part)
        previous = part
    return text.lstrip("\n")


def _paragraph(paragraph: Paragraph) -> str:
    number = f"{paragraph.number}{paragraph.delimiter} "
    mark = {"text": "", "bullet": "- ", "tick": "- ", "number": number}[paragraph.kind]
    tick = ("[x] " if paragraph.checked else "[ ] ") if paragraph.kind == "tick" else ""
    return mark + tick + ("  \n" + " " * len(mark)).join(map(_escaped, paragraph.lines))


def _table(grid: Grid) -> str:
    """Markdown has no table without headings, so the first row stands in their place."""
    first, *others = ([_escaped(cell) for cell in row] for row in grid)
    return "\n".join(f"| {' | '.join(row)} |" for row in (first, ["---"] * len(first), *others))


def _escaped(text: str) -> str:
    def escape(mark: re.Match[str]) -> str:
        is_harmless = mark[0] in ".)" and not text[: mark.start()].isdigit()
        return mark[0] if is_harmless else "\\" + mark[0]

    # Not every viewer honours a backslash before < and &.
    return _ENTITY.sub("&amp;", _MARKS.sub(escape, text)).replace("<", "&lt;")
