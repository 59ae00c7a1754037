"""Tell a block's paragraphs, list items and tick boxes, and where a line merely ran out of room."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from htr.document import Box, Line, Page
from htr.export.entries import storable, written_words
from htr.export.geometry import along_writing
from htr.export.structure import Block, blocks_of
from htr.text.signs import box_sign

Grid = list[list[str]]  # rows of equal length

_BULLET = re.compile(r"[-*•·–—] +(?=\S)")
_NUMBER = re.compile(r"([1-9][0-9]{0,2})([.)]) +(?=\S)")
_OTHER_LABEL = re.compile(r"(?:\(?(?:\d{1,3}|[a-z]|[ivx]{2,4}|[क-ह])\)|\d{1,3}\.) ")
_INDENT = (0.8, 6.0)  # of an item under another, in heights of their lines
_DEEPEST = 2  # Word has styles for three levels
_FEWEST_WORDS_OF_PROSE = 4  # shorter lines are those of a list, an address or a heading


@dataclass(eq=False)
class Paragraph:
    kind: Literal["text", "bullet", "number", "tick"]
    box: Box  # of its first line, along the writing
    lines: list[str]  # the writer broke the line between them
    number: int = 0
    delimiter: str = "."
    checked: bool = False
    parents: tuple["Paragraph", ...] = ()  # the items that it is indented under, outermost first
    sibling: "Paragraph | None" = None  # the item before it under the same parents

    @property
    def continues(self) -> bool:
        """Whether it is the next item of its sibling's list."""
        if self.sibling is None or self.kind != self.sibling.kind:
            return False
        following = self.sibling.number + 1, self.sibling.delimiter
        return self.kind != "number" or (self.number, self.delimiter) == following


def parts_of(page: Page) -> Iterator[Paragraph | Grid]:
    previous = None
    for block in blocks_of(page):
        if block.table:
            previous = None
            yield grid_of(block)
            continue
        for paragraph in _paragraphs(block, page.rotation):
            if previous and "text" not in (previous.kind, paragraph.kind):
                _nest(paragraph, previous)
            previous = paragraph
            yield paragraph


def _nest(item: Paragraph, previous: Paragraph) -> None:
    """Gives an item its parents and its sibling."""
    chain = (*previous.parents, previous)
    height = min(item.box.h, previous.box.h)
    indents = [(item.box.x - other.box.x) / height for other in chain]
    is_new_column = item.box.y < previous.box.y or indents[-1] > _INDENT[1]
    depth = 0 if is_new_column else min(sum(indent > _INDENT[0] for indent in indents), _DEEPEST)
    item.parents, item.sibling = chain[:depth], chain[depth] if depth < len(chain) else None


def grid_of(block: Block) -> Grid:
    rows = block.table.rows if block.table else ()
    grid, width = [], max(map(len, rows))
    for cells, line in zip(rows, block.rows, strict=True):
        texts = [one_line(cell.text) for cell in cells] + [""] * (width - len(cells))
        grid.append([with_tick(texts[0], line.checked if line else None), *texts[1:]])
    return grid


def with_tick(text: str, checked: bool | None) -> str:
    return text if checked is None else f"{box_sign(checked)} {text}".rstrip()


def one_line(text: str) -> str:
    return " ".join(storable(text).split())


def _paragraphs(block: Block, rotation: int) -> list[Paragraph]:
    boxes = [along_writing(line.box, rotation) for line in block.lines]
    margin = max(box.x + box.w for box in boxes)
    paragraphs: list[Paragraph] = []
    for place, (line, box) in enumerate(zip(block.lines, boxes, strict=True)):
        text = one_line(line.text)
        item = _item(text, box, line.checked)
        if item is None and paragraphs:
            last, above = paragraphs[-1], boxes[place - 1]
            if _wraps(block.lines[place - 1], line, margin - above.x - above.w, rotation):
                last.lines[-1] += f" {text}"
                continue
            if last.kind == "text" or box.x > last.box.x + box.h / 2:
                last.lines.append(text)
                continue
        paragraphs.append(item or Paragraph("text", box, [text]))
    return paragraphs


def _item(text: str, box: Box, checked: bool | None) -> Paragraph | None:
    if checked is not None:
        return Paragraph("tick", box, [text], checked=checked)
    if mark := _BULLET.match(text):
        return Paragraph("bullet", box, [text[mark.end() :]])
    if mark := _NUMBER.match(text):
        return Paragraph("number", box, [text[mark.end() :]], int(mark[1]), mark[2])
    return Paragraph("text", box, [text]) if _OTHER_LABEL.match(text) else None


def _wraps(above: Line, line: Line, room: int, rotation: int) -> bool:
    """Whether the line's first word, with a space before it, had no room on the line above."""
    first = along_writing(written_words(line)[0].box, rotation)
    return len(above.text.split()) >= _FEWEST_WORDS_OF_PROSE and first.w + 2 * first.h > room
