"""One page of a visitor's file: its picture, its reading and the edits to that."""

import uuid
from dataclasses import dataclass, field
from typing import Any

from htr.app.state.drafts import Draft, DraftLine, draft_of, finished, is_covered, overlap, rebased
from htr.app.state.pictures import Framing, Picture
from htr.document import Box, Page
from htr.options import ReadOptions
from htr.recognition.analysis import PageAnalysis, RegionAnalysis

_SAME_REGION = 0.6  # the overlap of two boxes, as a share of their union


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(eq=False)
class Sheet:
    number: int  # from 0
    view: Framing = field(default_factory=Framing)
    picture: Picture | None = None
    analysis: PageAnalysis | None = None
    analysed_as: object = None
    drawn: dict[Box, PageAnalysis] = field(default_factory=dict)  # by the box that was drawn
    reading: Page | None = None
    read_with: ReadOptions | None = None
    version: str = field(default_factory=new_id)  # tells the browser that the reading is new
    edits: Draft = ()
    panels: dict[str, Any] = field(default_factory=dict)  # what they worked out for this reading

    @property
    def draft(self) -> Draft:
        return rebased(self.edits, draft_of(self.reading)) if self.reading else ()

    @property
    def edited(self) -> bool:
        return any(line.status != "read" for line in self.edits)

    @property
    def page(self) -> Page | None:
        """The reading with the edits."""
        return finished(self.reading, self.draft) if self.reading and self.edited else self.reading

    def take_reading(self, reading: Page, options: ReadOptions) -> None:
        self.reading, self.read_with, self.panels = reading, options, {}
        self.version = new_id()

    def parts_of(self, line: DraftLine) -> list[tuple[RegionAnalysis, str]]:
        """Its pictures with their texts: the whole line, or each cell, boxed word or character."""
        if self.analysis is None:
            return []
        found = self.drawn.get(line.drawn) if line.drawn else self.analysis
        if not (found and found.regions):
            return []
        if line.cells:
            inside = [
                [r for r in found.regions if is_covered(r.region.box, [c.box])] for c in line.cells
            ]
            pairs = zip(inside, line.row, strict=True)
            return [(regions[0], cell.text) for regions, cell in pairs if len(regions) == 1]
        nearest = max(found.regions, key=lambda r: overlap(r.region.box, line.box))
        row = [r for r in found.regions if r.region.row == nearest.region.row]
        texts = [line.text] if len(row) == 1 else [word.text for word in line.words]
        is_there = overlap(Box.around(r.region.box for r in row), line.box) >= _SAME_REGION
        return list(zip(row, texts, strict=True)) if is_there and len(row) == len(texts) else []
