"""What the English CRNN has learned from made-up text: powers, and crossed-out numbers."""

from functools import partial

import cv2
import pytest

import htr
from htr.recognition.inserts import cross_out
from tests.layout.drawing import ink_box, overlap, paper, print_text

put = partial(print_text, size=1.2)


@pytest.mark.parametrize("options", [{}, {"model": "english"}])
def test_a_raised_digit_is_read_as_a_power(options):
    page = paper(80, 280)
    put(page, "= 25", put(page, "2", put(page, "5", 15, 60) + 2, 40, size=0.75) + 16, 60)
    assert htr.Reader(**options).read(page).text.replace(" ", "") == "5^2=25"


def test_a_power_of_ten_is_not_read_as_one_number():
    page = paper(80, 260)
    raised = print_text(page, "3", print_text(page, "10", 20, 55) + 1, 40, 0.6)
    print_text(page, "= 1000", raised + 12, 55)
    assert htr.Reader().read(page).text == "10^3 = 1000"


def crossed_out(page, text):
    right = put(page, text, 20, 50)
    cv2.line(page, (14, 40), (right + 6, 36), 20, 2, cv2.LINE_AA)
    return ink_box(page)


def test_a_number_that_was_corrected_leaves_only_the_new_one():
    page = paper(70, 240)
    box = crossed_out(page, "640")
    put(page, "795", box.x + box.w + 25, 50)
    (line,) = htr.Reader().read(page).pages[0].lines
    assert line.text == "795" and [overlap(struck, box) > 0.8 for struck in line.struck] == [True]


def test_a_crop_that_the_network_takes_for_crossed_out_is_listed_as_unread():
    page = paper(70, 130)
    box = crossed_out(page, "640")
    reader = htr.Reader(model="english")
    analysis = reader.analyse(page)
    cross_out(analysis.pages[0].regions[0], [(0.0, 130.0)])
    (read,) = reader.transcribe(analysis).pages
    assert not read.lines and [overlap(unread, box) > 0.8 for unread in read.unread] == [True]
