"""Cut out the notes that run up or down a margin, or at a steep slant, each in its own view."""

from dataclasses import dataclass, replace

import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.left_over import uncovered
from htr.layout.level import LevelPage, Patch
from htr.layout.lines.canvas import cut_lines
from htr.layout.lines.network import CORE, look
from htr.layout.lines.scale import Scale, usual_core
from htr.layout.lines.steep import SteepWriting, steep_writing
from htr.layout.paper.binarise import flatten
from htr.layout.paper.rules import erase_rules
from htr.layout.region import Region
from htr.pixels.components import grow, span_numbers
from htr.pixels.view import Placement, View, corners, transform

_MOST_NOTES, _MOST_PIXELS = 8, 1_500_000  # these bound the time that a picture takes
_ALONG, _ACROSS, _NEAR = 14, 5, 2  # core heights from the bands: the view's rim, and their own ink
_CORE, _SHORTEST_RULE = 13, 12  # pixels at which a note is cut, and core heights
_SHORTEST, _WIDEST_SPACE, _TALLEST_CHARACTER = 1.5, 2.5, 2.5  # letter heights
_LEAST_INKED = 0.5  # of a note's length
_LEGIBLE = 0.75
_SURELY_UPRIGHT = 60  # degrees


@dataclass(frozen=True, eq=False)
class Note:
    lines: list[Region]  # turned level; none if they could not be cut out
    ink: np.ndarray  # [N, 2], on the level page
    area: float  # of the same
    bands: SteepWriting
    is_legible: bool = True
    witnessed: bool = False  # the text detector sees writing here too

    def choice(self, level_lines: list[Patch]) -> "list[Candidate[Note | None]]":
        """None leaves its ink to the level lines, as suits digits that stand under each other.

        To be read, it must be clear, unlike a notebook's rings, and clearer than it is unturned.
        """
        if not self.lines:
            return [Candidate(None)]
        ways = [self]
        if abs(self.bands.degrees) > _SURELY_UPRIGHT:
            ways.append(replace(self, lines=[_upside_down(line) for line in self.lines[::-1]]))
        parts = (line.part(self.holds(line)) for line in level_lines)
        unturned = [part.region.image for part in parts if part] if self.is_in(level_lines) else []
        turned = [Candidate[Note | None](w, [n.image for n in w.lines], _LEGIBLE) for w in ways]
        illegible = replace(self, is_legible=False) if self._is_no_column else None
        return [Candidate(illegible), Candidate(None, unturned, _LEGIBLE), *turned]

    @property
    def _is_no_column(self) -> bool:
        """The finder may take signs under each other for a note, but they leave more room."""
        inked = sum(np.count_nonzero(line.ink.any(axis=0)) for line in self.lines)
        length = sum(line.ink_box.w for line in self.lines)
        return self.bands.is_sideways and bool(inked > _LEAST_INKED * length)

    def boxes(self, page: LevelPage) -> list[Box]:
        return [line.box for line in self.lines] or [page.placement.box_around(*self.ink.T)]

    def is_a_character_in(self, regions: list[Region], page: LevelPage) -> bool:
        """The finder may draw a short upright band on a lone digit, which is read all the same."""
        is_short = np.ptp(self.ink, axis=0).max() < _TALLEST_CHARACTER * page.letter
        boxes = [region.box for region in regions]
        return bool(is_short and not self.lines and not uncovered(self.boxes(page), boxes))

    def is_in(self, lines: list[Patch]) -> bool:
        """Whether they hold most of its ink."""
        return sum(int(self.holds(line).sum()) for line in lines) > 0.8 * self.area

    def holds(self, line: Patch) -> np.ndarray:
        """Flags on the line's `points`, for each piece of its ink that is mostly this note's."""
        columns, rows = self.ink.astype(int).T
        return line.meeting((columns, rows), 0.5)


def with_notes(regions: list[Region], notes: list[Note]) -> list[Region]:
    """Each follows as a block of its own, unless it is a table's heading that runs up its cell."""
    for note in notes:
        if (with_heading := _in_its_cell(regions, note)) is not None:
            regions = with_heading
            continue
        block, row = (regions[-1].block + 1, regions[-1].row + 1) if regions else (0, 0)
        regions = regions + [
            line.marked(block=block, row=row + number, witnessed=note.witnessed)
            for number, line in enumerate(note.lines)
        ]
    return regions


def _in_its_cell(regions: list[Region], note: Note) -> list[Region] | None:
    """The note takes the place of the same ink, which the table holds unturned."""
    whole = Box.around(line.box for line in note.lines)
    same = [region for region in regions if region.cell and not uncovered([region.box], [whole])]
    if len({(region.block, region.cell) for region in same}) != 1:
        return None
    first, place = same[0], regions.index(same[0])
    marks = {"block": first.block, "row": first.row, "cell": first.cell, "witnessed": True}
    later = [region for region in regions[place:] if region not in same]
    return [*regions[:place], *(line.marked(**marks) for line in note.lines), *later]


def find_notes(page: LevelPage, scale: Scale) -> list[Note]:
    """From the top of the page down."""
    notes: list[Note] = []
    for steep in steep_writing(scale.maps, usual_core(scale.maps))[:_MOST_NOTES]:
        lines = _lines_along(steep, page.grey, scale)
        if steep.is_sideways and not lines:
            bands = page.from_input(transform(scale.maps.view.to_input, steep.points))
            notes.append(Note([], bands, np.inf, steep))
        # The bands of one line may lie in two groups.
        lines = [line for line in lines if not _repeats(page.ink_of(line), notes, page.letter)]
        if lines:
            ink = np.vstack([page.ink_of(line) for line in lines])
            area = len(ink) * (lines[0].placement.step / page.placement.step) ** 2
            notes.append(Note(lines, ink, area, steep))
    return sorted(notes, key=lambda note: note.ink[:, 1].min())


def _lines_along(steep: SteepWriting, grey: np.ndarray, scale: Scale) -> list[Region]:
    """The line finder looks again, with these bands level and at its best size."""
    bands = transform(scale.maps.view.to_input, steep.points)
    core = steep.core * scale.view.width / scale.maps.view.width
    turned = _around(scale.view.turned(-steep.degrees), bands, np.array([_ALONG, _ACROSS]) * core)
    outline = transform(turned.to_input, corners(turned.width, turned.height))
    window = _around(scale.view, outline, 0)
    area = max(view.width * view.height for view in (turned, window))
    factor = min(_CORE / core, 2.5, (_MOST_PIXELS / area) ** 0.5)
    core, turned, window = factor * core, turned.scaled(factor), window.scaled(factor)
    # The paper's rules can be traced only while they are level.
    pixels, inside = window.render(grey)
    flat = flatten(pixels, 1.6 * core)
    clean = 255 - erase_rules(flat.darkness * inside, flat.grain, _SHORTEST_RULE * core)
    to_window = np.linalg.inv(window.to_input)
    view = View(to_window @ turned.to_input, turned.width, turned.height)
    canvas = cut_lines(clean, Scale(view, look(clean, view.scaled(min(CORE / core, 1)))))
    near = np.zeros((canvas.page.view.height, canvas.page.view.width), np.uint8)
    columns, rows = canvas.page.from_input(transform(to_window, bands)).astype(int).T
    near[rows.clip(0, len(near) - 1), columns.clip(0, near.shape[1] - 1)] = 1
    near = grow(near, _NEAR * core * near.shape[1] / view.width)
    letter = canvas.page.letter
    lines = (_near_part(line, near, letter) for line in canvas.lines)
    regions = (line.region for line in lines if line and line.box.w > _SHORTEST * letter)
    return [
        replace(
            region, placement=Placement(window.to_input @ region.placement.to_input, grey.shape)
        )
        for region in regions
    ]


def _near_part(line: Patch, near: np.ndarray, letter: float) -> Patch | None:
    """Without other writing that happens to lie far off in the same direction."""
    columns, rows = line.points
    stretch = span_numbers(columns, _WIDEST_SPACE * letter)
    is_near = np.bincount(stretch, near[rows, columns]) > 0.3 * np.bincount(stretch)
    return line.part(is_near[stretch])


def _around(view: View, points: np.ndarray, rims: np.ndarray | float) -> View:
    """The part of the view that holds these points of the input image."""
    inside = transform(np.linalg.inv(view.to_input), points)
    low, high = inside.min(axis=0) - rims, inside.max(axis=0) + rims + 1
    return view.cut(*np.concatenate([low, high]).astype(int).tolist())


def _repeats(ink: np.ndarray, notes: list[Note], letter: float) -> bool:
    def cells(points: np.ndarray) -> np.ndarray:
        return np.asarray(points // (letter / 4) @ (1, 2**20))

    return any(np.isin(cells(ink), cells(note.ink)).mean() > 0.5 for note in notes)


def _upside_down(region: Region) -> Region:
    image, ink = (layer[::-1, ::-1].copy() for layer in (region.image, region.ink))
    to_input = region.placement.to_input @ View.whole(region.ink).turned(180).to_input
    return replace(
        region, image=image, ink=ink, placement=Placement(to_input, region.placement.input_shape)
    )
