"""Ink that stands by itself is read, or else the user is told."""

from types import SimpleNamespace

import cv2
import numpy as np
import pytest

import htr
from htr.assembly.unread import sort_out
from htr.document import Line
from htr.layout import Region, find_layout
from htr.layout.ink.lone_marks import _taken_from_another_row, ridges_through
from htr.layout.ink.mapped_ink import MappedInk
from htr.layout.slope import levelled
from htr.pixels.components import Components
from htr.pixels.view import View
from tests.layout.drawing import letter_page, paper, print_text, write

READER = htr.Reader()
FIELDS = (("name", "robert"), ("city", "london"), ("work", "teacher"), ("month", "june"))


def fields(mark, shade=20):
    page = paper(380, 760)
    for row, (label, answer) in enumerate(FIELDS):
        y = 70 + 70 * row
        print_text(page, label, 40, y)
        print_text(page, answer, 480, y)
        for rise in mark:
            cv2.circle(page, (330, y - rise), 1, shade, -1, cv2.LINE_AA)
    return ["".join(line.text.split()) for line in READER.read(page).pages[0].lines]


def test_a_colon_far_from_its_words_is_read_and_keeps_them_in_one_row():
    assert fields((2, 13)) == [f"{label}:{answer}" for label, answer in FIELDS]


@pytest.mark.parametrize(("mark", "shade"), [((2,), 20), ((2, 13), 170)])
def test_a_speck_or_a_pair_in_another_shade_is_no_colon(mark, shade):
    assert fields(mark, shade) == [label + answer for label, answer in FIELDS]


def test_an_equals_sign_on_a_line_of_its_own_is_read():
    page = paper(400, 600)
    write(page, "the price of the bread", 50, 80, 1.3)
    write(page, "what is left to pay", 50, 280, 1.3)
    for y in (168, 175):
        cv2.line(page, (220, y), (233, y), 20, 1, cv2.LINE_AA)
    assert [line.text for line in READER.read(page).pages[0].lines][1:-1] == ["="]


def test_a_lone_stroke_that_leans_is_not_turned_level():
    image = cv2.line(paper(40, 32), (5, 35), (27, 5), 20, 2)
    stroke = Region(image, (image < 128).view(np.uint8), View.whole(image).placement(image))
    assert levelled(stroke).ink_box == stroke.ink_box


def test_a_lone_character_that_gives_no_text_is_listed_as_unread():
    page, _ = letter_page()
    print_text(page, "7", 300, 370)
    layout = find_layout(page)
    *prose, lone = layout.regions
    lone = lone.marked(witnessed=False)
    layout.regions[-1] = lone
    lines = {region: Line(30 * "a", region.box, 0.9, ()) for region in prose}
    assert sort_out(lines, layout)[1] == (lone.box,)


def test_the_digits_of_a_number_that_the_finder_gives_no_line_share_one():
    mask = np.zeros((40, 60), np.uint8)
    mask[10:26, 20:22] = mask[10:26, 26:34] = 1
    ink = Components.of(mask)
    maps = SimpleNamespace(level=mask)
    seen = MappedInk(ink, mask, ink.points[:2], maps, core=10)
    assert len(ridges_through(seen, np.ones(2, bool))) == 1


@pytest.mark.parametrize("pitch", [30, 34])
def test_single_digits_close_under_each_other_are_each_a_line(pitch):
    page, digits = paper(420, 520), ["7", "3", "8", "5", "2"]
    print_text(page, "how many we have", 40, 60)
    for row, digit in enumerate(digits):
        print_text(page, digit, 200, 130 + pitch * row)
    print_text(page, "and that is all", 40, 350)
    assert READER.read(page).text.split("\n")[1:-1] == digits


@pytest.mark.parametrize(("distance", "is_lone"), [(0.9, False), (1.6, True)])
def test_a_vowel_sign_as_tall_as_its_letter_is_no_digit_of_another_row(distance, is_lone):
    mask = np.zeros((60, 40), np.uint8)
    mask[5:21, 10:20] = mask[30:46, 10:20] = 1
    ink, maps = Components.of(mask), SimpleNamespace(level=np.full(mask.shape, 0.5, np.float32))
    seen, owners = MappedInk(ink, mask, ink.points[:2], maps, core=10), np.zeros(mask.sum(), int)
    taken = _taken_from_another_row(seen, owners, np.array([distance, 0]), [None])
    assert taken.tolist() == [is_lone, False]
