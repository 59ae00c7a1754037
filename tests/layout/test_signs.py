import cv2
import numpy as np
import pytest

import htr
from htr.layout import find_layout
from htr.layout.structure.signs import is_tick
from htr.text.signs import SIGNS
from tests.layout.drawing import paper, print_text, write

QUESTIONS = ("green apples", "brown bread", "fresh milk", "clear honey")
COLUMNS = (30, 300, 440, 580)


def tick(page, x, y):
    stroke = np.array([(x + 6, y - 12), (x + 13, y - 4), (x + 32, y - 32)])
    cv2.polylines(page, [stroke], False, 20, 2, cv2.LINE_AA)


def box(page, x, y, ticked):
    cv2.rectangle(page, (x, y - 26), (x + 28, y + 2), 20, 2)
    if ticked:
        tick(page, x, y)


def yes_or_no(boxes_first):
    page = paper(360, 640)
    for row, question in enumerate(QUESTIONS):
        y = 70 + 75 * row
        x = sum(write(page, question, 30, y)[::2]) + 30
        for place, answer in enumerate(("yes", "never")):
            word = write(page, answer, x + 46 * boxes_first, y)
            box(page, x if boxes_first else x + word.w + 18, y, place == row % 2)
            x += word.w + 75
    return page


def shape_of(line):
    return "".join(word.text if word.text in SIGNS else "w" for word in line.words)


@pytest.mark.parametrize(
    ("boxes_first", "shapes"), [(True, ["☑w☐w", "☐w☑w"]), (False, ["w☑w☐", "w☐w☑"])]
)
def test_several_boxes_on_a_line_stay_among_its_words(boxes_first, shapes):
    (page,) = htr.Reader().read(yes_or_no(boxes_first)).pages
    assert [shape_of(line)[-4:] for line in page.lines] == 2 * shapes
    assert all(line.checked is None for line in page.lines) and not page.unread
    signs = [word for line in page.lines for word in line.words if word.text in SIGNS]
    assert all(24 < word.box.w < 40 and word.confidence < 0.9 for word in signs)


def register(ruled, draw):
    page = paper(400, 620)
    for row, question in enumerate(QUESTIONS):
        y = 80 + 80 * row
        write(page, question, 45, y)
        for column in (1, 2):
            draw(page, COLUMNS[column] + 50, y, (row + column) % 2 == 0)
    for x in COLUMNS * ruled:
        cv2.line(page, (x, 30), (x, 350), 30, 2)
    for y in range(30, 351 * ruled, 80):
        cv2.line(page, (30, y), (580, y), 30, 2)
    return page


def marks_in(picture, **options):
    ((table,),) = (page.tables for page in htr.Reader(**options).read(picture).pages)
    return [[cell.text for cell in row[1:]] for row in table.rows]


@pytest.mark.parametrize("ruled", [False, True])
def test_boxes_fill_the_cells_of_a_table(ruled):
    assert marks_in(register(ruled, box)) == 2 * [["☐", "☑"], ["☑", "☐"]]


def test_bare_ticks_fill_the_cells_of_a_table():
    picture = register(True, lambda page, x, y, ticked: ticked and tick(page, x, y))
    assert marks_in(picture) == 2 * [["", "✓"], ["✓", ""]]


def test_signs_that_the_user_rules_out_are_listed_as_unread():
    (page,) = htr.Reader(chars="a-z").read(register(True, box)).pages
    assert not SIGNS & set(page.text) and len(page.unread) == 8


def test_one_square_among_the_words_of_a_page_is_a_letter():
    page = paper(300, 640)
    for y in (60, 240):
        write(page, "until evening brings the rain", 30, y)
    x = sum(write(page, "and then it is", 30, 150)[::2]) + 20
    box(page, x, 150, False)
    write(page, "quiet field", x + 50, 150)
    assert [region.sign for region in find_layout(page).regions] == [""] * 3


def test_a_box_on_a_line_of_its_own_is_kept():
    page = paper(300, 640)
    for y in (60, 240):
        write(page, "until evening brings the rain", 30, y)
    box(page, 200, 150, True)
    assert [region.sign for region in find_layout(page).regions] == ["", "☑", ""]


@pytest.mark.parametrize("font", [cv2.FONT_HERSHEY_SIMPLEX, cv2.FONT_HERSHEY_SCRIPT_SIMPLEX])
def test_no_letter_is_a_tick(font):
    def is_one(page):
        rows, columns = np.nonzero(page < 128)
        return is_tick(columns, rows, 22)

    for letter in "vVJjLlIr1/7y<":
        assert not is_one(cv2.putText(paper(80, 80), letter, (20, 50), font, 1.3, 20, 2)), letter
    tick(page := paper(80, 80), 20, 60)
    assert is_one(page)


def test_a_rising_word_with_the_outline_of_a_tick_is_none():
    outline = np.array([(10, 70), (30, 90), (110, 10)])
    stroke = cv2.polylines(np.zeros((100, 120), np.uint8), [outline], False, 1, 2)
    assert is_tick(*np.nonzero(stroke)[::-1], 40)
    for step in range(8):
        cv2.circle(stroke, (38 + 9 * step, 82 - 9 * step), 5, 1, 1)
    assert not is_tick(*np.nonzero(stroke)[::-1], 40)


def test_two_short_strokes_in_a_cell_are_a_ditto_mark_and_two_tall_ones_are_eleven():
    page = paper(380, 640)
    for row, question in enumerate(QUESTIONS):
        print_text(page, question, 30, 70 + 75 * row)
    print_text(page, "London", 340, 70)
    for row, number in ((0, "45"), (1, "28"), (3, "36")):
        print_text(page, number, 560, 70 + 75 * row)
    for x, y, height in ((385, 142, 10), (385, 217, 11), (385, 292, 10), (566, 220, 22)):
        for left in (x, x + 9):
            cv2.line(page, (left + 1, y - height), (left, y), 20, 2, cv2.LINE_AA)
    (table,) = htr.Reader().read(page).pages[0].tables
    assert [[cell.text for cell in row[1:]] for row in table.rows] == [
        ["London", "45"],
        ['"', "28"],
        ['"', "11"],
        ['"', "36"],
    ]


def test_a_small_seventeen_is_no_ditto_mark():
    page = paper(380, 640)
    for row, question in enumerate(QUESTIONS):
        print_text(page, question, 30, 70 + 75 * row)
        if row != 2:
            print_text(page, "5 kg", 400, 70 + 75 * row)
    cv2.line(page, (404, 203), (404, 220), 20, 2, cv2.LINE_AA)
    cv2.polylines(page, [np.array([(412, 203), (421, 203), (416, 220)])], False, 20, 2)
    assert htr.Reader().read(page).pages[0].tables[0].rows[2][1].text == "17"


def test_a_square_zero_at_the_end_of_a_number_is_no_tick_box():
    page = paper(360, 640)
    for row, item in enumerate(("apples 48", "bread 25", "honey 37")):
        x = print_text(page, item, 45, 80 + 70 * row)
    cv2.rectangle(page, (x + 7, 199), (x + 25, 220), 20, 2)
    last = htr.Reader().read(page).pages[0].lines[-1]
    assert last.checked is None and last.box.x + last.box.w > x + 20
