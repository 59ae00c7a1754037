"""An open notebook is two pages."""

import cv2
import numpy as np
import pytest

import htr
from tests.layout.drawing import paper, print_text

READER = htr.Reader(lang="en")
DIARY = ["Monday was cold and wet", "Tom came round for tea", "We stayed at home"]
LIST = ["Shopping", "milk", "eggs", "two lemons"]
ACROSS = np.abs(np.arange(1400) - 700)


def notebook(shade):
    page = paper(900, 1400)
    for left, texts in ((90, DIARY), (820, LIST)):
        for row, text in enumerate(texts):
            print_text(page, text, left, 200 + 70 * row)
    return (0.9 * page * (1 - shade)).astype(np.uint8)


def fold(width):
    return 0.45 * np.exp(-ACROSS / width)


def read(picture):
    return READER.read(np.ascontiguousarray(picture)).pages[0]


@pytest.mark.parametrize(("width", "quarters"), [(10, 0), (50, 0), (25, 1), (25, 2), (25, 3)])
def test_the_left_page_is_read_before_the_right_one(width, quarters):
    page = read(np.rot90(notebook(fold(width)), quarters))
    assert page.text.splitlines() == DIARY + LIST
    assert page.rotation == 90 * quarters and not page.tables and not page.unread


def test_a_notebook_that_lies_askew_on_a_desk_keeps_its_boxes_on_the_writing():
    move = cv2.getRotationMatrix2D((700, 450), 4, 0.85)
    photo = cv2.warpAffine(notebook(fold(25)), move, (1400, 900), borderValue=70)
    page = read(photo)
    assert page.text.splitlines() == DIARY + LIST
    x, y, _, h = page.lines[3].box
    assert (x, y + h / 2) == pytest.approx(move @ (820, 192, 1), abs=12)


def test_a_broad_shadow_or_a_drawn_line_parts_no_pages():
    drawn = notebook(0)
    cv2.line(drawn, (700, 0), (700, 900), 30, 3)
    for picture in (notebook(0.45 * (ACROSS < 150)), drawn):
        assert read(picture).lines[0].text.split("\t") == [DIARY[0], LIST[0]]


def test_a_line_that_runs_through_a_crease_stays_whole():
    page = notebook(fold(25))
    print_text(page, "this heading runs through the middle", 400, 90)
    assert read(page).lines[0].text == "this heading runs through the middle"


def test_a_ledger_that_is_ruled_across_the_fold_stays_one_table():
    page = notebook(fold(25))
    for y in range(155, 436, 70):
        cv2.line(page, (60, y), (1200, y), 30, 2)
    for x in (60, 600, 1200):
        cv2.line(page, (x, 155), (x, 435), 30, 2)
    (table,) = read(page).tables
    assert [table.rows[0][0].text, table.rows[0][-1].text] == [DIARY[0], LIST[0]]
