"""Abbreviations and units win where the frames are in doubt, and nowhere else."""

import pytest

from htr.options import ReadOptions
from htr.reading.decoder import Decoder
from tests.reading.test_keeping_ink import read, scores


@pytest.mark.parametrize(
    ("text", "doubts"),
    [
        ("tea w/o sugar", {5: {"h": 0.03}}),
        ("fruit (e.g. apples)", {8: {"n": 0.3}}),
        ("c/o Ram", {0: {"6": 0.7}}),
        ("answer: N/A", {9: {"I": 0.7}}),
        ("500 g rice", {4: {"9": 0.3}}),
        ("add 250 ml", {9: {"e": 0.3}}),
        ("2 tsp salt", {3: {"o": 0.4}}),
    ],
)
def test_doubtful_shorthand_is_read_as_such(text, doubts):
    assert read(scores(text, doubts)) == text
    assert read(scores(text, doubts), theirs=scores(text, doubts)) == text


@pytest.mark.parametrize(
    ("text", "doubts"),
    [
        ("ask who came", {5: {"/": 0.3}}),
        ("500 9 300", {4: {"g": 0.3}}),
        ("give me rice", {6: {"l": 0.6}}),
        ("room 11", {5: {"I": 0.3}, 6: {"I": 0.3}}),
    ],
)
def test_shorthand_does_not_take_the_place_of_a_likelier_reading(text, doubts):
    assert read(scores(text, doubts)) == text


def test_a_users_word_list_gets_no_shorthand_added():
    listed = Decoder(ReadOptions(decoder="beam"), ("en",), ("who",), "")
    assert read(scores("who", {1: {"/": 0.45}}), listed) == "who"
