"""Segment an image, and choose among layout's candidates by how clearly each reads."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from htr.layout.candidates import Candidate, Value
from htr.layout.crops.characters import find_characters
from htr.layout.crops.crop import LARGEST_CROP, segment_crop
from htr.layout.page import segment_page
from htr.layout.region import Layout
from htr.layout.steps import crop_pictures
from htr.layout.structure.ruling import looks_boxed

Legibility = Callable[[list[np.ndarray]], list[float]]  # scores grey crops from 0 to 1

_LEGIBLE, _SAMPLES = 0.5, 3


def find_layout(
    grey: np.ndarray,
    kind: str = "auto",
    legibility: Legibility | None = None,
    keep_steps: bool = False,
) -> Layout:
    """The regions of a uint8 [H, W] image, taken as a char, word, line or page, or as it looks.

    Without `legibility`, no page is turned upside down.
    """
    grey = np.ascontiguousarray(grey)
    one_line = kind in ("word", "line")
    layout = Layout(kind, find_characters(grey)) if kind == "char" else segment_crop(grey, one_line)
    if layout is None:
        layout = _page_or_crop(grey, _page_layout(grey, legibility, keep_steps), legibility)
    elif kind != "char" and layout.regions and looks_boxed(grey):
        as_form = _page_layout(grey, legibility, keep_steps)
        layout = as_form if any(region.boxed for region in as_form.regions) else layout
    elif (
        kind in ("auto", "page") and len(grey) > LARGEST_CROP and _is_illegible(layout, legibility)
    ):
        # A sheet's outline or grid can pass for one large letter.
        as_page = _page_layout(grey, legibility, keep_steps)
        layout = layout if _is_illegible(as_page, legibility) else as_page
    if keep_steps and not layout.steps:
        layout = replace(layout, steps=crop_pictures(layout.regions))
    if one_line and len(layout.regions) > 1:
        fullest = max(layout.regions, key=lambda region: np.count_nonzero(region.ink))
        row = [region for region in layout.regions if region.row == fullest.row]
        layout = replace(layout, regions=row, tables={}, unread=())
    return layout if kind == "auto" else replace(layout, kind=kind)


def _page_layout(grey: np.ndarray, legibility: Legibility | None, keep_steps: bool) -> Layout:
    page = segment_page(grey, keep_steps)
    draft = page.draft(_clearest(page.turns(), legibility))
    lines = [line for choice in draft.lines() if (line := _clearest(choice, legibility))]
    return draft.layout(lines, _clearest(draft.notes(), legibility))


def _page_or_crop(grey: np.ndarray, page: Layout, legibility: Legibility | None) -> Layout:
    """A small image of one plain line may read better as it is than cut out and cleaned."""
    if len(grey) > LARGEST_CROP or len(page.regions) != 1 or page.rotation or page.unread:
        return page
    (line,), crop = page.regions, segment_crop(grey, one_line=True)
    if line.boxed or line.checked is not None or crop is None:
        return page
    rivals = [Candidate(one, [region.image for region in one.regions]) for one in (page, crop)]
    return _clearest(rivals, legibility)


def _is_illegible(layout: Layout, legibility: Legibility | None) -> bool:
    crops = [region.image for region in layout.regions[:_SAMPLES]]
    return legibility is not None and max(legibility(crops) if crops else [0]) < _LEGIBLE


def _clearest(candidates: Sequence[Candidate[Value]], legibility: Legibility | None) -> Value:
    crops = [crop for candidate in candidates for crop in candidate.crops]
    if legibility is None or len(candidates) == 1 or not crops:
        return candidates[0].value
    scores = iter(legibility(crops))
    merits = [np.mean([next(scores) for _ in c.crops] or [0]) - c.handicap for c in candidates]
    return candidates[int(np.argmax(merits))].value
