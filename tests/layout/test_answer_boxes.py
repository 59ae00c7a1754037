"""A number in a square is an answer or a list's number, and no tick."""

import cv2
import numpy as np

import htr
from tests.layout.drawing import paper, print_text
from tests.layout.test_signs import QUESTIONS


def listed(contents):
    page = paper(420, 560)
    for row, (content, item) in enumerate(zip(contents, QUESTIONS, strict=True)):
        y = 80 + 85 * row
        cv2.rectangle(page, (46, y - 28), (82, y + 8), 20, 2)
        if content == "✓":
            tick = [(53, y - 8), (60, y), (74, y - 21)]
            cv2.polylines(page, [np.array(tick)], False, 20, 2, cv2.LINE_AA)
        else:
            print_text(page, content, 56, y)
        print_text(page, item, 125, y)
    return [(line.text, line.checked) for line in htr.Reader().read(page).pages[0].lines]


def test_the_numbers_of_a_list_are_read_out_of_their_squares():
    expected = [(f"{n} {item}", None) for n, item in zip("1247", QUESTIONS, strict=True)]
    assert [(" ".join(text.split()), checked) for text, checked in listed("1247")] == expected


def test_ticks_that_stand_clear_of_their_squares_stay_ticks():
    assert listed("✓✓✓✓") == [(item, True) for item in QUESTIONS]
