import cv2
import numpy as np
import pytest

import htr
from htr.layout import find_layout
from tests.layout.drawing import hanging_word, ink_box, paper, print_text


def cut_from_a_line(before, middle, after, into_before, into_after):
    """The crop, and the box of the middle word in it."""
    line, alone = paper(70, 900), paper(70, 900)
    start = print_text(line, before, 10, 46) + 22
    print_text(alone, middle, start, 46)
    first = ink_box(line)
    x, y, w, h = ink_box(alone)
    print_text(line, after, x + w + 22, 46)
    left, right = first.x + first.w - into_before, x + w + 22 + into_after
    return np.minimum(line, alone)[10:60, left:right].copy(), (x - left, y - 10, w, h)


@pytest.mark.parametrize(("into_before", "into_after"), [(5, -8), (-8, 7), (4, 6)])
def test_scraps_of_the_neighbours_are_not_read_but_are_listed(into_before, into_after):
    crop, box = cut_from_a_line("fresh", "bread", "daily", into_before, into_after)
    (page,) = htr.Reader().read(crop).pages
    assert page.text == "bread"
    assert page.lines[0].box == pytest.approx(box, abs=3)
    assert len(page.unread) == (into_before > 0) + (into_after > 0)


def test_a_scrap_in_a_box_of_a_page_is_listed_where_it_is_on_the_page():
    crop, _ = cut_from_a_line("fresh", "bread", "daily", 5, -8)
    page, reader = np.pad(crop, ((200, 50), (300, 50)), constant_values=255), htr.Reader()
    ((x, y, w, h),) = reader.read(crop).pages[0].unread
    analysis = reader.analyse_box(page, htr.Box(300, 200, *crop.shape[::-1]))
    assert reader.transcribe(analysis).pages[0].unread == ((x + 300, y + 200, w, h),)


@pytest.mark.parametrize("text", ["1 kg", "- 5", "Name :", "Total .", "a b c", "why ?"])
@pytest.mark.parametrize("margins", [((0, 0), (0, 0)), ((6, 6), (6, 6))])
def test_a_crop_that_is_fitted_to_its_writing_or_has_room_all_round_keeps_it_all(text, margins):
    line = paper(70, 300)
    print_text(line, text, 10, 46)
    x, y, w, h = ink_box(line)
    crop = np.pad(line[y : y + h, x : x + w], margins, constant_values=255)
    (region,) = find_layout(crop).regions
    assert np.array_equal(region.image, crop)


def test_a_word_in_one_piece_loses_the_stub_of_the_next_header_line():
    crop = paper(70, 190)
    hanging_word(crop, 30, 14, letters=3)
    alone = crop.copy()
    hanging_word(crop, 181, 16, letters=1)
    (region,) = find_layout(crop).regions
    assert np.array_equal(region.image, alone)


def test_a_dot_under_the_word_is_its_own_though_it_touches_the_side():
    crop = paper(60, 110)
    print_text(crop, "word", -2, 30)
    cv2.circle(crop, (1, 48), 2, 20, -1)
    (region,) = find_layout(crop).regions
    assert np.array_equal(region.image, crop)
