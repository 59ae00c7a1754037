"""From a scan or a photo of a page to its lines, and to the ways in which it may be upright."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from htr.layout import steps
from htr.layout.candidates import Candidate
from htr.layout.draft import Draft, draft_of
from htr.layout.fractions.inline import (
    Fraction,
    find_fractions,
    has_sideways_fractions,
    with_stand_ins,
    written_inline,
)
from htr.layout.level import LevelPage, Patch
from htr.layout.lines.canvas import Canvas, cut_lines
from htr.layout.lines.polarity import dark_on_light
from htr.layout.lines.scale import Scale, estimate_scale
from htr.layout.notes import find_notes
from htr.layout.paper.fold import facing_pages
from htr.layout.paper.sheet import find_sheet, flat_view
from htr.layout.region import Region
from htr.layout.structure.grids.ruling import Ruling, find_ruling
from htr.pixels.view import View

_CLEAR_LEAD = 4.0  # of the lines that run one way over those that run the other
_TURN_HANDICAP = 0.03  # most pages are upright
_MINORITY_HANDICAP = 0.15
_ALL_LATIN = 0.67  # one Devanagari line among the samples is enough to keep the rules
_SAMPLES, _MOST_SAMPLES, _SAMPLE_LETTERS = 3, 12, 14
_LETTERS_TO_A_SIDE = 40  # a guess at the size of writing that the line finder did not see


@dataclass(frozen=True, eq=False)
class FoundPage:
    """A page whose lines are level or upright. Turns are in degrees clockwise."""

    grey: np.ndarray  # the input image, dark on light, without the walls of its tables
    view: View
    scale: Scale | None  # None if the line finder saw no writing
    ruling: Ruling
    pictures: dict[str, np.ndarray] | None  # None unless the steps are to be shown
    may_hang: bool = True  # whether a rule may be left to serve as a header line
    _cut: dict[tuple[int, tuple[Fraction, ...]], tuple[Scale, Canvas]] = field(default_factory=dict)
    _fractions: dict[int, list[Fraction]] = field(default_factory=dict)  # by turn

    def turns(self, thorough: bool = False) -> list[Candidate[int]]:
        """The line finder tells level from upright; only reading tells up from down."""
        if self.scale is None:
            return [Candidate(0)]
        maps = self.scale.maps
        shares = {0: (maps.level > 0.5).sum(), 90: (maps.sideways > 0.5).sum()}
        likely, other = sorted(shares, key=shares.__getitem__, reverse=True)
        is_clear = _CLEAR_LEAD * shares[other] < shares[likely]
        if is_clear:
            canvas = self._canvas(self.scale, likely)[1]
            may_be_a_column = likely == 90 and len(canvas.lines) == 1  # of single characters
            is_clear = not (may_be_a_column or has_sideways_fractions(canvas))
        candidates = []
        for turn in (likely,) if is_clear else (likely, other):
            crops, letter = self._samples(self.scale, turn, _MOST_SAMPLES if thorough else _SAMPLES)
            # One word tells less than three lines, and a lone 6 or u reads well either way up.
            seen = sum(np.count_nonzero(crop.min(axis=0) < 255) for crop in crops) / letter
            handicap = _TURN_HANDICAP + 0.6 / max(seen, 1) ** 1.3
            # A tidy note up the margin may read more clearly than the page itself.
            lesser = _MINORITY_HANDICAP * (1 - shares[turn] / max(shares[likely], 1))
            candidates.append(Candidate(turn, crops, lesser + (handicap if turn else 0.0)))
            flipped = [crop[::-1, ::-1].copy() for crop in crops]
            candidates.append(Candidate(turn + 180, flipped, lesser + handicap))
        return candidates

    def facing_pages(self) -> list[View]:
        """Empty unless it is an open notebook."""
        grids = [table.corners for table in self.ruling.tables]
        return facing_pages(self.grey, self.view, self.scale, grids) if self.scale else []

    def with_and_without_headers(self, turn: int) -> "list[Candidate[FoundPage]]":
        """Devanagari may hang from the paper's rules, but Latin letters may reach them too.

        Under a rule both look like Devanagari, so the crops are without it, to be judged as Latin.
        """
        if self.scale is None or not self._canvas(self.scale, turn)[1].hangs:
            return [Candidate(self)]
        bare = replace(self, may_hang=False, _cut={}, _fractions={})
        return [Candidate(self), Candidate(bare, bare._samples(self.scale, turn)[0], _ALL_LATIN)]

    def _samples(
        self, scale: Scale, turn: int, fewest: int = _SAMPLES
    ) -> tuple[list[np.ndarray], float]:
        """The starts of the fullest lines, and the height of their letters."""
        fractions = self.fractions(turn)
        canvas = self._canvas(scale, turn, fractions)[1]
        letter, lines = canvas.page.letter, sorted(canvas.lines, key=_by_fullness)[:_MOST_SAMPLES]
        # A list of short items needs more of them: 0, 1, 6, 8 and 9 read well either way up.
        length = np.cumsum([line.box.w for line in lines if not line.region.pale]) / letter
        count = max(int(length.searchsorted(_SAMPLE_LETTERS)), fewest)
        shown = written_inline([line.region for line in lines[:count]], fractions)[0]
        return [_start_of(line, int(_SAMPLE_LETTERS * letter)) for line in shown], letter

    def fractions(self, turn: int) -> list[Fraction]:
        """All that have the shape of one."""
        if self.scale and turn not in self._fractions:
            self._fractions[turn] = find_fractions(self._canvas(self.scale, turn)[1])
        return self._fractions.get(turn, [])

    def draft(self, turn: int, fractions: Sequence[Fraction] = ()) -> Draft:
        if self.scale is None:
            letter = max(self.view.width, self.view.height) / _LETTERS_TO_A_SIDE
            return draft_of(LevelPage(self.grey, self.view, letter), pictures=self.pictures or {})
        scale, canvas = self._canvas(self.scale, turn, fractions)
        page, notes = canvas.page, find_notes(canvas.page, scale)
        pictures = {} if self.pictures is None else self.pictures | steps.page_pictures(canvas)
        return draft_of(
            page, canvas.lines, notes, turn, self.ruling, pictures, fractions, canvas.left_over
        )

    def _canvas(
        self, level: Scale, turn: int, fractions: Sequence[Fraction] = ()
    ) -> tuple[Scale, Canvas]:
        if (key := (turn, tuple(fractions))) not in self._cut:
            if fractions:
                grey, scale = with_stand_ins(self.grey, fractions), self._canvas(level, turn)[0]
                scale = estimate_scale(grey, scale.view) or scale
            else:
                grey, scale = self.grey, level.turned(self.grey, turn)
            self._cut[key] = scale, cut_lines(grey, scale, self.may_hang)
        return self._cut[key]


def _start_of(line: Region, columns: int) -> np.ndarray:
    """Blank columns do not count, or a form's sample would hold only its prompt."""
    inked = line.ink.max(axis=0).cumsum(dtype=int)
    return line.image[:, : np.searchsorted(inked, columns, "right")].copy()


def _by_fullness(line: Patch) -> tuple[bool, int]:
    """A pale line may be mirrored, and says nothing about which way is up."""
    return line.region.pale, -len(line.points[0])


def segment_page(grey: np.ndarray, keep_steps: bool = False, view: View | None = None) -> FoundPage:
    """With the `view` of one sheet, only that part of the image is looked at."""
    original = grey
    if view is None:
        view = View.whole(grey) if (corners := find_sheet(grey)) is None else flat_view(corners)
    grey, scale = dark_on_light(grey, view)
    found = [] if view.sheet is None else [view.sheet]
    pictures = steps.sheet_picture(original, found) if keep_steps else None
    ruling = Ruling()
    if scale and (scale.maps.rule + scale.maps.tick_box > 0.3).any():
        ruling = find_ruling(grey, scale.view, scale.maps.writing)
    return FoundPage(ruling.erased_from(grey), view, scale, ruling, pictures)
