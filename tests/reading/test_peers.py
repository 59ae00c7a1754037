"""A list's doubtful number or first letter is read as its neighbours suggest."""

from types import SimpleNamespace

import numpy as np
import pytest

from htr.ctc.frames import Frames
from htr.pixels.normalise import find_writing
from htr.reading.expectations import find_expected
from htr.reading.expectations.expected import as_expected
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Scores
from htr.text.scripts import LATIN
from tests.layout.drawing import word

ALPHABET = LATIN.alphabet + "१२३४कखगघरे"
NO_BARE_STROKE = find_writing(word("mum"))


def line(text, rival="", behind=5.0):
    """The rival, of the same length, trails by so much in each character that differs."""
    logits = np.zeros((2 * len(text), len(ALPHABET) + 1))
    logits[1::2, -1] = 20
    for place, (own, other) in enumerate(zip(text, rival or text, strict=True)):
        logits[2 * place, ALPHABET.index(other)] = 20 - behind
        logits[2 * place, ALPHABET.index(own)] = 20
    scores = Scores(Frames.from_scores(logits, ALPHABET), np.arange(len(logits)), logits)
    region = SimpleNamespace(block=0, cell=None, boxed=False)
    return RegionAnalysis(region, NO_BARE_STROKE, SimpleNamespace(script=LATIN), scores)


def read(*items, in_a_row=False, in_a_column=False):
    lines = [line(*item) if isinstance(item, tuple) else line(item) for item in items]
    for column, one in enumerate(lines if in_a_row else ()):
        one.region.cell = (0, column)
    for row, one in enumerate(lines if in_a_column else ()):
        one.region.cell = (row, 0)
    expected = find_expected(lines, lines)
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
    assert read("test", "12", ("a", "2", 2.0), "4", "30", in_a_row=True)[2] == "a"


@pytest.mark.parametrize(
    ("items", "meant"),
    [
        (["a) eggs", ("6) tea", "b) tea"), "c) jam"], "b) tea"),
        (["i) eggs", ("il) tea", "ii) tea"), "iii) jam"], "ii) tea"),
        (["I. Eggs", ("11. Tea", "II. Tea", 3.0), "III. Jam"], "II. Tea"),
        (["(क) eggs", ("(र) tea", "(ख) tea"), "(ग) jam"], "(ख) tea"),
        (["Mon gym", ("The swim", "Tue swim"), "Wed run"], "Tue swim"),
        (["Dec 40", ("Ian 25", "Jan 25"), "Feb 31"], "Jan 25"),
    ],
)
def test_other_series_count_too(items, meant):
    assert read(*items)[1] == meant


@pytest.mark.parametrize(
    "items",
    [
        ["Mon gym", ("Tues swim", "Tue  swim", 1.0), "Wed run"],
        [("2) eggs", "a) eggs"), "b) tea", "c) jam"],  # its a) would stand after the 2)
        ["1 egg", ("7 figs", "2 figs"), "3 pears", "4 plums"],
    ],
)
def test_what_only_looks_like_a_series_stays(items):
    assert read(*items) == [item if isinstance(item, str) else item[0] for item in items]


def test_what_follows_a_number_without_a_space_is_kept():
    assert read("1. a", "2. b", ("3.d", "3. "), "4. a")[2] == "3.d"


def test_a_list_in_a_later_column_counts_by_itself():
    lines = [line("a) tea"), line("b) jam"), line("6) ham", "c) ham"), line("d) egg")]
    for row, one in enumerate(lines):
        one.region.cell = (row, 1)
    assert as_expected(lines[2].scores, find_expected(lines, lines)[lines[2]]).text == "c) ham"


def test_a_litre_in_a_column_of_numbers_keeps_its_unit():
    litre = line("1L", "11", behind=2.0)
    lines = [line("25"), line("40"), litre, line("12")]
    assert as_expected(litre.scores, find_expected(lines, lines).get(litre, ())).text == "1L"


def test_a_table_s_serial_numbers_count_but_a_few_figures_do_not():
    assert read("No", ("7", "1", 2.0), "2", "3", in_a_column=True)[1] == "1"
    assert read("No", "1", ("7", "2"), "3", "4", in_a_column=True)[2] == "2"
    assert read("Qty", "1", ("7", "2"), "3", "12", in_a_column=True)[2] == "7"


def test_a_doubtful_digit_among_single_letters_is_a_letter():
    assert read("P", "A", ("6", "L", 2.0), "P", in_a_column=True)[2] == "L"
    assert read("P", "A", ("6", "L", 6.0), "P", in_a_column=True)[2] == "6"
    assert read("1. a", ("2. 6", "2. b", 2.0), "3. d", "4. a")[1] == "2. b"


def test_a_stroke_before_a_unit_is_a_one_if_the_other_lines_have_a_number_there():
    assert read("rice 2 kg", ("salt I kg", "salt 1 kg", 1.0), "dal 3 kg")[1] == "salt 1 kg"


@pytest.mark.parametrize(
    ("items", "meant"),
    [
        (["Tea", "Bread", ("soup", "Soup", 2.0), "Eggs"], "Soup"),
        (["tea", "bread", ("Soup", "soup", 1.5), "eggs"], "soup"),
        (["a) Tea", "b) Bread", ("c) soup", "c) Soup", 2.0), "d) Eggs"], "c) Soup"),
        (["Tea", "Bread", ("soup", "Soup", 6.0), "Eggs"], "soup"),
        (["Tea", "bread", ("soup", "Soup", 1.0), "eggs", "Jam"], "soup"),
    ],
)
def test_an_item_begins_in_the_case_of_the_others_unless_its_own_is_clear(items, meant):
    assert read(*items)[2] == meant


def test_a_heading_and_a_new_sentence_keep_their_capital_over_small_letters():
    assert read(("Shopping", "shopping", 1.0), "tea", "bread", "eggs")[0] == "Shopping"
    prose = ["and then it had to", "be the end of it.", ("So we left", "so we left", 1.0), "home"]
    assert read(*prose)[2] == "So we left"
