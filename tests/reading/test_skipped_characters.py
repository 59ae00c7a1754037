"""A character that stands by itself is read or listed, whatever the network makes of it."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

import htr
from htr.document import Box
from tests.layout.drawing import paper, print_text

READER = htr.Reader(model="english")
PLACES = {"first": (20, 90, 240), "between": (190, 20, 260), "last": (370, 20, 190)}


def with_a_seven(seven, first, second):
    line = paper(70, 430)
    for text, left in (("7", seven), ("summer", first), ("house", second)):
        print_text(line, text, left, 45)
    return line


def read_blind_to(grey, columns, reader=READER):
    """As if the network had given no label there."""
    analysis = reader.analyse(grey)
    (line,) = analysis.pages[0].regions
    line.scores = replace(line.scores, left_out=(columns,)).blanked()
    return reader.transcribe(analysis).pages[0]


@pytest.mark.parametrize("place", PLACES)
def test_a_digit_without_a_label_is_listed_as_unread(place):
    grey, left = with_a_seven(*PLACES[place]), PLACES[place][0]
    page = read_blind_to(grey, (left - 15, left + 35))
    assert [word.text for word in page.lines[0].words] == ["summer", "house"]
    (box,) = page.unread
    assert Box.around((box, Box(left - 2, 15, 28, 35))) == (left - 2, 15, 28, 35)
    assert page.confidence < page.lines[0].confidence


def test_a_word_without_a_label_is_listed_as_unread():
    page = read_blind_to(with_a_seven(*PLACES["first"]), (225, 430))
    (box,) = page.unread
    assert page.text == "7 summer" and 238 < box.x < 246 and box.w > 70


@pytest.mark.parametrize("place", PLACES)
def test_a_digit_that_is_read_is_not_listed(place):
    (page,) = READER.read(with_a_seven(*PLACES[place])).pages
    assert "7" in page.text.split() and not page.unread


def test_a_character_that_the_user_has_ruled_out_is_not_listed():
    letters = READER.with_options(chars="a-z ")
    assert not read_blind_to(with_a_seven(*PLACES["last"]), (355, 405), letters).unread


@pytest.mark.parametrize(("top", "bottom"), [(0, 69), (42, 45)], ids=["wall", "speck"])
def test_what_is_no_character_is_not_listed(top, bottom):
    grey = paper(70, 300)
    print_text(grey, "summer", 20, 45)
    cv2.line(grey, (240, top), (240, bottom), 30, 2)
    page = read_blind_to(grey, (200, 300))
    assert page.text == "summer" and not page.unread


@pytest.mark.parametrize("height", [170, 220, 280])
@pytest.mark.parametrize(("text", "size"), [("5", 0.8), ("48", 0.6), ("paid", 0.6), ("paid", 1)])
@pytest.mark.parametrize("darkness", [0.4, 0.7, 1])
def test_writing_far_under_the_only_line_is_read_or_listed(height, text, size, darkness):
    note, extra = paper(height, 420), paper(height, 420)
    print_text(note, "summer house", 30, 60, 1.2)
    print_text(extra, text, 300, height - 25, size)
    note = (note - darkness * (extra.max() - extra)).astype(np.uint8)
    (page,) = READER.read(note).pages
    assert page.lines[0].text == "summer house"
    (box,) = [*page.unread, *(line.box for line in page.lines[1:])]
    assert 295 < box.x < 310 and box.y > height - 55


@pytest.mark.parametrize(
    "corners",
    [[(30, 105), (260, 130)], [(0, 150), (419, 170)], [(380, 130), (380, 170), (340, 170)]],
    ids=["underline", "rule", "corner"],
)
def test_a_straight_line_far_under_the_writing_is_not_listed(corners):
    note = paper(190, 420)
    print_text(note, "summer house", 30, 60, 1.2)
    cv2.polylines(note, [np.array(corners)], False, 150, 2, cv2.LINE_AA)
    (page,) = READER.read(note).pages
    assert page.text == "summer house" and not page.unread
