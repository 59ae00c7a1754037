import cv2
import numpy as np
import pytest

import htr
from benchmarks.page_images import Sample, rotated
from tests.layout.drawing import paper, print_text

READER = htr.Reader(model="english")


def page_with_a_gap():
    page = paper(420, 760)
    print_text(page, "we went to town in the morning", 40, 70)
    gap = print_text(page, "and bought some", 40, 160) + 12
    print_text(page, "apples for the children", gap + 12, 160)
    print_text(page, "then we walked home again", 40, 250)
    print_text(page, "before the rain came down", 40, 340)
    return page, gap


def lines_of(page):
    return READER.read(page).pages[0].lines


@pytest.mark.parametrize("degrees", [0, 4, 90, 180])
def test_words_above_a_caret_go_where_it_points(degrees):
    page, gap = page_with_a_gap()
    print_text(page, "very sweet green", gap - 15, 125, 0.8)  # their middle is a word farther on
    cv2.polylines(page, [np.array([[gap - 8, 176], [gap, 158], [gap + 8, 176]])], False, 20, 2)
    lines = lines_of(rotated(Sample(page, ""), degrees).grey)
    assert len(lines) == 4
    assert lines[1].text == "and bought some very sweet green apples for the children"


def test_a_word_that_is_squeezed_in_needs_no_caret_and_leaves_the_baseline_alone():
    page, gap = page_with_a_gap()
    print_text(page, "green", gap - 35, 125, 0.8)
    line = lines_of(page)[1]
    assert line.text == "and bought some green apples for the children"
    assert all(abs(y - 160) <= 4 for _, y in line.baseline)


def test_the_short_lines_of_a_verse_stay_lines():
    page = paper(420, 760)
    verse = ("we went to town in the morning", "by train", "and we walked home again", "at night")
    for row, text in enumerate(verse * 2):
        print_text(page, text, 40 + 120 * (row % 2), 50 + 46 * row)
    assert [line.text for line in lines_of(page)] == list(verse * 2)


def test_a_word_that_is_tucked_under_a_line_s_end_follows_that_line():
    page, _ = page_with_a_gap()
    print_text(page, "light", 420, 102, 0.8)
    assert "morning light and bought" in " ".join(line.text for line in lines_of(page))


@pytest.mark.parametrize("short", ["no", "as", "3"])
def test_a_short_word_close_over_a_line_is_not_taken_for_its_dots(short):
    page, _ = page_with_a_gap()
    print_text(page, short, 262, 229, 0.7)
    assert short in lines_of(page)[2].text.split()


@pytest.mark.parametrize("sign", ["ring", "quote"])
def test_a_ring_over_an_i_and_a_quote_are_no_words(sign):
    page, _ = page_with_a_gap()
    if sign == "ring":
        cv2.circle(page, (262, 223), 5, 20, 1)
    else:
        for x in (262, 269):
            cv2.line(page, (x, 215), (x - 2, 229), 20, 1)
    (read,) = READER.read(page).pages
    assert [len(line.words) for line in read.lines] == [7, 7, 5, 5] and not read.unread


def test_an_item_of_a_list_stays_a_line_over_a_sign_that_looks_like_a_caret():
    page, items = paper(420, 760), ["we bought", "bread", "apples for the children", "and a cake"]
    for row, text in enumerate(items):
        print_text(page, text, 40, 70 + 54 * row)
    cv2.polylines(page, [np.array([[102, 199], [110, 181], [118, 199]])], False, 20, 2)
    assert [line.text.split()[0] for line in lines_of(page)] == ["we", "bread", "apples", "and"]
