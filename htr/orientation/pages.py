"""Settle what is in doubt about a page: its sheets, which way is up, and what is real on it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from htr.layout.candidates import Candidate, Value
from htr.layout.crops.sketch import LARGEST_CROP
from htr.layout.page import FoundPage, segment_page
from htr.layout.paper.sheet import find_separate_sheets, flat_view
from htr.layout.region import Layout
from htr.layout.sheets import joined, without_sheets
from htr.layout.steps import sheet_picture
from htr.orientation.between_lines import sorted_between_lines
from htr.orientation.judging import CLEAR_LEAD, Judges, clearest, merits, true_fractions
from htr.orientation.show_through import without_show_through
from htr.pixels.view import View


def page_layout(grey: np.ndarray, judges: Judges, keep_steps: bool) -> Layout:
    """Sheets are read one by one, unless they prove to be patches among other writing."""
    if min(grey.shape) > LARGEST_CROP and (sheets := find_separate_sheets(grey)):
        rest = _settled(segment_page(without_sheets(grey, sheets)), judges)
        # The line finder takes a desk's grain for lines, so only the detector is believed.
        if not any(region.witnessed for region in rest.regions):
            page = _one_by_one(grey, list(map(flat_view, sheets)), judges, keep_steps)
            if page.regions or page.unread:
                return page
    found = segment_page(grey, keep_steps)
    if pages := found.facing_pages():
        return _one_by_one(grey, pages, judges, keep_steps, are_facing=True)
    return _settled(found, judges)


def _one_by_one(
    grey: np.ndarray, views: list[View], judges: Judges, keep_steps: bool, are_facing: bool = False
) -> Layout:
    sheets = [view.sheet for view in views if view.sheet is not None]
    layouts = [_settled(segment_page(grey, keep_steps, view), judges, are_facing) for view in views]
    page = joined(grey, sheets, layouts)
    return replace(page, steps=page.steps | (sheet_picture(grey, sheets) if keep_steps else {}))


def _settled(found: FoundPage, judges: Judges, is_facing: bool = False) -> Layout:
    turn = _way_up(found.turns(), lambda: found.turns(thorough=True), judges)
    page = clearest(found.with_and_without_headers(turn), judges.as_latin)
    draft = page.draft(turn, true_fractions(page.fractions(turn), judges))
    lines, doubted = without_show_through(draft.account.lines, judges, draft.page.letter)
    notes = [_way_up(choice, choice.copy, judges) for choice in draft.note_choices()]
    numbers = [clearest(choice, judges.as_number) for choice in draft.square_choices()]
    lines, slivers = clearest(draft.sliver_choice(lines, is_facing), judges.as_figures)
    lines, carried = sorted_between_lines(lines, judges)
    layout = draft.layout(lines, notes, numbers)
    unread = (*slivers, *map(draft.page.in_input, carried), *draft.boxes_of_writing(doubted))
    return replace(layout, unread=(*layout.unread, *unread))


def _way_up(
    ways: list[Candidate[Value]], thorough: Callable[[], list[Candidate[Value]]], judges: Judges
) -> Value:
    """Much reads clearly upside down, if only as junk, so a close call is made again."""
    scores = merits(ways, judges.as_any)
    if len(scores) > 1 and np.ptp(np.sort(scores)[-2:]) < CLEAR_LEAD:
        return clearest(thorough(), judges.as_words or judges.as_any)
    return ways[int(np.argmax(scores))].value
