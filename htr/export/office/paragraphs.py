"""Tell a block's paragraphs, list items and tick boxes, and where a line merely ran out of room."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from htr.document import Line, Page
from htr.export.entries import storable, written_words
from htr.export.geometry import along_writing
from htr.export.structure import Block, blocks_of
from htr.text.signs import box_sign

Grid = list[list[str]]  # rows of equal length

_BULLET = re.compile(r"[-*•·–—] +(?=\S)")
_NUMBER = re.compile(r"([1-9][0-9]{0,2})([.)]) +(?=\S)")
_OTHER_LABEL = re.compile(r"(?:\(?(?:\d{1,3}|[a-z]|[ivx]{2,4}|[क-ह])\)|\d{1,3}\.) ")
_FEWEST_WORDS_OF_PROSE = 4  # shorter lines are those of a list, an address or a heading


@dataclass
class Paragraph:
    kind: Literal["text", "bullet", "number", "tick"]
    lines: list[str] = field(default_factory=list)  # the writer broke the line between them
    number: int = 0
    delimiter: str = "."
    checked: bool = False

    def continues(self, previous: "Paragraph | Grid | None") -> bool:
        """Whether it is the next item of the same list."""
        if not isinstance(previous, Paragraph) or self.kind == "text" or self.kind != previous.kind:
            return False
        is_next = (self.number, self.delimiter) == (previous.number + 1, previous.delimiter)
        return self.kind != "number" or is_next


def parts_of(page: Page) -> Iterator[Paragraph | Grid]:
    for block in blocks_of(page):
        if block.table:
            yield grid_of(block)
        else:
            yield from _paragraphs(block, page.rotation)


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
    start = 0
    for place, (line, box) in enumerate(zip(block.lines, boxes, strict=True)):
        text = one_line(line.text)
        item = _item(text, line.checked)
        if item is None and paragraphs:
            last, above = paragraphs[-1], boxes[place - 1]
            if _wraps(block.lines[place - 1], line, margin - above.x - above.w, rotation):
                last.lines[-1] += f" {text}"
                continue
            if last.kind == "text" or box.x > start + box.h / 2:
                last.lines.append(text)
                continue
        paragraphs.append(item or Paragraph("text", [text]))
        start = box.x
    return paragraphs


def _item(text: str, checked: bool | None) -> Paragraph | None:
    if checked is not None:
        return Paragraph("tick", [text], checked=checked)
    if mark := _BULLET.match(text):
        return Paragraph("bullet", [text[mark.end() :]])
    if mark := _NUMBER.match(text):
        return Paragraph("number", [text[mark.end() :]], int(mark[1]), mark[2])
    return Paragraph("text", [text]) if _OTHER_LABEL.match(text) else None


def _wraps(above: Line, line: Line, room: int, rotation: int) -> bool:
    """Whether the line's first word, with a space before it, had no room on the line above."""
    first = along_writing(written_words(line)[0].box, rotation)
    return len(above.text.split()) >= _FEWEST_WORDS_OF_PROSE and first.w + 2 * first.h > room
