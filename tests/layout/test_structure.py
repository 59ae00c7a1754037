import cv2
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

import htr
from benchmarks.page_images import Sample, resized, rotated
from htr.layout import find_layout
from htr.layout.page import segment_page
from htr.layout.structure.grids.ruling import Ruling, find_ruling
from htr.layout.structure.grids.walls import Grid
from htr.pixels.view import View
from tests.layout.drawing import LINES, letter_page, paper, print_text, rule, write
from tests.shared_data import SHARED, needs_shared

READER = htr.Reader(model="english", decoder="bestpath", correct=False)
CELLS = (
    ("apples", "green", "market"),
    ("brown bread", "", "baker"),
    ("milk", "fresh", "farm"),
    ("honey", "clear", "garden"),
)
COLUMNS, ROWS = (40, 320, 520, 720), (100, 160, 220, 280, 340)


def table_page(ruling):
    page = paper(450, 780)
    write(page, "what we must bring home from town today", 40, 60)
    for texts, top in zip(CELLS, ROWS, strict=False):
        for text, left in zip(texts, COLUMNS, strict=False):
            write(page, text, left + 20, top + 40)
    write(page, "and then we can all sit down to eat", 40, 400)
    drawn = {"none": slice(0), "inner": slice(1, -1), "full": slice(None)}[ruling]
    for x in COLUMNS[drawn]:
        cv2.line(page, (x, ROWS[0]), (x, ROWS[-1]), 30, 2)
    for y in ROWS[drawn]:
        cv2.line(page, (COLUMNS[0], y), (COLUMNS[-1], y), 30, 2)
    return page


def assert_like(text, truth):
    assert Levenshtein.distance(text.lower(), truth.lower()) <= len(truth) / 2, (text, truth)


def test_sums_side_by_side_are_read_one_after_the_other():
    page, sums = paper(520, 860), [("362", "+ 35", "397"), ("480", "+ 27", "507")] * 3
    for number, rows in enumerate(sums):
        x, y = 70 + 270 * (number % 3), 60 + 240 * (number // 3)
        for text, down in zip(rows, (0, 48, 112), strict=True):
            print_text(page, text, x + 28 * (text[0] != "+"), y + down)
        cv2.line(page, (x - 5, y + 68), (x + 110, y + 68), 20, 2)
    (read,) = htr.Reader().read(page).pages
    assert not read.tables
    assert [line.text[-2:] for line in read.lines] == [text[-2:] for rows in sums for text in rows]


def test_sums_that_are_still_to_be_worked_out_are_read_in_turn():
    page = paper(460, 760)
    sums = [("438", "+ 72"), ("537", "+ 88"), ("826", "+ 94"), ("451", "+ 34")]
    for place, rows in enumerate(sums):
        x, y = 80 + 400 * (place % 2), 70 + 150 * (place // 2)
        for row, text in enumerate(rows):
            print_text(page, text, x + 20 * (row == 0), y + 60 * row)
    (read,) = htr.Reader().read(page).pages
    assert [line.text[-2:] for line in read.lines] == [text[-2:] for rows in sums for text in rows]


def test_numbered_sums_side_by_side_are_read_in_turn():
    page = paper(320, 900)
    for place in range(6):
        text = f"{place + 2}) {20 + place} + 34 = {54 + place}"
        print_text(page, text, 50 + 480 * (place // 3), 70 + 70 * (place % 3))
    (read,) = htr.Reader().read(page).pages
    assert [line.text[0] for line in read.lines] == list("234567")


@pytest.mark.parametrize(("numbers", "tables"), [("234567", 0), ("246357", 1)])
def test_lists_side_by_side_are_read_in_turn_unless_they_count_across(numbers, tables):
    page, items = paper(420, 760), ["apples", "bread", "honey", "sugar", "butter", "coffee"]
    for place, (number, item) in enumerate(zip(numbers, items, strict=True)):
        print_text(page, f"{number}. {item}", 50 + 400 * (place // 3), 70 + 60 * (place % 3))
    print_text(page, "and then we can all sit down to eat", 50, 370)
    (read,) = htr.Reader().read(page).pages
    assert len(read.tables) == tables
    assert [word.text[0] for line in read.lines[:-1] for word in line.words[::2]] == list("234567")
    assert [line.block for line in read.lines] == (
        [0, 0, 0, 1] if tables else [0, 0, 0, 1, 1, 1, 2]
    )


def test_stems_between_the_rules_of_a_copybook_are_no_table():
    page = paper(400, 640)
    for row in range(4):
        print_text(page, "fill the little hall with milk", 40, 90 + 80 * row, 1.6)
    ruled = rule(page, 16, 140)
    assert not segment_page(ruled).ruling.tables
    assert len(find_layout(ruled).regions) == 4


def test_uprights_that_the_line_finder_takes_for_writing_are_no_walls():
    page = table_page("full")
    writing = np.zeros(page.shape, np.float32)
    assert len(find_ruling(page, View.whole(page), writing).tables) == 1
    for x in COLUMNS:
        writing[:, x - 4 : x + 5] = 1
    assert not find_ruling(page, View.whole(page), writing).tables


def blocks(page):
    return [region.block for region in find_layout(page).regions]


@pytest.mark.parametrize("ruling", ["none", "inner", "full"])
@pytest.mark.parametrize(("degrees", "zoom"), [(0, 1), (-6, 1.8), (90, 1)])
def test_a_table_between_two_lines(ruling, degrees, zoom):
    picture = resized(rotated(Sample(table_page(ruling), ""), degrees), zoom).grey
    (page,) = READER.read(picture).pages
    (table,) = page.tables
    for row, truths, line in zip(table.rows, CELLS, page.lines[1:-1], strict=True):
        assert line.text == "\t".join(cell.text for cell in row)
        for cell, truth in zip(row, truths, strict=True):
            assert_like(cell.text, truth)
        for cell, word in ((row[0], line.words[0]), (row[-1], line.words[-1])):
            both = htr.Box.around([cell.box, word.box])
            assert both.w * both.h < 1.1 * cell.box.w * cell.box.h
    assert [line.block for line in page.lines] == [0, 1, 1, 1, 1, 2]
    assert not page.unread


@pytest.mark.parametrize("on_notebook_paper", [False, True])
def test_a_dash_by_itself_fills_its_cell_and_a_rule_does_not(on_notebook_paper):
    def middle_cells(page):
        (table,) = READER.read(rule(page, 60, 150) if on_notebook_paper else page).pages[0].tables
        return [row[1].text for row in table.rows]

    page = table_page("none")
    assert middle_cells(page)[1] == ""
    cv2.line(page, (365, 192), (390, 192), 20, 2)
    assert middle_cells(page)[1] == "-"


def test_a_stored_analysis_gives_its_table_to_another_decoder():
    analysis = READER.analyse(table_page("full"))
    (table,) = READER.with_options(decoder="beam").transcribe(analysis).pages[0].tables
    assert [len(row) for row in table.rows] == [3, 3, 3, 3]


def test_a_ruled_cell_may_hold_two_lines_or_span_two_columns():
    page = paper(380, 640)
    for y in (30, 100, 240, 310):
        cv2.line(page, (30, y), (600, y), 30, 2)
    for x, top in ((30, 30), (300, 100), (600, 30)):
        cv2.line(page, (x, top), (x, 310), 30, 2)
    write(page, "a heading over both", 170, 75)
    for text, x, y in (("brown bread", 50, 150), ("and butter", 50, 210), ("baker", 320, 150)):
        write(page, text, x, y)
    write(page, "milk", 50, 285)
    write(page, "farm", 320, 285)
    cells = [region.cell for region in find_layout(page).regions]
    assert cells == [(0, 0), (1, 0), (1, 0), (1, 1), (2, 0), (2, 1)]


@pytest.mark.parametrize(("gutter", "ruled"), [(110, False), (36, True)])
def test_two_columns_of_prose_are_no_table(gutter, ruled):
    page = paper(330, 1150)
    left = [write(page, text, 30, 60 + 56 * row) for row, text in enumerate(LINES[:4])]
    edge = max(box.x + box.w for box in left)
    for row, text in enumerate(LINES[3::-1]):
        write(page, text, edge + gutter, 60 + 56 * row)
    if ruled:
        cv2.line(page, (edge + gutter // 2, 20), (edge + gutter // 2, 270), 30, 2)
    layout = find_layout(page)
    assert not layout.tables
    assert [(r.block, r.box.x > edge) for r in layout.regions] == [(0, False)] * 4 + [(1, True)] * 4


def test_a_numbered_list_and_squared_paper_are_no_tables():
    listed = paper(330, 700)
    for row, text in enumerate(LINES[:4]):
        write(listed, f"{row + 2}", 30, 60 + 56 * row)
        write(listed, text, 130, 60 + 56 * row)
    for page in (listed, rule(letter_page()[0], 45, 120, squared=True)):
        layout = find_layout(page)
        assert layout.regions and not layout.tables


@pytest.mark.parametrize(
    ("second", "starts"), [("blank line", 5), ("indent", 4), ("short line", 5), ("none", 8)]
)
def test_paragraphs(second, starts):
    texts = [*LINES[:4], *([LINES[4]] if starts == 5 else []), *LINES[:4]]
    page = paper(680, 640)
    for row, text in enumerate(texts):
        drop = 56 * (second == "blank line" and row >= starts)
        write(page, text, 40 + 60 * (second == "indent" and row == starts), 60 + 56 * row + drop)
    assert blocks(page) == [0] * starts + [1] * (len(texts) - starts)


@pytest.mark.parametrize(("side", "count"), [(22, 4), (34, 9)])
def test_tick_boxes_are_read_and_left_out_of_the_text(side, count):
    page, ticks = paper(60 * count + 90, 640), [row % 3 == 1 for row in range(count)]
    write(page, "things to do", 30, 45)
    for row, ticked in enumerate(ticks):
        y = 110 + 60 * row
        cv2.rectangle(page, (30, y - side), (30 + side, y), 20, 2)
        if ticked:
            tick = np.array(
                [(35, y - side // 2), (30 + side // 2, y - 5), (36 + side, y - side - 6)]
            )
            cv2.polylines(page, [tick], False, 20, 2)
        write(page, LINES[row % 4], 55 + side, y - 3)
    title, *items = READER.read(page).pages[0].lines
    assert title.checked is None and [line.checked for line in items] == ticks
    assert all(line.box.x > 45 + side and line.block == 1 for line in items)


@pytest.mark.parametrize("kind", ["round", "filled", "on a rule"])
def test_tick_boxes_without_four_clean_corners(kind):
    page, ticks = paper(400, 640), [False, True, False, False, True]
    for row, ticked in enumerate(ticks):
        y = 70 + 65 * row
        if kind == "round":
            cv2.circle(page, (44, y - 14), 14, 20, 2, cv2.LINE_AA)
        else:
            cv2.rectangle(page, (30, y - 28), (58, y), 20, -1 if ticked and kind == "filled" else 2)
        if kind == "on a rule":
            page[y] = np.minimum(page[y], 150)
        if ticked:
            cv2.polylines(page, [np.array([(36, y - 15), (43, y - 7), (60, y - 32)])], False, 20, 2)
        write(page, LINES[row % 4], 85, y - 4)
    lines = READER.read(page).pages[0].lines
    assert [line.checked for line in lines] == ticks
    assert all(line.box.x > 70 for line in lines)


@pytest.mark.parametrize("heads", [("Q ", "A "), ("0 ",), ("d",), ("o",), ("8 ", "B ")])
def test_plump_letters_at_the_heads_of_lines_are_no_tick_boxes(heads):
    page = paper(450, 760)
    for row in range(6):
        text = heads[row % len(heads)] + LINES[row % 4]
        cv2.putText(page, text, (30, 60 + 65 * row), cv2.FONT_HERSHEY_SIMPLEX, 1.1, 20, 2)
    assert [region.checked for region in find_layout(page).regions] == [None] * 6


def test_a_round_capital_is_no_tick_box():
    page = paper(330, 640)
    for row, letter in enumerate("ODOD"):
        cv2.putText(page, letter, (30, 60 + 60 * row), cv2.FONT_HERSHEY_SIMPLEX, 1.2, 20, 2)
        write(page, LINES[row], 80, 60 + 60 * row)
    assert [region.checked for region in find_layout(page).regions] == [None] * 4


def comb(text, side, gap=0, teeth=None):
    """With `teeth`, the boxes are open at the top, with sides of that share of the height."""
    page = paper(side + 30, (side + gap) * (len(text) + 2) + 30)
    for place, letter in enumerate(text + "  "):
        x = 15 + place * (side + gap)
        top, foot = 15 + round(side * (1 - (teeth or 1))), 15 + side
        walls = np.array([(x, top), (x, foot), (x + side, foot), (x + side, top)])
        cv2.polylines(page, [walls], teeth is None, 70, 1)
        corner = (x + side // 4, 15 + 3 * side // 4)
        cv2.putText(page, letter, corner, cv2.FONT_HERSHEY_SIMPLEX, side / 45, 20, 2, cv2.LINE_AA)
    return page


@pytest.mark.parametrize("layout", ["auto", "line"])
@pytest.mark.parametrize(
    ("side", "gap", "teeth"),
    [(36, 0, None), (70, 0, None), (44, 8, None), (44, 0, 1), (56, 0, 0.3)],
)
def test_boxed_characters_in_a_crop_make_words(side, gap, teeth, layout):
    crop = comb("MARY BAKER", side, gap, teeth)
    (line,) = READER.with_options(layout=layout).read(crop).pages[0].lines
    first, second = line.words
    assert_like(line.text, "MARY BAKER")
    assert first.box.x + first.box.w < 15 + 4 * (side + gap) < second.box.x - side


@pytest.mark.parametrize("teeth", [None, 1, 0.3])
def test_boxed_characters_on_a_page(teeth):
    texts = ("MARY BAKER", "GREEN PARK", "2483 57394")
    page = np.pad(np.vstack([comb(text, 44, 0, teeth) for text in texts]), 70, constant_values=255)
    write(page, "please write your name below", 80, 55)
    (read,) = READER.read(rotated(Sample(page, ""), 3).grey).pages
    for line, text in zip(read.lines[1:], texts, strict=True):
        assert_like(line.text, text)
        assert len(line.words) == 2
    assert not read.tables


def test_joined_letters_on_an_underline_are_no_comb():
    page, _ = letter_page()
    box = write(page, "minimum unimmune", 50, 360)
    cv2.line(page, (box.x, 361), (box.x + box.w, 361), 20, 1)
    assert not any(region.boxed for region in find_layout(page).regions)


def test_squared_paper_of_which_only_some_lines_are_seen_is_no_table(monkeypatch):
    page, boxes = letter_page()
    page = rule(page, 28, 150, squared=True)
    corners = np.stack(np.meshgrid([30, 142, 254, 366, 590], 25 + 84 * np.arange(4)), axis=-1)
    seen = Ruling([Grid(corners.astype(float), np.ones((7, 9), bool))])
    monkeypatch.setattr("htr.layout.page.find_ruling", lambda *_: seen)
    layout = find_layout(page)
    assert not layout.tables and len(layout.regions) == len(boxes)


@pytest.mark.parametrize(("columns", "tables"), [(3, 1), (2, 0)])
def test_two_rows_make_a_table_if_they_have_six_cells(columns, tables):
    page, rows = paper(300, 780), (("name", "city", "age"), ("robert", "london", "42"))
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts[:columns]):
            print_text(page, text, 50 + 260 * column, 110 + 60 * row)
    (read,) = htr.Reader().read(page).pages
    cells = [tuple(tuple(cell.text for cell in row) for row in t.rows) for t in read.tables]
    assert cells == [rows] * tables


def test_a_register_with_narrow_columns_keeps_them_apart():
    page, rows = paper(560, 700), ["PPAP", "PAPP", "PPPP", "APPA", "PPPP", "PAAP", "PPPA", "APPP"]
    for row, marks in enumerate(rows):
        print_text(page, "Martha", 30, y := 60 + 60 * row)
        for column, mark in enumerate(marks):
            print_text(page, mark, 260 + 56 * column, y)
    assert htr.Reader().read(page).text.split("\n") == ["\t".join(["Martha", *r]) for r in rows]


def test_rows_of_one_letter_that_a_child_practised_are_no_pattern():
    page = paper(400, 500)
    for row, letter in enumerate("ABER"):
        print_text(page, " ".join(letter * 8), 40, 70 + 80 * row)
    (result,) = htr.Reader().read(page).pages
    rows = ["".join(line.text.split()) for line in result.lines]
    assert [(max(row, key=row.count), len(row)) for row in rows] == [(c, 8) for c in "ABER"]
    assert not result.unread


@needs_shared
def test_a_few_lines_of_widely_spaced_prose_are_no_table():
    (page,) = READER.read(SHARED.parent / "situations" / "4" / "checkboxes.control.png").pages
    assert len(page.lines) == 5 and not page.tables and "\t" not in page.text
