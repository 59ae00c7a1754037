"""Segment an image, and choose among layout's candidates by how clearly each reads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from htr.layout.candidates import Candidate, Value
from htr.layout.crops.asides import find_asides, in_one_hand, with_small_ones, with_warnings
from htr.layout.crops.characters import find_characters
from htr.layout.crops.crop import Crop, find_crop
from htr.layout.crops.sketch import LARGEST_CROP, Sketch
from htr.layout.fractions.inline import Fraction, crop_fractions, crop_inline
from htr.layout.page import segment_page
from htr.layout.paper.dither import without_dither
from htr.layout.paper.sheet import find_separate_sheets
from htr.layout.region import Layout, Region
from htr.layout.sheets import joined, without_sheets
from htr.layout.steps import crop_pictures, sheet_picture
from htr.layout.structure.ruling import looks_boxed

# Scores grey crops from 0 to 1, and gives NaN for one that it cannot judge.
Legibility = Callable[[list[np.ndarray]], list[float]]

_LEGIBLE, _CLEAR, _SAMPLES = 0.5, 0.75, 3
_CLEAR_LEAD = 0.08  # in legibility


@dataclass(frozen=True)
class Judges:
    """Legibility as one kind of text. Where one is missing, the first candidate is taken."""

    as_fraction: Legibility | None = None
    as_latin: Legibility | None = None
    as_number: Legibility | None = None
    as_prompt: Legibility | None = None  # 1 if nothing but the stand-in for an answer is read
    as_words: Legibility | None = None  # known words add to it; it is slower, and for close calls
    as_writing: Legibility | None = None  # 0 for one character, or for marks alone


def find_layout(
    grey: np.ndarray,
    kind: str = "auto",
    legibility: Legibility | None = None,
    keep_steps: bool = False,
    judges: Judges | None = None,
) -> Layout:
    """The regions of a uint8 [H, W] image, taken as a char, word, line or page, or as it looks.

    Without `legibility`, no page is turned upside down, and no note is turned.
    """
    grey = without_dither(np.ascontiguousarray(grey))
    image = _Image(grey, legibility, judges or Judges(), keep_steps)
    layout = Layout(kind, find_characters(image.grey)) if kind == "char" else image.layout(kind)
    if keep_steps and not layout.steps:
        layout = replace(layout, steps=crop_pictures(layout.regions))
    if kind in ("word", "line") and len(layout.regions) > 1:
        fullest = max(layout.regions, key=lambda region: np.count_nonzero(region.ink))
        row = [region for region in layout.regions if region.row == fullest.row]
        layout = replace(layout, regions=row, tables={}, unread=())
    return layout if kind == "auto" else replace(layout, kind=kind)


@dataclass(frozen=True, eq=False)
class _Image:
    grey: np.ndarray
    legibility: Legibility | None
    judges: Judges
    keep_steps: bool

    def layout(self, kind: str) -> Layout:
        asides = find_asides(self._sketch)
        legible = [aside for aside in asides if _clearest(aside.choice(), self.judges.as_writing)]
        image = replace(self, grey=in_one_hand(self._sketch, legible)) if legible else self
        if (layout := image._crop_or_page(kind)).tables:  # small writing is then in a cell
            return self._crop_or_page(kind) if legible else layout
        layout = with_warnings(layout, [aside for aside in asides if aside not in legible])
        return with_small_ones(layout, legible)

    def _crop_or_page(self, kind: str) -> Layout:
        """As a crop if it looks like one, and else as a page."""
        one_line = kind in ("word", "line")
        if (crop := self._as_one_line() if one_line else self._as_crop()) is None:
            return self._page_or_its_rows(self._as_page())
        if crop.regions and looks_boxed(self.grey):
            page = self._as_page()
            return page if any(region.boxed for region in page.regions) else crop
        if one_line:
            return crop
        if self._rows and not crop.regions[0].fractions:
            return self._crop_or_its_rows(crop)
        # A sheet's outline or grid can pass for one large letter.
        if len(self.grey) > LARGEST_CROP and self._is_illegible(crop):
            return crop if self._is_illegible(page := self._as_page()) else page
        return crop

    @cached_property
    def _sketch(self) -> Sketch:
        return Sketch.of(self.grey)

    @cached_property
    def _crop(self) -> Crop | None:
        return self._found_crop(one_line=False)

    def _found_crop(self, one_line: bool) -> Crop | None:
        if (crop := find_crop(self._sketch, one_line)) is None:
            return None
        judge = self.judges.as_prompt
        return crop.with_prompts([_clearest(choice, judge) for choice in crop.prompt_choices()])

    @cached_property
    def _rows(self) -> list[Region]:
        return self._crop.whole_rows() if self._crop else []

    @cached_property
    def _one_line_ways(self) -> list[Candidate[Layout]]:
        crop = self._crop or self._found_crop(one_line=True)
        is_believed = crop and (crop.is_one_line or len(self.grey) <= LARGEST_CROP)
        return crop.as_one_line() if crop and is_believed else []

    def _as_crop(self) -> Layout | None:
        if self._crop and self._crop.is_one_line:
            return self._as_one_line()
        if len(self.grey) <= LARGEST_CROP and self._one_line_ways:  # a fraction is like two lines
            line = self._one_line_ways[0].value
            is_all = all(crop.image is self.grey for crop in line.regions)  # none was painted out
            if is_all and (inline := self._with_fractions(line)) is not line:
                return inline
        return None

    def _as_one_line(self) -> Layout | None:
        ways = self._one_line_ways
        return self._with_fractions(_clearest(ways, self.legibility)) if ways else None

    def _with_fractions(self, line: Layout) -> Layout:
        for crop in line.regions if self.judges.as_fraction else ():
            if fractions := self._true_ones(crop_fractions(crop)):
                return Layout("line", [crop_inline(crop, fractions)])
        return line

    def _as_page(self) -> Layout:
        """Sheets are read one by one, unless they prove to be patches among other writing."""
        if min(self.grey.shape) > LARGEST_CROP and (sheets := find_separate_sheets(self.grey)):
            rest = self._sheet(without_sheets(self.grey, sheets))
            # The line finder takes a desk's grain for lines, so only the detector is believed.
            if not any(region.witnessed for region in rest.regions):
                layouts = [self._sheet(self.grey, sheet) for sheet in sheets]
                if (page := joined(self.grey, sheets, layouts)).regions or page.unread:
                    shown = sheet_picture(self.grey, sheets) if self.keep_steps else {}
                    return replace(page, steps=page.steps | shown)
        return self._sheet(self.grey)

    def _sheet(self, grey: np.ndarray, corners: np.ndarray | None = None) -> Layout:
        page, legibility = segment_page(grey, self.keep_steps, corners), self.legibility
        turn = self._way_up(page.turns(), lambda: page.turns(thorough=True))
        page = _clearest(page.with_and_without_headers(turn), self.judges.as_latin)
        draft = page.draft(turn, self._true_ones(page.fractions(turn)))
        lines = [line for choice in draft.lines() if (line := _clearest(choice, legibility))]
        notes = [self._way_up(choice, choice.copy) for choice in draft.note_choices()]
        numbers = [_clearest(choice, self.judges.as_number) for choice in draft.square_choices()]
        return draft.layout(lines, notes, numbers)

    def _way_up(
        self, ways: list[Candidate[Value]], thorough: Callable[[], list[Candidate[Value]]]
    ) -> Value:
        """Much reads clearly upside down, if only as junk, so a close call is made again."""
        merits = _merits(ways, self.legibility)
        if len(merits) > 1 and np.ptp(np.sort(merits)[-2:]) < _CLEAR_LEAD:
            return _clearest(thorough(), self.judges.as_words or self.legibility)
        return ways[int(np.argmax(merits))].value

    def _crop_or_its_rows(self, crop: Layout) -> Layout:
        """The line finder tells a short line from the signs of a word, and reading checks it."""
        page = self._as_page()
        if len({region.row for region in page.regions}) < 2:
            return crop
        images = [region.image for region in page.regions]
        if self.legibility is None or not any(s < _CLEAR for s in self.legibility(images)):
            return page
        others = sorted(page.regions, key=lambda region: np.count_nonzero(region.ink))[:-1]
        warned = replace(crop, unread=(*crop.unread, *(region.box for region in others)))
        return self._clearest_layout(warned, page)

    def _page_or_its_rows(self, page: Layout) -> Layout:
        """A small image of a plain line or two may read better as it is than cut out."""
        if len(self.grey) > LARGEST_CROP or len(page.regions) > 1:
            return page
        if not page.regions:
            return self._clearest_layout(page)
        (line,), crop = page.regions, self._as_one_line()
        if line.boxed or line.fractions or line.checked is not None:
            return page
        return self._clearest_layout(page, None if page.rotation or page.unread else crop)

    def _clearest_layout(self, *layouts: Layout | None) -> Layout:
        """Of these, and of the image's rows each taken as a line."""
        rivals = [(layout, 0.0) for layout in layouts if layout]
        rivals += [(Layout("page", self._rows), _CLEAR_LEAD)] if self._rows else []
        ways = [Candidate(one, [r.image for r in one.regions], less) for one, less in rivals]
        return _clearest(ways, self.legibility)

    def _true_ones(self, shapes: list[Fraction]) -> list[Fraction]:
        return [shape for shape in shapes if _clearest(shape.choice(), self.judges.as_fraction)]

    def _is_illegible(self, layout: Layout) -> bool:
        crops, score = [region.image for region in layout.regions[:_SAMPLES]], self.legibility
        return score is not None and not (crops and any(s >= _LEGIBLE for s in score(crops)))


def _clearest(candidates: Sequence[Candidate[Value]], legibility: Legibility | None) -> Value:
    return candidates[int(np.argmax(_merits(candidates, legibility)))].value


def _merits(candidates: Sequence[Candidate[Value]], legibility: Legibility | None) -> np.ndarray:
    """Only the first one's, if they cannot be judged."""
    crops = [crop for candidate in candidates for crop in candidate.crops]
    if legibility is None or len(candidates) == 1 or not crops:
        return np.zeros(1)
    scores = iter(legibility(crops))
    means = [_mean([next(scores) for _ in one.crops], one.crops) for one in candidates]
    if np.isnan(means[0]):
        return np.zeros(1)
    return np.subtract(np.nan_to_num(means), [candidate.handicap for candidate in candidates])


def _mean(scores: list[float], crops: list[np.ndarray]) -> float:
    """A line says more than a lone digit. 0 with no crops, and NaN if none could be judged."""
    judged = ~np.isnan(scores)
    if not judged.any():
        return np.nan if crops else 0.0
    lengths = np.array([crop.shape[1] for crop in crops])
    return float(np.average(np.array(scores)[judged], weights=lengths[judged]))
