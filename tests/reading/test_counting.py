"""A list's doubtful number is read as its neighbours suggest."""

from types import SimpleNamespace

import numpy as np
import pytest

from htr.ctc.frames import Frames
from htr.reading.numbers.columns import find_numbers
from htr.reading.numbers.expected import as_expected
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Scores

ALPHABET = " .()/0123456789abegIst१२३४"


def line(text, rival="", behind=5.0):
    """The rival, of the same length, trails by so much in each character that differs."""
    logits = np.zeros((2 * len(text), len(ALPHABET) + 1))
    logits[1::2, -1] = 20
    for place, (own, other) in enumerate(zip(text, rival or text, strict=True)):
        logits[2 * place, ALPHABET.index(other)] = 20 - behind
        logits[2 * place, ALPHABET.index(own)] = 20
    scores = Scores(Frames.from_scores(logits, ALPHABET), np.arange(len(logits)), logits)
    region = SimpleNamespace(block=0, cell=None, boxed=False)
    return RegionAnalysis(region, None, None, scores)


def read(*items, in_a_row=False):
    lines = [line(*item) if isinstance(item, tuple) else line(item) for item in items]
    for column, one in enumerate(lines if in_a_row else ()):
        one.region.cell = (0, column)
    expected = find_numbers(lines)
    return [as_expected(one.scores, expected.get(one, ())).text for one in lines]


def test_a_doubtful_number_follows_its_neighbours():
    assert read("1. eggs", "2. tea", ("8. eggs", "3. eggs"), "4. tea")[2] == "3. eggs"
    assert read(("(/) eggs", "(1) eggs"), "(2) tea", "(3) eggs")[0] == "(1) eggs"
    assert read("१) tea", ("४) tea", "२) tea"), "३) tea", "४) tea")[1] == "२) tea"


def test_lines_that_go_on_from_an_item_do_not_count():
    assert read("1. eggs", "beets", ("7. tea", "2. tea"), "beets", "3. eggs")[2] == "2. tea"


@pytest.mark.parametrize(
    "items",
    [
        ["1. eggs", "2. tea", ("8. eggs", "3. eggs", 12), "4. tea"],  # a clear slip of the pen
        ["1) eggs", "2) tea", "3) eggs", ("a) beets", "4) beets")],  # a list within the last item
        ["5. tea", "6. tea", ("1. eggs", "7. eggs"), "2. tea", "3. tea"],  # a second list
    ],
)
def test_a_number_that_the_writer_meant_stays(items):
    assert read(*items) == [item if isinstance(item, str) else item[0] for item in items]


def test_the_days_along_the_top_of_a_register_are_numbers():
    days = [("I", "1", 1.0), ("a", "2", 2.0), "3", "4", "5", "6"]
    assert read("test", *days, in_a_row=True) == ["test", *"123456"]
    assert read("test", *days[:4], in_a_row=True)[2] == "a"
