"""Sums as they are written at school: in columns, and on squared paper."""

import cv2
import numpy as np
import pytest

import htr
from htr.layout.candidates import Candidate
from htr.layout.fractions.finding import find_stacks
from htr.layout.level import LevelPage
from htr.layout.structure.grids.squared_paper import square_side
from htr.orientation.judging import clearest
from htr.pixels.components import Components
from htr.pixels.view import View
from tests.layout.drawing import paper, print_text

SIDE = 40


def in_squares(rows, bars, squared=True):
    page = paper(480, 640)
    print_text(page, "work these out", 40, 68)
    for row, text in enumerate(rows):
        y = 120 + SIDE * row
        for place, character in enumerate(text):
            print_text(page, character, 210 + SIDE * place, y + 31)
        if row in bars:
            cv2.line(page, (195, y + SIDE), (205 + SIDE * len(text), y + SIDE), 20, 2)
    if squared:
        page[::SIDE], page[:, ::SIDE] = (
            np.minimum(lines, 190) for lines in (page[::SIDE], page[:, ::SIDE])
        )
    return page


def test_one_digit_to_a_square_reads_as_a_number():
    rows = [" 715", "+243", " 958"]
    lines = htr.Reader().read(in_squares(rows, [1])).text.split("\n")
    assert lines[1:] == [row.strip() for row in rows]


@pytest.mark.parametrize(
    ("rows", "bars", "count"),
    [
        (["  27", " *53", " 912", "726 ", "6755"], [1, 3], 0),
        (["726 ", "6755"], [0], 1),
    ],
)
def test_the_last_rows_of_a_long_multiplication_are_no_fraction(rows, bars, count):
    darkness = 255 - in_squares(rows, bars, squared=False)[110:]
    ink = Components.of((darkness > 100).view(np.uint8))
    assert len(find_stacks(ink, darkness, 22)) == count


def test_a_line_outweighs_lone_digits_that_read_better_upside_down():
    def way(turn, line, digit):
        return Candidate(turn, [np.full((1, 300), line), *3 * [np.full((1, 30), digit)]])

    ways = [way(0, 0.95, 0.7), way(180, 0.75, 0.9)]
    assert clearest(ways, lambda crops: [crop[0, 0] for crop in crops]) == 0


def column_sum(rows):
    page = paper(480, 640)
    print_text(page, "work these out", 40, 68)
    for text, y in zip(rows, (190, 250, 335), strict=True):
        for place, character in enumerate(text):
            print_text(page, character, 200 + 36 * place, y, 1.6)
    cv2.line(page, (195, 282), (350, 282), 20, 2)
    return page


@pytest.mark.parametrize("top", [139, 254, 341], ids=["above", "over the bar", "below"])
def test_a_carried_figure_close_to_its_row_is_listed_and_is_no_comma(top):
    page = column_sum([" 478", "+354", " 832"])
    cv2.line(page, (286, top), (283, top + 13), 20, 2)
    (read,) = htr.Reader().read(page).pages
    assert read.text.replace(" ", "").split("\n")[1:] == ["478", "+354", "832"]
    (box,) = read.unread
    assert box.x < 285 < box.x + box.w < 295 and abs(box.y - top) < 4


def test_the_commas_of_a_column_of_amounts_stay():
    page, amounts = paper(480, 640), ["1,250", "3,475", "4,725"]
    for row, text in enumerate(amounts):
        print_text(page, text, 200, 150 + 62 * row, 1.6)
    (read,) = htr.Reader().read(page).pages
    assert read.text.split("\n") == amounts and not read.unread


def test_only_evenly_spaced_strokes_make_squared_paper():
    def side_of(columns):
        rules = np.array([[(x, 100), (x, 190)] for x in columns], float)
        return square_side(LevelPage(grey := paper(300, 900), View.whole(grey), 30), rules)

    assert side_of(range(20, 700, 60)) == 60
    assert side_of(np.cumsum([20, 60, 45, 80, 38, 72, 95, 52, 60, 110, 41])) is None
