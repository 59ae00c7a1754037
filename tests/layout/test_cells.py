"""Entries that differ from the rest of a ruled table, or do not keep to their cell."""

import cv2
import numpy as np
import pytest

import htr
from htr.layout.page import segment_page
from htr.layout.structure.grids.walls import find_frames, straight_strokes
from tests.layout.drawing import paper, print_text

READER = htr.Reader(model="english")
HEADS = ("apples", "bread", "milk", "honey")
WALLS, TOP, PITCH = (40, 260, 480, 700), 40, 100


def baseline(row):
    return TOP + PITCH * row + 45


def table(prices=("25", "48", "36", "72")):
    """Its last column is left to the test."""
    page = paper(480, 860)
    for x in WALLS:
        cv2.line(page, (x, TOP), (x, TOP + 4 * PITCH), 30, 2)
    for y in range(TOP, TOP + 5 * PITCH, PITCH):
        cv2.line(page, (WALLS[0], y), (WALLS[-1], y), 30, 2)
    for row, (head, price) in enumerate(zip(HEADS, prices, strict=True)):
        print_text(page, head, WALLS[0] + 20, baseline(row))
        print_text(page, price, WALLS[1] + 20, baseline(row))
    print_text(page, "paid", WALLS[2] + 20, baseline(0))
    return page


def cells(picture):
    (page,) = READER.read(picture).pages
    (found,) = page.tables
    assert len(page.lines) == len(found.rows) and not page.unread
    return [[cell.text.lower() for cell in row] for row in found.rows]


def width(text):
    return print_text(paper(1, 1), text, 0, 0)


def test_entries_in_pencil_are_read_among_those_in_pen():
    pencil, entries = paper(480, 860), ["450", "later", "325"]
    for row, entry in enumerate(entries, 1):
        print_text(pencil, entry, WALLS[2] + 20, baseline(row))
    picture = np.minimum(table(), 255 - (255 - pencil) // 4)
    assert [row[2] for row in cells(picture)] == ["paid", *entries]


def test_a_small_note_under_an_entry_is_kept():
    page = table()
    print_text(page, "one more", WALLS[0] + 20, baseline(2) + 40, 0.5)
    assert cells(page)[2][0] == "milk one more"


def test_an_amount_that_runs_out_of_the_table_stays_whole():
    page = table()
    print_text(page, "52830", WALLS[3] - width("528"), baseline(2))
    assert cells(page)[2] == ["milk", "36", "52830"]


def test_a_word_that_pokes_into_the_next_cell_stays_whole():
    page = table(("25", "48", "", "72"))
    print_text(page, "tomorrow", WALLS[2] - width("tomorr") - 8, baseline(2))
    assert cells(page)[2] == ["milk", "tomorrow", ""]


def test_rupees_and_paise_that_hug_their_wall_stay_apart():
    page = table(("25", "48", "", "72"))
    print_text(page, "320", WALLS[2] - width("320") - 2, baseline(2))
    print_text(page, "50", WALLS[2] + 3, baseline(2))
    assert cells(page)[2] == ["milk", "320", "50"]


def test_a_wide_table_in_a_low_image_is_no_single_word():
    page = table()[: TOP + 2 * PITCH + 30]
    page[TOP + 2 * PITCH + 2 :] = 255
    assert cells(page) == [["apples", "25", "paid"], ["bread", "48", ""]]


def test_a_column_of_bare_strokes_among_digits_holds_ones():
    page = table(("3", "", "", "8"))
    for row, column in ((1, 1), (2, 1), (1, 2), (2, 2), (3, 2)):
        x, y = WALLS[column] + 30, baseline(row)
        cv2.line(page, (x + 2, y - 30), (x, y), 20, 2)
    assert [row[1] for row in cells(page)] == ["3", "1", "1", "8"]


def test_a_row_that_is_crossed_out_is_left_out_and_listed():
    picture = table()
    cv2.line(picture, (WALLS[0] - 10, baseline(1) - 8), (WALLS[3] - 30, baseline(1) - 10), 20, 2)
    (page,) = READER.read(picture).pages
    assert [row[0].text.lower() for row in page.tables[0].rows] == ["apples", "milk", "honey"]
    assert [box.y < baseline(1) - 10 < box.y + box.h for box in page.unread] == [True, True]


def test_a_heading_that_runs_up_its_cell_is_turned():
    page, heading = paper(620, 860), paper(60, 170)
    page[140:] = table()
    for x in WALLS:
        cv2.line(page, (x, 10), (x, 180), 30, 2)
    cv2.line(page, (WALLS[0], 10), (WALLS[3], 10), 30, 2)
    print_text(page, "what", WALLS[0] + 20, 110)
    print_text(heading, "how many", 6, 40)
    page[14:174, 330:390] = np.rot90(heading[:, :160])
    assert cells(page)[0] == ["what", "how many", ""]


def test_a_dotted_line_in_a_cell_is_not_read_and_a_decimal_point_is():
    page = table(("2.5", "48", "3.6", "72"))
    for row, x in np.ndindex(4, 22):
        cv2.circle(page, (WALLS[1] + 15 + 9 * x, baseline(row) + 7), 1, 60, cv2.FILLED)
    assert [row[1] for row in cells(page)] == ["2.5", "48", "3.6", "72"]


def bill(body):
    """Ruled into columns, with rules only under its heading and over its total."""
    page = paper(560, 900)
    for x in (40, 440, 840):
        cv2.line(page, (x, 40), (x, 520), 30, 2)
    for y in (40, 100, 460, 520):
        cv2.line(page, (40, y), (840, y), 30, 2)
    rows = {80: ("item", "price"), 500: ("total", "495")}
    for y, texts in (rows | {150 + 60 * n: texts for n, texts in enumerate(body)}).items():
        for text, x in zip(texts, (60, 460), strict=True):
            print_text(page, text, x, y)
    return page


def test_each_item_of_a_bill_gets_a_row():
    page = bill([("apples", "250"), ("brown bread", "48"), ("with butter", ""), ("milk", "36")])
    assert cells(page) == [
        ["item", "price"],
        ["apples", "250"],
        ["brown bread with butter", "48"],
        ["milk", "36"],
        ["total", "495"],
    ]
    for row in READER.read(page).pages[0].tables[0].rows[1:4]:
        assert row[0].box.y == row[1].box.y and row[0].box.h > 40


def test_prose_that_wraps_in_a_tall_row_stays_in_one():
    body = [("what we must bring", "when the shop opens"), ("home from town", "on monday morning")]
    assert len(cells(bill([*body, ("today", "again")]))) == 3


def test_stems_that_join_two_rules_make_no_grid_with_a_notebooks_margin():
    ink = np.zeros((500, 700), np.uint8)
    ink[40::40] = ink[:, 50] = 1
    for x, y in ((150, 80), (260, 160), (380, 120), (500, 280)):
        ink[y - 2 : y + 43, x] = 1
    assert not find_frames(ink, straight_strokes(ink), straight_strokes(cv2.transpose(ink)))


@pytest.mark.parametrize("drop", [-3, 0, 1])
@pytest.mark.parametrize("turns", [0, 1])
def test_a_decimal_point_on_a_wall_stays_with_its_number(drop, turns):
    page, rows = paper(360, 640), [["tea", "4.20"], ["coffee", "32.50"], ["cake", "7.85"]]
    for y in range(50, 300, 80):
        page[y, 40:600] = 130
    page[50:291, [40, 300, 600]] = 130
    for number, (item, price) in enumerate(rows):
        y, (whole, cents) = 130 + 80 * number, price.split(".")
        print_text(page, item, 60, y - 2)
        x = print_text(page, whole, 340, y - 2)
        cv2.circle(page, (x + 6, y + drop), 2, 20, -1, cv2.LINE_AA)
        print_text(page, cents, x + 13, y - 2)
    (table,) = READER.read(np.rot90(page, turns).copy()).pages[0].tables
    assert [row[1].text for row in table.rows] == [price for _, price in rows]


def written_on_pale_walls():
    rows = [["some more rice", "lime zest"], ["seven eggs", "more beer"], ["olive oil", "cream"]]
    page, pen = paper(360, 720), paper(360, 720)
    page[50:291:80, 40:680] = page[50:291, [40, 360, 680]] = 190
    for (row, column), text in np.ndenumerate(rows):
        print_text(pen, text, 55 + 320 * column, 133 + 80 * row, 0.8)
    return rows, *(cv2.GaussianBlur(one, (0, 0), 0.5) for one in (np.minimum(page, pen), pen))


def test_pale_walls_are_found_under_the_words_that_stand_on_them():
    rows, page, _ = written_on_pale_walls()
    (grid,) = segment_page(page).ruling.tables
    assert grid.corners.shape[:2] == (4, 3) and grid.walls.all()
    (table,) = READER.read(page).pages[0].tables
    assert [[cell.text.lower() for cell in row] for row in table.rows] == rows


def test_erasing_a_wall_spares_the_strokes_that_lie_along_it():
    _, page, pen = written_on_pale_walls()
    erased = segment_page(page).grey
    assert erased[130, 300:340].min() > 240
    assert np.mean(erased[128:133][pen[128:133] < 80] < 100) > 0.97


def test_a_stem_that_stands_on_a_wall_is_none_itself():
    ink = np.zeros((80, 300), np.uint8)
    ink[[10, 54], 20:261] = ink[10:55, 20:261:40] = 1
    ink[24:55, 72] = ink[24, 72:100] = 1  # an F that reaches the next wall
    (frame,) = find_frames(ink, straight_strokes(ink), straight_strokes(ink.T.copy()))
    assert [round(wall.across.mean()) for wall in frame.upright] == list(range(20, 261, 40))
