"""An upright page's lines, some of them still in doubt, and the layout that is made of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.crops.crop import LARGEST_CROP, kind_of
from htr.layout.fractions.inline import Fraction, written_inline
from htr.layout.left_over import uncovered
from htr.layout.level import LevelPage, Patch
from htr.layout.notes import Note
from htr.layout.region import Layout, Region
from htr.layout.rings import without_rings
from htr.layout.slope import levelled
from htr.layout.stretches import alike_stretches
from htr.layout.structure import find_structure
from htr.layout.structure.answer_boxes import holds_a_number, squares_on, without_numbers
from htr.layout.structure.ruling import Ruling
from htr.layout.witness.joining import with_patch
from htr.layout.witness.missed import Account, account_for

_SAMPLE_HEIGHTS = 16  # the length of a line that is enough to judge it by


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

    def lines(self) -> list[list[Candidate[Patch | None]]]:
        """What shows through from the back is mirrored, so a pale line must read best as it is."""
        choices = []
        for line in self.account.lines:
            image = line.region.image[:, : _SAMPLE_HEIGHTS * line.box.h]
            choice = [Candidate[Patch | None](line, [image])]
            if line.region.pale:
                # A few letters may read well by chance, which counts if only the witness saw them.
                handicap = (
                    -0.15 * line.box.h / min(line.box.w, image.shape[1]) * line.region.recovered
                )
                choice += [
                    Candidate(None, [m.copy()], handicap) for m in (image[:, ::-1], image[::-1])
                ]
            choices.append(choice)
        return choices

    def note_choices(self) -> list[list[Candidate[Note | None]]]:
        return [note.choice(self.account.lines) for note in self.notes]

    def square_choices(self) -> list[list[Candidate[bool]]]:
        return [holds_a_number(self.page, box) for box in squares_on(self.page, self.ruling)]

    def layout(self, lines: list[Patch], notes: list[Note | None], numbers: list[bool]) -> Layout:
        """Takes the candidates that were chosen."""
        letter = self.page.letter
        for turned in filter(None, notes):
            lines = list(filter(None, (line.part(~turned.holds(line)) for line in lines)))
        ordered = [line for line in lines if not line.region.recovered]
        for found in (line for line in lines if line.region.recovered):
            ordered = with_patch(ordered, found, letter)
        squares = without_numbers(squares_on(self.page, self.ruling), numbers)
        regions, tables = find_structure(self.page, ordered, self.ruling, squares)
        regions = [part for region in regions for part in _ready_to_read(region, letter)]
        regions, lost = written_inline(regions, self.fractions)
        for found_note, note, seen in zip(self.notes, notes, self.account.seen, strict=True):
            block, row = (regions[-1].block + 1, regions[-1].row + 1) if regions else (0, 0)
            for n, line in enumerate(note.lines if note else ()):
                regions.append(line.marked(block=block, row=row + n, witnessed=seen))
            if seen and not note and not found_note.is_in(lines):
                lost += [line.box for line in found_note.lines]
        lost += self.account.unread
        judged = [line.region.box for line in self.account.lines]  # show-through among them
        lost += uncovered(self.left_over, [*lost, *judged, *(region.box for region in regions)])
        kind = (
            "page" if len(regions) != 1 else "line" if self.fractions else kind_of(regions[0].ink)
        )
        rotation = self.rotation if regions else 0
        return Layout(kind, regions, rotation, self.pictures, tables, tuple(lost))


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
    left = [page.in_input(box) for box in left_over if needs_witness]
    return Draft(
        page, account, notes, rotation, ruling or Ruling(), pictures or {}, fractions, left
    )


def _ready_to_read(region: Region, letter: float) -> list[Region]:
    if region.sign:
        return [region]
    return [levelled(part) for part in alike_stretches(without_rings(region, letter), letter)]
