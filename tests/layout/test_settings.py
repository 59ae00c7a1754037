"""Lists and tables on squared paper, askew, and on a sheet that shows through."""

import cv2
import numpy as np
import pytest

import htr
from benchmarks.page_images import Sample, rotated
from htr.layout import find_layout
from htr.layout.lines.steep import SteepWriting
from htr.layout.notes import Note
from tests.layout.drawing import LINES, paper, print_text, rule

READER = htr.Reader(model="english")
ITEMS = ("tea", "eggs", "rice", "salt", "oil", "jam")


def test_tick_boxes_on_squared_paper():
    page = paper(560, 600)
    for row, item in enumerate(ITEMS):
        y = 80 + 83 * row
        cv2.rectangle(page, (50, y - 26), (80, y + 4), 20, 2)
        if row % 2:
            cv2.polylines(page, [np.array([(55, y - 11), (63, y + 1), (83, y - 29)])], False, 20, 2)
        print_text(page, f"buy some {item}", 110, y)
    regions = find_layout(rule(page, 37, 165, squared=True)).regions
    assert [region.checked for region in regions] == [False, True] * 3


def test_large_squares_under_small_writing_part_no_columns():
    page = paper(760, 800)
    for row, item in enumerate(ITEMS):
        for text, right in (("buy", 104), ("loads of", 184)):  # rules run at 110 and 190
            print_text(
                page, text, right - print_text(paper(1, 1), text, 0, 0, 0.6), 80 * row + 80, 0.6
            )
        print_text(page, item, 196, 80 * row + 80, 0.6)
    layout = find_layout(rule(page, 40, 165, squared=True))
    assert not layout.tables and len(layout.regions) == len(ITEMS)


@pytest.mark.parametrize("degrees", [-9, 7])
def test_a_table_of_short_entries_that_lies_askew(degrees):
    page = paper(560, 800)
    rows = [[item, str(12 + 7 * row), str(40 + 9 * row)] for row, item in enumerate(ITEMS)]
    for (row, column), text in np.ndenumerate(rows):
        print_text(page, text, 90 + 280 * column, 110 + 65 * row)
    (table,) = READER.read(rotated(Sample(page, ""), degrees).grey).pages[0].tables
    assert [[cell.text.lower() for cell in row] for row in table.rows] == rows


def test_a_number_that_reads_far_better_in_a_mirror_is_ignored_on_a_thin_sheet(monkeypatch):
    monkeypatch.setattr(
        "htr.orientation.show_through._is_a_number", lambda part, *_: part.box.y > 400
    )
    front, back = paper(560, 700), paper(560, 700)
    for row, text in enumerate(LINES[:4]):
        print_text(front, text, 50, 70 + 130 * row)
        print_text(back, text if row < 3 else "1804 3180 8013", 90, 135 + 130 * row)
    page = np.minimum(front, 255 - (255 - back[:, ::-1]) // 3)
    assert len(READER.read(page).pages[0].lines) == 4


@pytest.mark.parametrize("ruled", [False, True])
def test_a_ledger_keeps_its_debits_and_credits_apart(ruled):
    page, rows = paper(560, 800), [["item", "out", "in"]]
    for row, item in enumerate(ITEMS):
        amount = str(240 + 23 * row)
        rows.append([item, "", amount] if row in (1, 4) else [item, amount, ""])
    for (row, column), text in np.ndenumerate(rows):
        print_text(page, text, 80 + 230 * column, 80 + 62 * row)
    for x in (260, 490) * ruled:
        cv2.line(page, (x, 40), (x, 500), 30, 2)
    (table,) = READER.read(page).pages[0].tables
    assert [[cell.text.lower() for cell in row] for row in table.rows] == rows


def test_a_total_under_the_last_column_belongs_to_its_table():
    page = paper(560, 800)
    for row, item in enumerate(ITEMS):
        for text, x in ((item, 80), (str(row + 2), 320), (str(240 + 23 * row), 560)):
            print_text(page, text, x, 70 + 62 * row)
    print_text(page, "2985", 545, 70 + 62 * len(ITEMS))
    (table,) = READER.read(page).pages[0].tables
    assert [cell.text for cell in table.rows[-1]] == ["", "", "2985"]


def test_a_letters_last_line_is_not_cut_by_the_gap_in_its_signature():
    page = paper(480, 1100)
    for text, x, y in (
        ("we shall all come home again when the rains end", 40, 70),
        ("and we hope that you will meet us at the station", 40, 140),
        ("written at home", 40, 210),
        ("yours as ever", 740, 210),
        ("on a monday", 40, 280),
        ("mary jane baker", 740, 280),
    ):
        for word in text.split():
            x = print_text(page, word, x, y) + 34
    assert "that you will meet us at the station" in READER.read(page).text.lower()


@pytest.mark.parametrize(("length", "warned"), [(20, False), (300, True)])
def test_a_short_upright_band_on_a_digit_that_is_read_gives_no_warning(monkeypatch, length, warned):
    page = paper(560, 800)
    for row, text in enumerate(LINES):
        print_text(page, f"{row + 2}   {text}", 60, 90 + 80 * row)

    def band_on_the_first_digit(level, _):
        band = level.from_input(np.linspace((66, 69), (72, 69 + length), 50))
        return [Note([], band, np.inf, SteepWriting(band, 90.0, 10.0, True))]

    monkeypatch.setattr("htr.layout.page.find_notes", band_on_the_first_digit)
    monkeypatch.setattr(
        "htr.layout.witness.missed.text_probability", lambda grey, _: np.ones(grey.shape, "f4")
    )
    monkeypatch.setattr("htr.layout.witness.missed.unclaimed", lambda *_: [])
    monkeypatch.setattr("htr.layout.witness.missed.unclaimed_sideways", lambda *_: [])
    assert bool(find_layout(page, legibility=lambda crops: [0.9] * len(crops)).unread) == warned


def test_a_column_of_bare_ones_is_a_column():
    page, prices = paper(560, 800), [str(240 + 23 * row) for row in range(len(ITEMS))]
    for row, (item, price) in enumerate(zip(ITEMS, prices, strict=True)):
        print_text(page, item, 80, y := 70 + 62 * row)
        cv2.line(page, (332, y - 24), (330, y), 20, 2)
        print_text(page, price, 520, y)
    (table,) = READER.read(page).pages[0].tables
    assert [[cell.text for cell in row[1:]] for row in table.rows] == [["1", p] for p in prices]
