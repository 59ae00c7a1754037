"""Settle whether an image is one line, a few rows or a page."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from htr.layout.candidates import Candidate
from htr.layout.crops.asides import (
    find_asides,
    has_own_places,
    in_one_hand,
    with_small_ones,
    with_warnings,
)
from htr.layout.crops.crop import Crop, find_crop
from htr.layout.crops.sketch import LARGEST_CROP, Sketch
from htr.layout.fractions.inline import crop_fractions, crop_inline
from htr.layout.paper.speckle import without_speckle
from htr.layout.region import Layout, Region
from htr.layout.structure.grids.ruling import looks_boxed
from htr.orientation.between_lines import are_lines, is_writing
from htr.orientation.judging import CLEAR_LEAD, Judges, clearest, true_fractions
from htr.orientation.pages import page_layout

_LEGIBLE, _CLEAR, _SAMPLES = 0.5, 0.75, 3


@dataclass(frozen=True, eq=False)
class Image:
    grey: np.ndarray
    judges: Judges
    keep_steps: bool

    def layout(self, kind: str) -> Layout:
        asides = find_asides(self._sketch)
        judge = self.judges.as_writing
        legible = [a for a in asides if all(clearest(one, judge) for one in a.choices(asides))]
        image = replace(self, grey=in_one_hand(self._sketch, legible)) if legible else self
        if has_own_places(layout := image._crop_or_page(kind), legible):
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
            is_table = page.tables and not one_line
            return page if is_table or any(region.boxed for region in page.regions) else crop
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

    @cached_property
    def _trusted_crop(self) -> Crop | None:
        """Also of an image that looks like a page or a picture."""
        return self._crop or self._found_crop(one_line=True)

    def _found_crop(self, one_line: bool) -> Crop | None:
        if (crop := find_crop(self._sketch, one_line)) is None:
            return None
        judge = self.judges.as_prompt
        return crop.with_prompts([clearest(choice, judge) for choice in crop.prompt_choices()])

    @cached_property
    def _rows(self) -> list[Region]:
        if not (crop := self._crop):
            return []
        return crop.whole_rows() or crop.rows_with(
            [word for word in crop.squeezed_words() if is_writing(word, self.judges)]
        )

    @cached_property
    def _one_line_ways(self) -> list[Candidate[Layout]]:
        crop = self._trusted_crop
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
        return self._with_fractions(clearest(ways, self.judges.as_any)) if ways else None

    def _with_fractions(self, line: Layout) -> Layout:
        for crop in line.regions if self.judges.as_fraction else ():
            if fractions := true_fractions(crop_fractions(crop), self.judges):
                return Layout("line", [crop_inline(crop, fractions)])
        return line

    def _as_page(self) -> Layout:
        return page_layout(without_speckle(self.grey), self.judges, self.keep_steps)

    def _crop_or_its_rows(self, crop: Layout) -> Layout:
        """The line finder tells a short line from the signs of a word, and reading checks it."""
        page = self._as_page()
        if len({(region.row, region.belongs_at) for region in page.regions}) < 2:
            are_apart = are_lines(self._rows, self.judges)
            return replace(crop, kind="page", regions=self._rows) if are_apart else crop
        images = [region.image for region in page.regions]
        if (score := self.judges.as_any) is None or not any(s < _CLEAR for s in score(images)):
            return page
        others = sorted(page.regions, key=lambda region: np.count_nonzero(region.ink))[:-1]
        warned = replace(crop, unread=(*crop.unread, *(region.box for region in others)))
        # The page comes first: two rows at once may look crossed out, and then cannot be judged.
        return self._clearest_layout(page, warned)

    def _page_or_its_rows(self, page: Layout) -> Layout:
        """A small image of a plain line or two may read better as it is than cut out."""
        if len(self.grey) > LARGEST_CROP or len(page.regions) > 1:
            return page
        if not page.regions:
            layout = self._clearest_layout(page)
            return layout if layout.regions else self._clear_crop() or layout
        (line,), crop = page.regions, self._as_one_line()
        if line.boxed or line.fractions or line.checked is not None:
            return page
        rows = self._rows or (self._trusted_crop.whole_rows() if self._trusted_crop else [])
        if rows and are_lines(rows, self.judges):
            return Layout("page", rows)
        return self._clearest_layout(page, None if page.rotation or page.unread else crop)

    def _clear_crop(self) -> Layout | None:
        """A word in a very broad pen looks like a picture, but a picture seldom reads clearly."""
        crop, judge = self._as_one_line(), self.judges.as_writing
        images = [region.image for region in crop.regions] if crop else []
        return crop if judge and images and min(judge(images)) > _CLEAR else None

    def _clearest_layout(self, *layouts: Layout | None) -> Layout:
        """Of these, and of the image's rows each taken as a line."""
        rivals = [(layout, 0.0) for layout in layouts if layout]
        rivals += [(Layout("page", self._rows), CLEAR_LEAD)] if self._rows else []
        ways = [Candidate(one, [r.image for r in one.regions], less) for one, less in rivals]
        return clearest(ways, self.judges.as_any)

    def _is_illegible(self, layout: Layout) -> bool:
        crops, score = [region.image for region in layout.regions[:_SAMPLES]], self.judges.as_any
        return score is not None and not (crops and any(s >= _LEGIBLE for s in score(crops)))
