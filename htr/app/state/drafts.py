"""A page in the form in which the browser edits and keeps it.

A draft lists every line in the visitor's order, deleted ones too, and says which they touched.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import groupby
from typing import Any, Literal, get_args

from htr.document import Box, Cell, Document, Line, Page, Table
from htr.export.structure import blocks_of

# "changed" was moved, added or changed unseen. Only "mended" says that the visitor has read it.
Status = Literal["read", "changed", "mended", "deleted"]

_SAME_PLACE = 0.3  # the overlap of two boxes, as a share of their union
_COVERED = 0.6  # the share of a box that lies in another


@dataclass(frozen=True)
class DraftLine(Line):
    status: Status = "read"
    cells: tuple[Cell, ...] = ()  # if it is a table's row. Their texts are in `text`, with tabs.
    drawn: Box | None = None  # the box that the visitor asked to have read

    @property
    def row(self) -> tuple[Cell, ...]:
        texts = [*self.text.split("\t"), *[""] * len(self.cells)]
        return tuple(
            cell if cell.text == text else Cell(text, cell.box, 1.0)
            for cell, text in zip(self.cells, texts, strict=False)
        )


Draft = tuple[DraftLine, ...]


def draft_of(page: Page) -> Draft:
    lines = []
    for block in blocks_of(page):
        if block.table is None:
            lines += [DraftLine(**vars(line)) for line in block.lines]
            continue
        number = block.lines[0].block if block.lines else 0
        for cells, line in zip(block.table.rows, block.rows, strict=True):
            empty = Line("", Box.around(cell.box for cell in cells), 0.0, (), page.lang)
            row = replace(line or empty, text="\t".join(cell.text for cell in cells), block=number)
            lines.append(DraftLine(**vars(row), cells=cells))
    return tuple(lines)


def finished(page: Page, draft: Draft) -> Page:
    """The page with the draft's lines, as it is exported."""
    kept = [line for line in draft if line.status != "deleted" and (line.text or line.cells)]
    tables = []
    for (is_table, _), lines in groupby(kept, lambda line: (bool(line.cells), line.block)):
        if is_table:
            rows = tuple(line.row for line in lines)
            tables.append(Table(Box.around(cell.box for row in rows for cell in row), rows))
    names = [field.name for field in fields(Line)]
    written = (line for line in kept if line.text.strip())
    drawn = [line.drawn for line in draft if line.drawn]
    return replace(
        page,
        lines=tuple(Line(**{name: getattr(line, name) for name in names}) for line in written),
        tables=tuple(tables),
        unread=tuple(box for box in page.unread if not is_covered(box, drawn)),
    )


def rebased(draft: Draft, reading: Draft) -> Draft:
    """Brings a new reading's text into the lines that the visitor has not touched.

    Lines are matched by their place in the image, so edits outlast a change of settings.
    """
    touched = [line.box for line in draft if line.status != "read"]
    if not touched:
        return reading
    places = _matches(reading, draft)
    lines: list[list[DraftLine]] = [[], *([] if x.status == "read" else [x] for x in draft)]
    last = 0  # a line that is new follows the one that was read before it
    for number, line in enumerate(reading):
        if number in places:
            last = places[number] + 1
            if draft[last - 1].status == "read":
                lines[last].insert(0, line)
        elif not is_covered(line.box, touched):
            lines[last].append(line)
    return tuple(line for group in lines for line in group)


def parse_draft(record: dict[str, Any]) -> tuple[Page, Draft]:
    """Takes a page from the browser. Raises ValueError if it is damaged."""
    try:
        (page,) = Document.from_dict({"source": "", "pages": [record]}).pages
        draft = tuple(map(_parse_line, page.lines, record["lines"]))
        page = finished(page, draft)
        Document("", (page,)).to_dict()
    except (TypeError, KeyError, AttributeError, IndexError) as error:
        raise ValueError("the page is damaged") from error
    return page, draft


def overlap(one: Box, other: Box) -> float:
    shared = _shared_area(one, other)
    return shared / max(one.w * one.h + other.w * other.h - shared, 1)


def is_covered(box: Box, others: Sequence[Box]) -> bool:
    return any(_shared_area(box, other) >= _COVERED * box.w * box.h for other in others)


def _parse_line(line: Line, record: dict[str, Any]) -> DraftLine:
    if record["status"] not in get_args(Status):
        raise ValueError("a line's status is unknown")
    cells = (Cell(cell["text"], Box(*cell["box"]), cell["confidence"]) for cell in record["cells"])
    drawn = Box(*record["drawn"]) if record.get("drawn") else None
    return DraftLine(**vars(line), status=record["status"], cells=tuple(cells), drawn=drawn)


def _matches(ours: Draft, theirs: Draft) -> dict[int, int]:
    """One to one and best first, since the boxes of slanting lines overlap their neighbours'."""
    pairs = sorted(
        (-share, own, other)
        for own, line in enumerate(ours)
        for other, candidate in enumerate(theirs)
        if (share := overlap(line.box, candidate.box)) >= _SAME_PLACE
    )
    matches: dict[int, int] = {}
    for _, own, other in pairs:
        if own not in matches and other not in matches.values():
            matches[own] = other
    return matches


def _shared_area(one: Box, other: Box) -> int:
    width = min(one.x + one.w, other.x + other.w) - max(one.x, other.x)
    height = min(one.y + one.h, other.y + other.h) - max(one.y, other.y)
    return max(width, 0) * max(height, 0)
