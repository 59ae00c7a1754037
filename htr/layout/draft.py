"""An upright page's lines, some of them still in doubt, and the layout that is made of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from htr.layout.candidates import Candidate
from htr.layout.crops.crop import LARGEST_CROP, kind_of
from htr.layout.fractions.inline import Fraction, written_inline
from htr.layout.level import LevelPage, Patch
from htr.layout.region import Layout, Region
from htr.layout.rings import without_rings
from htr.layout.slope import levelled
from htr.layout.structure import find_structure
from htr.layout.structure.ruling import Ruling
from htr.layout.witness.joining import with_patch
from htr.layout.witness.missed import Account, account_for
from htr.pixels.view import Placement, View

_SHORTEST_NOTE = 3  # letter heights
_LEAST_INKED = 0.58  # of a note's length
_LEGIBLE_NOTE = 0.75
_SAMPLE_HEIGHTS = 16  # the length of a line that is enough to judge it by


@dataclass(frozen=True, eq=False)
class Draft:
    page: LevelPage
    account: Account
    sideways: list[Region]  # what runs up or down a margin, turned a quarter clockwise
    rotation: int
    ruling: Ruling
    pictures: dict[str, np.ndarray]
    fractions: Sequence[Fraction]  # the page shows their stand-ins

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

    def notes(self) -> list[Candidate[list[Region]]]:
        """A notebook's rings look like such a note, so it must be clearly legible."""
        ways = (self.sideways, [_upside_down(note) for note in self.sideways[::-1]])
        turned = (Candidate(notes, [n.image for n in notes], _LEGIBLE_NOTE) for notes in ways)
        return [Candidate([]), *turned]

    def layout(self, lines: list[Patch], notes: list[Region]) -> Layout:
        """Takes the candidates that were chosen."""
        ordered = [line for line in lines if not line.region.recovered]
        for found in (line for line in lines if line.region.recovered):
            ordered = with_patch(ordered, found, self.page.letter)
        regions, tables = find_structure(self.page, ordered, self.ruling)
        letter = self.page.letter
        regions = [r if r.sign else levelled(without_rings(r, letter)) for r in regions]
        regions, lost = written_inline(regions, self.fractions)
        block, row = (regions[-1].block + 1, regions[-1].row + 1) if regions else (0, 0)
        regions += [replace(note, block=block, row=row + n) for n, note in enumerate(notes)]
        lost += [] if notes else [note.box for note in self.sideways if note.witnessed]
        kind = (
            "page" if len(regions) != 1 else "line" if self.fractions else kind_of(regions[0].ink)
        )
        rotation = self.rotation if regions else 0
        return Layout(kind, regions, rotation, self.pictures, tables, (*self.account.unread, *lost))


def draft_of(
    page: LevelPage,
    lines: Sequence[Patch] = (),
    notes: Sequence[Patch] = (),
    rotation: int = 0,
    ruling: Ruling | None = None,
    pictures: dict[str, np.ndarray] | None = None,
    fractions: Sequence[Fraction] = (),
) -> Draft:
    sideways = [levelled(n.region) for n in notes if _is_a_note(n, page.letter)]
    has_room = min(page.view.width, page.view.height) > 5 * page.letter  # for a further line
    needs_witness = (len(lines) > 1 and has_room) or min(page.grey.shape) > LARGEST_CROP
    account = account_for(page, list(lines), list(map(page.ink_of, sideways)), needs_witness)
    sideways = [
        replace(note, witnessed=seen) for note, seen in zip(sideways, account.seen, strict=True)
    ]
    return Draft(page, account, sideways, rotation, ruling or Ruling(), pictures or {}, fractions)


def _is_a_note(line: Patch, letter: float) -> bool:
    """Digits that stand under each other look like one too, but leave more room between them."""
    inked = np.count_nonzero(line.region.ink.any(axis=0))
    return bool(line.box.w > _SHORTEST_NOTE * letter and inked > _LEAST_INKED * line.box.w)


def _upside_down(region: Region) -> Region:
    image, ink = (layer[::-1, ::-1].copy() for layer in (region.image, region.ink))
    to_input = region.placement.to_input @ View.whole(region.ink).turned(180).to_input
    return replace(
        region, image=image, ink=ink, placement=Placement(to_input, region.placement.input_shape)
    )
