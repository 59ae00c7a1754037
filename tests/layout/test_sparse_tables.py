"""Tables that have more wall than writing, or whose headings are white on a dark bar."""

import cv2
import numpy as np
import pytest

import htr
from htr.layout.paper.bars import with_bars_reversed
from tests.layout.drawing import paper, print_text

READER = htr.Reader(lang="en")


def ruled(rows, cell, shape, corner=(60, 100), size=1.0):
    page, (width, height), (left, top) = paper(*shape), cell, corner
    right, bottom = left + width * len(rows[0]), top + height * len(rows)
    for x in range(left, right + 1, width):
        cv2.line(page, (x, top), (x, bottom), 30, 2)
    for y in range(top, bottom + 1, height):
        cv2.line(page, (left, y), (right, y), 30, 2)
    for (row, column), text in np.ndenumerate(rows):
        print_text(page, text, left + width * column + 40, top + height * row + 50, size)
    return page


def cells_of(page):
    (table,) = READER.read(page).pages[0].tables
    return [[cell.text for cell in row] for row in table.rows]


@pytest.mark.parametrize(
    ("rows", "cell", "corner"),
    [
        (["234567", "985432"], (100, 70), (62, 113)),
        (["2345678", "9854321"], (100, 70), (60, 105)),
        (["47", "38"], (200, 100), (300, 200)),
    ],
)
def test_a_small_grid_of_digits_on_a_large_sheet_is_not_taken_for_one_word(rows, cell, corner):
    rows = list(map(list, rows))
    assert cells_of(ruled(rows, cell, (900, 1200), corner, 0.85)) == rows


BILL = [["Date", "Item", "Amount"], ["3 May", "paint", "14"], ["5 May", "tape", "62"]]


@pytest.mark.parametrize("shade", [15, 110])
def test_white_headings_on_a_dark_bar_are_the_table_s_first_row(shade):
    page = ruled(BILL, (300, 76), (700, 1100))
    bar = np.s_[112:176, 60:961]
    page[100:112] = 255
    page[bar] = shade + (255 - page[bar]) * ((255 - shade) / 255)
    page[112:176, [*range(58, 64), *range(357, 364), *range(657, 664), *range(957, 963)]] = shade
    page[172:178, 60:961] = shade
    assert cells_of(page) == BILL


def test_a_bold_eight_and_a_streaky_highlighter_are_no_bars():
    page = paper(600, 900)
    cv2.rectangle(page, (100, 100), (130, 170), 0, cv2.FILLED)
    page[112:126, 113:118] = page[144:158, 113:118] = 255
    cv2.rectangle(page, (100, 300), (700, 360), 140, cv2.FILLED)
    for x in range(120, 680, 100):
        page[350:353, x : x + 60] = 230
    print_text(page, "keep these dark words", 130, 338, 1.3)
    assert np.array_equal(with_bars_reversed(page), page)
