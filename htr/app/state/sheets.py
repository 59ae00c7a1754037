"""One page of a visitor's file: its picture, its reading and the edits to that."""

import uuid
from dataclasses import dataclass, field
from typing import Any

from htr.app.state.drafts import Draft, DraftLine, draft_of, finished, overlap, rebased
from htr.app.state.pictures import Picture, View
from htr.document import Box, Line, Page
from htr.options import ReadOptions
from htr.reading.analysis import PageAnalysis, RegionAnalysis

_SAME_REGION = 0.6  # the overlap of two boxes, as a share of their union


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(eq=False)
class Sheet:
    number: int  # from 0
    view: View = field(default_factory=View)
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
        """What the networks saw of a line, and its text: whole, or by cell or character."""
        if self.analysis is None:
            return []
        found = self.drawn.get(line.drawn) if line.drawn else self.analysis
        if not (found and found.regions):
            return []
        parts: list[Any] = list(line.row or (line.words if found.layout.kind == "char" else [line]))
        nearest = [max(found.regions, key=lambda r: overlap(r.region.box, p.box)) for p in parts]
        return [
            (analysis, part.text)
            for analysis, part in zip(nearest, parts, strict=True)
            if _is_at(analysis.region.box, part) and nearest.count(analysis) == 1
        ]


def _is_at(region: Box, part: Any) -> bool:
    """A cell's box is wider than its writing."""
    if isinstance(part, Line):
        return overlap(region, part.box) >= _SAME_REGION
    return overlap(part.box, Box.around((region, part.box))) >= _SAME_REGION
