"""What belongs to a row: a cell's second line, entries outside the grid, and the end of a blank."""

import re

import cv2
import numpy as np
import pytest

import htr
from tests.layout.drawing import paper, print_text

READER = htr.Reader(lang="en")


def written(rows, columns, grid=None, step=60):
    page = paper(520, 1100)
    for number, row in enumerate(rows):
        for x, text in zip(columns, row.split("|"), strict=False):
            print_text(page, text, x, 100 + step * number)
    xs, ys = grid or ((), ())
    for x in xs:
        cv2.line(page, (x, ys[0]), (x, ys[-1]), 30, 2)
    for y in ys:
        cv2.line(page, (xs[0], y), (xs[-1], y), 30, 2)
    return page


def rows_of(page):
    (read,) = READER.read(page).pages
    assert not read.unread
    for table in read.tables:
        for cell in (cell for row in table.rows for cell in row):
            inside = [word.text for line in read.lines for word in line.words if holds(cell, word)]
            assert " ".join(inside) == cell.text
    return [line.text.replace("\t", "|") for line in read.lines]


def holds(cell, word):
    offset = np.add(word.box[:2], np.divide(word.box[2:], 2)) - cell.box[:2]
    return ((offset > 0) & (offset < cell.box[2:])).all()


def test_a_cell_of_a_table_with_no_grid_may_run_on_to_a_second_line():
    rows = ["Day|Task|Hours", "Monday|paint the fence and|4", "|mend the gate", "Friday|rest|2"]
    assert rows_of(written(rows, (40, 300, 800))) == [
        "Day|Task|Hours",
        "Monday|paint the fence and mend the gate|4",
        "Friday|rest|2",
    ]


@pytest.mark.parametrize(
    ("above", "below"),
    [("paint the old fence", "Mend the gate|"), ("paint", "mend the gate|"), (None, "mend it|3")],
)
def test_a_new_entry_under_an_empty_cell_keeps_its_row(above, below):
    first = f"Monday|{above or 'paint the old fence'}|4"
    rows = ["Day|Task|Hours", first, f"|{below}", "Friday|rest|2", "Sunday|read|5"]
    assert rows_of(written(rows, (40, 300, 800))) == rows


def test_a_paragraph_beside_a_list_is_no_table():
    prose = ["Ships brought silk and tea", "from the east and took", "silver back with them."]
    dates = ["1600", "1757", "1858"]
    rows = list(map("|".join, zip(prose, dates, strict=True)))
    assert rows_of(written(rows, (40, 800))) == prose + dates


def test_long_entries_in_small_letters_are_no_paragraph():
    rows = ["paint the old fence|40", "mend the garden gate|25", "cut all the grass|15"]
    assert rows_of(written(rows, (40, 800))) == rows


def test_a_drawn_row_stays_a_row():
    rows = ["Day|Task|Hours", "Monday|paint the fence and|4", "|mend the gate|", "Friday|rest|2"]
    grid = ((20, 280, 780, 950), range(60, 301, 60))
    assert rows_of(written(rows, (40, 300, 800), grid)) == rows


@pytest.mark.parametrize(
    ("rows", "ys"),
    [
        (["|Name|Marks", "2.|Anna|82", "3.|Peter|67", "4.|Mary|90"], (60, 301)),
        (["|Maths|Music", "Christopher|72|82", "Jo|85|67", "Elizabeth|34|90"], (120, 301)),
        (["Item|Price", "rice|240", "sugar|350", "Total|590"], (60, 241)),
        (["Item|Price", "rice|240", "sugar|350", "|590"], (60, 241)),
    ],
)
def test_entries_just_outside_a_grid_belong_to_its_table(rows, ys):
    columns = (60, 300, 560)[-len(rows[0].split("|")) :]
    if rows[1].startswith("2."):
        columns = (220, *columns[1:])
    assert rows_of(written(rows, columns, ((280, 540, 760), range(*ys, 60)))) == rows


def test_a_caption_and_a_note_beside_a_grid_stay_outside():
    rows = ["Marks for the first term", "Anna|82", "Peter|67", "Mary|90", "Well done"]
    page = written(rows, (60, 300), ((40, 280, 460), range(120, 301, 60)))
    for number, text in enumerate(
        ["these were written down by the", "teacher on the last day of it"]
    ):
        print_text(page, text, 500, 160 + 60 * number)
    ((table,),) = (read.tables for read in READER.read(page).pages)
    assert ["|".join(cell.text for cell in row) for row in table.rows] == rows[1:4]


def wobbly_line(page, left, right, y, seed):
    path = np.linspace((left, y), (right, y), 6) + np.random.default_rng(seed).normal(
        0, 1.3, (6, 2)
    )
    cv2.polylines(page, [path.astype(np.int32)], False, 30, 2, cv2.LINE_AA)


def test_the_blanks_of_an_exercise_part_no_columns():
    halves = [("The sun rises in the", "every day"), ("A cat has four", "and a tail")]
    halves.append(("We drink our", "from a glass"))
    page = paper(400, 900)
    for number, (start, end) in enumerate(halves):
        x = print_text(page, start, 40, y := 90 + 70 * number)
        wobbly_line(page, x + 15, x + 185, y + 2, number)
        print_text(page, end, x + 200, y)
    assert rows_of(page) == [" ".join(pair) for pair in halves]


PRICES = [("Tea", "4.20"), ("Coffee", "2.50"), ("Orange juice", "3.00"), ("Cake", "4.75")]


@pytest.mark.parametrize("seed", range(3))
def test_a_line_that_leads_to_a_price_leaves_no_dashes(seed):
    page = paper(400, 800)
    for number, (item, price) in enumerate(PRICES):
        x = print_text(page, item, 40, y := 90 + 70 * number)
        wobbly_line(page, x + 25, 570, y - 9, 4 * seed + number)
        print_text(page, price, 600, y)
    assert rows_of(page) == ["|".join(pair) for pair in PRICES]


@pytest.mark.parametrize(("shade", "thickness"), [(90, 1), (150, 2)])
def test_a_decimal_point_on_a_rule_stays(shade, thickness):
    page, rules = paper(400, 600), paper(400, 600)
    for number, (item, price) in enumerate(PRICES):
        y, (whole, cents) = 90 + 70 * number, price.split(".")
        x = print_text(page, f"{item} {whole}", 40, y)
        cv2.circle(page, (x + 6, y + 1), 2, 20, -1, cv2.LINE_AA)
        print_text(page, cents, x + 13, y)
        rules[y + 1 : y + 1 + thickness] = shade
    ruled = cv2.GaussianBlur(cv2.multiply(page, rules, scale=1 / 255), (0, 0), 0.7)
    assert [row[-4:] for row in rows_of(ruled)] == [price for _, price in PRICES]


def test_a_full_stop_on_a_rule_stays():
    page, items = paper(400, 600), [f"Buy {item}" for item, _ in PRICES]
    for number, item in enumerate(items):
        page[(y := 90 + 70 * number) + 3] = 170
        cv2.circle(page, (print_text(page, item, 40, y) + 9, y + 3), 1, 20, -1, cv2.LINE_AA)
    assert [row[-1] for row in rows_of(page)] == ["."] * len(items)


def test_a_dotted_line_under_the_writing_puts_no_points_into_its_numbers():
    page = paper(400, 700)
    rows = ["Tea 420 cups", "Coffee 250 mugs", "Cake 475 tins", "Juice 300 jars"]
    for number, row in enumerate(rows):
        y = 90 + 70 * number
        for x in range(30, 660, 9):
            page[y : y + 2, x : x + 2] = 60
        print_text(page, row, 60, y, 1.1)
    assert re.findall(r"\d[\d.,]*", " ".join(rows_of(page))) == ["420", "250", "475", "300"]
