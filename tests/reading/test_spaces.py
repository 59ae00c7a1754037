"""A row of numbers is not one long number."""

import pytest

import htr
from tests.layout.drawing import paper, print_text

READER = htr.Reader(lang="en")


def row_of(numbers, gap):
    line, x = paper(70, 520), 20
    for number in numbers:
        x = print_text(line, number, x, 46) + gap
    return line


@pytest.mark.parametrize(("text", "gap"), [("4 7 25 3 8 6", 14), ("2 4 6 8 3 5", 22)])
def test_numbers_that_stand_a_space_apart_stay_apart(text, gap):
    assert READER.read(row_of(text.split(), gap)).text == text


def test_the_evenly_spaced_digits_of_a_form_make_one_number():
    assert READER.read(row_of("246835", 12)).text == "246835"
