"""The words around a bare stroke say whether it is a 1 or an I."""

import cv2
import pytest

import htr
from tests.layout.drawing import paper, print_text
from tests.reading.test_keeping_ink import read, scores


def line_of(text):
    """A | is a nearly upright stroke, and a / one that leans far."""
    page, x = paper(90, 520), 20
    for word in text.split():
        if lean := {"|": 3, "/": 16}.get(word[0]):
            cv2.line(page, (x, 60), (x + lean, 34), 20, 2, cv2.LINE_AA)
            x = print_text(page, word[1:], x + 7, 60) + 20 if word[1:] else x + lean + 22
        else:
            x = print_text(page, word, x, 60) + 20
    return page[:, :x]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Day |", "Day 1"),
        ("see page |", "see page 1"),
        ("wait | hour", "wait 1 hour"),
        ("| cup sugar", "1 cup sugar"),
        ("|. need milk", "1. need milk"),
        ("|. Background", "1. Background"),
        ("| x 9 = 9", "1 x 9 = 9"),
        ("| love you", "I love you"),
        ("the day | left", "the day I left"),
        ("apples / pears", "apples / pears"),
    ],
)
def test_a_stroke_is_what_its_words_call_for(written, meant):
    assert htr.Reader().read(line_of(written)).text == meant


@pytest.mark.parametrize(("text", "place"), [("for 1 year", 4), ("chapter 1 of it", 8)])
def test_a_digit_fits_in_where_its_word_would(text, place):
    assert read(scores(text, {place: {"I": 0.45, "/": 0.3}})) == text
