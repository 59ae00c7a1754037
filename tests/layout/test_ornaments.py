"""Bullets and arrows are writing. Underlines, dividers and leaders are not."""

from types import SimpleNamespace

import cv2
import numpy as np
import pytest

import htr
from htr.assembly.bullets import with_bullets
from htr.layout.ink.mapped_ink import MappedInk
from htr.pixels.components import Components
from tests.layout.drawing import LINES, paper, print_text

READER = htr.Reader()
ITEMS = ("apples", "brown bread", "milk", "fine rice", "butter")


def read(page):
    (result,) = READER.read(page).pages
    assert not result.unread
    return [line.text for line in result.lines]


def draw(page, *paths):
    cv2.polylines(page, [np.array(path, np.int32) for path in paths], False, 20, 2, cv2.LINE_AA)


@pytest.mark.parametrize(("row", "period", "step"), [(88, 24, 2), (205, 44, 2), (205, 22, 11)])
def test_a_wavy_underline_or_divider_is_no_line(row, period, step):
    page = paper(400, 700)
    for text, y in zip(LINES, (65, 150, 275, 345), strict=False):
        print_text(page, text, 40, y)
    columns = np.arange(44, 500, step)
    draw(page, np.column_stack([columns, row + 6 * np.cos(2 * np.pi * columns / period)]))
    assert read(page) == list(LINES[:4])


@pytest.mark.parametrize("bullet", "•-")
def test_bullets_stay_with_their_items(bullet):
    page = paper(400, 520)
    for row, item in enumerate(ITEMS):
        y = 70 + 70 * row
        print_text(page, item, 95, y)
        if bullet == "•":
            cv2.circle(page, (55, y - 8), 4, 20, cv2.FILLED, cv2.LINE_AA)
        else:
            draw(page, [(42, y - 8), (60, y - 8)])
    assert read(page) == [f"{bullet} {item}" for item in ITEMS]


def test_small_rings_before_items_are_bullets_and_zeros_are_not():
    rings, zeros = paper(400, 520), paper(400, 520)
    for row, item in enumerate(ITEMS):
        y = 70 + 70 * row
        print_text(rings, item, 85, y)
        cv2.circle(rings, (55, y - 8), 5, 20, 1, cv2.LINE_AA)
        print_text(zeros, f"0 {item}", 50, y)
    assert read(rings) == [f"• {item}" for item in ITEMS]
    assert read(zeros) == [f"0 {item}" for item in ITEMS]


@pytest.mark.parametrize("sign", "=-")
def test_a_sign_that_stands_far_from_both_its_sides_is_kept(sign):
    page = paper(400, 760)
    for row, item in enumerate(ITEMS):
        y = 70 + 70 * row
        print_text(page, item, 40, y)
        draw(page, *([(390, y - up), (410, y - up)] for up in ((4, 13) if sign == "=" else (8,))))
        print_text(page, "450", 560, y)
    assert [" ".join(line.split()) for line in read(page)] == [f"{i} {sign} 450" for i in ITEMS]


def test_a_bullet_is_judged_by_the_words_of_the_whole_list():
    def item(height):
        words = (
            htr.Word("o", htr.Box(0, 0, 13, 13), 0.9, ()),
            htr.Word("x", htr.Box(30, 0, 60, height), 0.9, ()),
        )
        return htr.Line("o x", htr.Box(0, 0, 90, height), 0.9, words)

    lines = with_bullets({row: item(height) for row, height in enumerate((27, 23, 20, 24))}, {})
    assert [line.text for line in lines.values()] == 4 * ["• x"]


@pytest.mark.parametrize(("seen", "expected"), [("o x", "• x"), ("a x", "a x")])
def test_a_ring_that_the_dictionary_made_a_word_of_is_still_a_bullet(seen, expected):
    words = (
        htr.Word("a", htr.Box(0, 0, 13, 13), 0.9, ()),
        htr.Word("x", htr.Box(30, 0, 60, 27), 0.9, ()),
    )
    lines = dict.fromkeys(range(3), htr.Line("a x", htr.Box(0, 0, 90, 27), 0.9, words))
    read = with_bullets(lines, dict.fromkeys(lines, seen))
    assert [line.text for line in read.values()] == 3 * [expected]


def test_sums_that_wait_for_their_answers_are_no_pattern():
    page, sums = paper(400, 400), ("60 - 3 =", "84 - 9 =", "77 - 5 =", "50 - 1 =", "11 - 7 =")
    for row, text in enumerate(sums):
        print_text(page, text.replace(" ", "   "), 40, 70 + 70 * row)
    assert [" ".join(line.split()) for line in read(page)] == list(sums)


def test_a_long_arrow_keeps_its_line_together():
    page = paper(400, 760)
    for row, item in enumerate(ITEMS):
        y = 70 + 70 * row
        tip = print_text(page, item, 40, y) + 140
        draw(page, [(tip - 120, y - 8), (tip, y - 8)])
        draw(page, [(tip - 11, y - 16), (tip, y - 8), (tip - 11, y)])
        print_text(page, "market", tip + 20, y)
    assert [" ".join(line.split()) for line in read(page)] == [f"{i} → market" for i in ITEMS]


def test_leaders_take_no_decimal_points_with_them():
    page, prices = paper(400, 800), ("12.50", "3.75", "48.20", "7.95", "26.40")
    for row, (item, price) in enumerate(zip(ITEMS, prices, strict=True)):
        y = 70 + 70 * row
        for x in range(print_text(page, item, 40, y) + 25, 600, 16):
            cv2.circle(page, (x, y - 2), 2, 20, cv2.FILLED, cv2.LINE_AA)
        print_text(page, price, 625, y)
    assert read(page) == [f"{item}\t{price}" for item, price in zip(ITEMS, prices, strict=True)]


def test_a_digit_ends_a_leader_though_the_point_after_it_is_in_line_with_the_dots():
    page = paper(60, 300)
    for x in (*range(20, 200, 20), 236):
        cv2.circle(page, (x, 40), 2, 0, cv2.FILLED)
    cv2.line(page, (220, 16), (220, 42), 0, 3)
    ink = Components.of((page < 128).view(np.uint8))
    rule = np.zeros(page.shape, np.float32)
    rule[:, 30:170] = 1
    seen = MappedInk(ink, 255 - page, ink.points[:2], SimpleNamespace(rule=rule), 12.0)
    assert sorted(ink.centre_x[seen._in_a_leader()].round()) == list(range(20, 200, 20))


def test_a_long_file_of_bullets_is_no_binding():
    page, items = paper(720, 520), ITEMS * 2
    for row, item in enumerate(items):
        print_text(page, item, 85, y := 70 + 64 * row)
        cv2.circle(page, (55, y - 8), 5, 20, 1, cv2.LINE_AA)
    assert read(page) == [f"• {item}" for item in items]


def test_the_last_zeros_of_many_prices_are_no_binding():
    page, items = paper(720, 560), ITEMS * 2
    for row, item in enumerate(items):
        print_text(page, item, 50, y := 70 + 64 * row)
        print_text(page, str(11 + 7 * row), 400, y)
        cv2.circle(page, (452, y - 10), 10, 20, 1, cv2.LINE_AA)
    assert read(page) == [f"{item}\t{11 + 7 * row}0" for row, item in enumerate(items)]
