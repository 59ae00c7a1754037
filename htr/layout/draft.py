"""An upright page's lines, some of them still in doubt, and the layout that is made of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.crops.crop import kind_of
from htr.layout.crops.sketch import LARGEST_CROP
from htr.layout.fractions.inline import Fraction, written_inline
from htr.layout.left_over import uncovered
from htr.layout.level import LevelPage, Patch
from htr.layout.lines.slivers import Parted, with_and_without_sliver
from htr.layout.notes import Note, with_notes
from htr.layout.region import Layout, Region
from htr.layout.rings import without_rings
from htr.layout.slope import levelled
from htr.layout.stretches import alike_stretches
from htr.layout.structure import find_structure
from htr.layout.structure.grids.answer_boxes import holds_a_number, squares_on, without_numbers
from htr.layout.structure.grids.ruling import Ruling
from htr.layout.structure.grids.squared_paper import in_its_squares, square_side
from htr.layout.witness.joining import with_patch
from htr.layout.witness.missed import Account, account_for


@dataclass(frozen=True, eq=False)
class Draft:
    page: LevelPage
    account: Account
    notes: Sequence[Note]
    rotation: int
    ruling: Ruling
    pictures: dict[str, np.ndarray]
    fractions: Sequence[Fraction]  # the page shows their stand-ins
    left_over: list[Box]  # in the input image: writing that none of the finder's lines took

    def note_choices(self) -> list[list[Candidate[Note | None]]]:
        return [note.choice(self.account.lines) for note in self.notes]

    def square_choices(self) -> list[list[Candidate[bool]]]:
        return [holds_a_number(self.page, box) for box in squares_on(self.page, self.ruling)]

    def sliver_choice(self, lines: list[Patch], is_facing: bool) -> list[Candidate[Parted]]:
        """A drawn grid shows that its columns belong together."""
        ways = [] if self.ruling.tables else with_and_without_sliver(self.page, lines, is_facing)
        return ways or [Candidate(Parted(lines, []))]

    def boxes_of_writing(self, patches: list[Patch]) -> list[Box]:
        """Of those that the line finder, and not only the witness, takes for a letter or more."""
        return [
            region.box
            for region in (patch.region for patch in patches)
            if region.is_as_tall_as_a_letter
            and not (region.recovered and uncovered([region.box], self.left_over))
        ]

    def layout(self, lines: list[Patch], notes: list[Note | None], numbers: list[bool]) -> Layout:
        """Takes the candidates that were chosen."""
        letter = self.page.letter
        for turned in filter(None, notes):
            lines = list(filter(None, (line.part(~turned.holds(line)) for line in lines)))
        ordered = [line for line in lines if not line.region.recovered]
        for found in (line for line in lines if line.region.recovered):
            ordered = with_patch(ordered, found, letter)
        squares = without_numbers(squares_on(self.page, self.ruling), numbers)
        regions, tables, struck = find_structure(self.page, ordered, self.ruling, squares)
        side = square_side(self.page, self.ruling.rules)
        regions = [part for region in regions for part in _ready_to_read(region, letter, side)]
        regions, lost = written_inline(regions, self.fractions)
        regions = with_notes(regions, [note for note in notes if note and note.is_legible])
        lost += struck + self._unread(notes, regions)
        kind = (
            "page" if len(regions) != 1 else "line" if self.fractions else kind_of(regions[0].ink)
        )
        rotation = self.rotation if regions else 0
        return Layout(kind, regions, rotation, self.pictures, tables, tuple(lost))

    def _unread(self, chosen: list[Note | None], regions: list[Region]) -> list[Box]:
        lost = list(self.account.unread)
        for note, way in zip(self.notes, chosen, strict=True):
            is_in_lines = note.is_in(self.account.lines)
            is_read = way.is_legible if way else is_in_lines
            is_read = is_read or note.is_a_character_in(regions, self.page)
            if not is_read and (note.witnessed or is_in_lines):
                lost += note.boxes(self.page)
        judged = [*regions, *(line.region for line in self.account.lines)]  # show-through too
        return lost + uncovered(self.left_over, [*lost, *(region.box for region in judged)])


def draft_of(
    page: LevelPage,
    lines: Sequence[Patch] = (),
    notes: Sequence[Note] = (),
    rotation: int = 0,
    ruling: Ruling | None = None,
    pictures: dict[str, np.ndarray] | None = None,
    fractions: Sequence[Fraction] = (),
    left_over: Sequence[Box] = (),
) -> Draft:
    has_room = min(page.view.width, page.view.height) > 5 * page.letter  # for a further line
    needs_witness = (len(lines) > 1 and has_room) or min(page.grey.shape) > LARGEST_CROP
    account = account_for(page, list(lines), [note.ink for note in notes], needs_witness)
    notes = [replace(note, witnessed=seen) for note, seen in zip(notes, account.seen, strict=True)]
    left = [page.in_input(box) for box in left_over if needs_witness]
    return Draft(
        page, account, notes, rotation, ruling or Ruling(), pictures or {}, fractions, left
    )


def _ready_to_read(region: Region, letter: float, square: float | None) -> list[Region]:
    if region.sign:
        return [region]
    parts = list(map(levelled, alike_stretches(without_rings(region, letter), letter)))
    return (
        [in_its_squares(part, square) for part in parts] if square and not region.boxed else parts
    )
