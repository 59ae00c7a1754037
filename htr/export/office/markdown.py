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
    parts = parts_of(page)
    texts = (_paragraph(p) if isinstance(p, Paragraph) else "\n\n" + _table(p) for p in parts)
    return "".join(texts).lstrip("\n")


def _paragraph(paragraph: Paragraph) -> str:
    """With what parts it from the text before."""
    indent, mark = " " * sum(len(_mark(parent)) for parent in paragraph.parents), _mark(paragraph)
    # A list can begin right under its parent's text, unless it starts at a later number.
    is_first_child = paragraph.parents and not paragraph.sibling and paragraph.number < 2
    gap = "\n" if paragraph.continues or is_first_child else "\n\n"
    if gap != "\n" and paragraph.sibling and paragraph.sibling.kind == paragraph.kind == "number":
        gap += f"{indent}<!-- -->\n\n"  # or a viewer would renumber the second list
    tick = ("[x] " if paragraph.checked else "[ ] ") if paragraph.kind == "tick" else ""
    line_break = "  \n" + indent + " " * len(mark)
    return gap + indent + mark + tick + line_break.join(map(_escaped, paragraph.lines))


def _mark(paragraph: Paragraph) -> str:
    number = f"{paragraph.number}{paragraph.delimiter} "
    return {"text": "", "bullet": "- ", "tick": "- ", "number": number}[paragraph.kind]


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
