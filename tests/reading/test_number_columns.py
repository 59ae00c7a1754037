import cv2
import pytest

import htr
from tests.layout.drawing import paper, write

ITEMS = ("apples", "bread", "milk", "honey", "butter")


def put(page, text, x, y):
    """A | is written as a bare stroke, as most people write a 1."""
    if text == "|":
        cv2.line(page, (x + 10, y), (x + 12, y - 24), 20, 2, cv2.LINE_AA)
    else:
        cv2.putText(page, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 1, 20, 1, cv2.LINE_AA)


def second_column(texts, ruled=False):
    page = paper(400, 520)
    for row, (item, text) in enumerate(zip(ITEMS, texts, strict=True)):
        write(page, item, 45, 70 + 70 * row)
        put(page, text, 335, 70 + 70 * row)
    for x in (30, 300, 490) * ruled:
        cv2.line(page, (x, 25), (x, 375), 30, 2)
    for y in range(25, 376 * ruled, 70):
        cv2.line(page, (30, y), (490, y), 30, 2)
    ((table,),) = (page.tables for page in htr.Reader().read(page).pages)
    return [row[1].text for row in table.rows]


@pytest.mark.parametrize("ruled", [False, True])
def test_a_stroke_in_a_column_of_numbers_is_a_one(ruled):
    assert second_column(["No", "|", "24", "|", "3"], ruled) == ["No", "1", "24", "1", "3"]


def test_words_and_units_among_numbers_stay():
    texts = ["12", "500g", "none", "36", "7"]
    assert second_column(texts) == texts


def test_a_stroke_in_a_column_of_words_is_a_letter():
    assert second_column(["who", "we", "|", "they", "you"])[2] == "I"


def first_words(heads, rests):
    page = paper(400, 520)
    for row, (head, rest) in enumerate(zip(heads, rests, strict=True)):
        put(page, head, 40, 70 + 70 * row)
        write(page, rest, 85, 70 + 70 * row)
    return [line.words[0].text for line in htr.Reader().read(page).pages[0].lines]


def test_a_stroke_among_the_quantities_of_a_list_is_a_one():
    assert first_words("2|6|3", ITEMS) == list("21613")


def test_a_list_may_have_one_of_each():
    assert first_words("|||||", ITEMS) == list("11111")


def test_sentences_may_all_begin_with_i():
    rests = ("went home", "think so too", "have a dog", "was late", "know that")
    assert "1" not in first_words("|||||", rests)


def test_no_stroke_of_a_column_of_ones_is_lost():
    page = paper(400, 520)
    for row, item in enumerate(ITEMS):
        write(page, item, 45, 70 + 70 * row)
        put(page, "|", 335, 70 + 70 * row)
    assert sum(word.box.x > 300 for word in htr.Reader().read(page).words) == len(ITEMS)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("3/83/949", "31831949"),
        ("83352/96", "83352196"),
        ("40/0", "4010"),
        ("24/05/2020", "24/05/2020"),
    ],
)
def test_a_slanted_stroke_amid_boxed_digits_is_a_one_unless_they_make_a_date(written, read):
    page = paper(360, 640)
    write(page, "your number goes here", 40, 70)
    for place, character in enumerate(written):
        x = 40 + 50 * place
        cv2.rectangle(page, (x, 150), (x + 50, 210), 30, 2)
        if character == "/":
            cv2.line(page, (x + 17, 192), (x + 33, 168), 20, 2, cv2.LINE_AA)
        else:
            put(page, character, x + 15, 191)
    assert htr.Reader().read(page).pages[0].lines[-1].text == read


def test_a_stroke_among_the_quantities_that_end_a_list_s_lines_is_a_one():
    page = paper(400, 520)
    for row, (item, quantity) in enumerate(zip(ITEMS, "|2||6", strict=True)):
        x, _, width, _ = write(page, item, 45, 70 + 70 * row)
        put(page, quantity, x + width + 18, 70 + 70 * row)
    assert [line.words[-1].text for line in htr.Reader().read(page).pages[0].lines] == list("12116")


def test_dashes_say_nothing_against_a_column_of_numbers():
    assert second_column(["Paid", "-", "|", "-", "|"], ruled=True) == ["Paid", "-", "1", "-", "1"]


def test_a_tall_stroke_on_a_page_is_no_comma():
    page = paper(500, 520)
    for row, item in enumerate(ITEMS):
        write(page, item, 45, 70 + 70 * row)
    cv2.line(page, (300, 435), (308, 412), 20, 2, cv2.LINE_AA)
    line = htr.Reader().analyse(page).pages[0].regions[-1]
    assert line.scores.frames.log_likelihood(",") < -20
