"""The stumps of a facing page are listed as unread, and stay out of the page's own lines."""

import numpy as np
import pytest

import htr
from tests.layout.drawing import ink_box, paper, print_text

READER = htr.Reader(lang="en")
PAGE = [
    "Monday was cold and very wet",
    "Tom came round for some tea",
    "We stayed at home all evening",
    "and went to bed before eleven",
]
FACING = ["remember", "wherever", "numerous", "summer rain"]


def written(*columns):
    page = paper(520, 1100)
    for left, texts in columns:
        for row, text in enumerate(texts):
            print_text(page, text, left, 150 + 70 * row)
    return page


def read(picture):
    return READER.read(np.ascontiguousarray(picture)).pages[0]


@pytest.mark.parametrize("shade", [0, 0.45])
@pytest.mark.parametrize(("facing", "own", "fold"), [(-45, 260, 190), (1010, 380, 950)])
def test_a_sliver_on_either_side_is_listed_and_not_read(shade, facing, own, fold):
    light = 0.9 * (1 - shade * np.exp(-np.abs(np.arange(1100) - fold) / 15))
    page = read((written((facing, FACING), (own, PAGE)) * light).astype(np.uint8))
    assert page.text.splitlines() == PAGE and not page.tables
    assert page.unread == (pytest.approx(ink_box(written((facing, FACING))), abs=4),)


def test_a_lone_note_on_a_desk_is_read_though_it_reaches_the_edge():
    desk = np.full((900, 1400), 70, np.uint8)
    desk[200:620, :330] = written((2, FACING))[60:480, :330]
    assert read(desk).text.splitlines() == FACING


def test_a_narrow_column_that_is_whole_is_read():
    page = read(written((40, FACING), (330, PAGE)))
    assert page.text.split() == " ".join(map(" ".join, zip(FACING, PAGE, strict=True))).split()
    assert not page.unread


@pytest.mark.parametrize(
    ("first", "second"),
    [(["120", "145", "180", "165"], PAGE), (["Name", "Place", "Day", "Room"], FACING)],
)
def test_a_table_that_is_cut_out_flush_keeps_its_first_column(first, second):
    picture = written((40, first), (330, second))
    page = read(picture[:, ink_box(picture).x :])
    assert [line.text.split("\t")[0] for line in page.lines] == first
