import cv2
import numpy as np
import pytest

import htr
from htr.document import Box
from htr.layout.fractions.finding import find_stacks
from htr.pixels.components import Components
from htr.text.fractions import is_fraction, with_brackets
from tests.layout.drawing import hanging_word, overlap, paper, rule, write

RECIPE = (("3", "4", "cup of milk"), ("2", "5", "pound of flour"), ("7", "12", "pint of water"))


def figures(page, text, middle, baseline):
    (width, _), _ = cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, 1, 1)
    cv2.putText(page, text, (middle - width // 2, baseline), 0, 1, 20, 1, cv2.LINE_AA)
    return width


def fraction(page, above, below, x, y, lift=9):
    """With the left end of its bar at (x, y). Returns its box."""
    layer = paper(*page.shape)
    width = 20 * max(len(above), len(below)) + 12
    figures(layer, above, x + width // 2, y - lift)
    figures(layer, below, x + width // 2, y + 29)
    cv2.line(layer, (x, y), (x + width, y), 20, 2, cv2.LINE_AA)
    np.minimum(page, layer, out=page)
    return Box(*cv2.boundingRect((layer < 160).view(np.uint8)))


def recipe(lift=9):
    page, boxes = paper(400, 520), []
    for row, (above, below, words) in enumerate(RECIPE):
        y = 80 + 110 * row
        boxes.append(box := fraction(page, above, below, 50, y, lift))
        write(page, words, box.x + box.w + 24, y + 7)
    return page, boxes


def first_words(image):
    (page,) = htr.Reader().read(image).pages
    assert not page.unread
    return [line.words[0] for line in page.lines]


def stacks_on(page):
    ink = Components.of((page < 160).view(np.uint8))
    return find_stacks(ink, 255 - page, 22)


def test_a_fraction_is_one_word_of_its_line_with_the_box_of_all_its_parts():
    page, boxes = recipe()
    words = first_words(page)
    assert [word.text for word in words] == ["3/4", "2/5", "7/12"]
    assert all(overlap(word.box, box) > 0.75 for word, box in zip(words, boxes, strict=True))


def test_the_words_after_a_fraction_keep_their_own_boxes():
    page = paper(300, 620)
    write(page, "we then add some of the", 40, 60)
    write(page, "take", 40, 160)
    fraction(page, "15", "16", 130, 153)
    boxes = [write(page, word, x, 160) for word, x in (("pound", 215), ("more", 340))]
    write(page, "and then stir it all well", 40, 260)
    line = htr.Reader().read(page).pages[0].lines[1]
    assert [word.text for word in line.words][1] == "15/16"
    assert all(overlap(w.box, box) > 0.8 for w, box in zip(line.words[2:], boxes, strict=True))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda page: np.rot90(page, 2),
        lambda page: np.rot90(page),
        lambda page: cv2.resize(page, None, fx=3, fy=3),
        lambda page: rule(page, 55, 170),  # the rules pass through the bars
    ],
    ids=["upside down", "on its side", "large", "ruled"],
)
def test_fractions_are_read_on_a_spoiled_page(spoil):
    assert [word.text for word in first_words(spoil(recipe()[0]))] == ["3/4", "2/5", "7/12"]


def test_a_numerator_may_touch_the_bar():
    page = paper(140, 300)
    fraction(page, "7", "12", 30, 60, lift=0)
    write(page, "of milk", 110, 67)
    (stack,) = stacks_on(page)
    assert cv2.boundingRect(stack.above)[3] > 15 > cv2.boundingRect(stack.bar)[3]


def test_a_crop_of_one_fraction_is_no_single_character():
    page = paper(90, 70)
    fraction(page, "3", "8", 18, 45)
    assert htr.Reader().read(page).text == "3/8"


def test_a_sum_of_fractions_stays_on_one_line():
    page = paper(360, 420)
    for y in (80, 190, 300):
        for place, parts in enumerate((("2", "7"), ("3", "7"), ("5", "7"))):
            fraction(page, *parts, 50 + 110 * place, y)
        figures(page, "+", 121, y + 9)
        figures(page, "=", 231, y + 9)
    assert htr.Reader().read(page).text.replace(" ", "").split() == 3 * ["2/7+3/7=5/7"]


def test_the_line_under_a_sum_makes_no_fraction():
    page = paper(260, 200)
    for text, baseline in (("12", 60), ("34", 100), ("46", 140)):
        figures(page, text, 100, baseline)
    cv2.line(page, (70, 109), (130, 109), 20, 2)
    assert not stacks_on(page)
    page[:70] = 255
    assert len(stacks_on(page)) == 1


def test_a_minus_between_close_lines_makes_no_fraction():
    page = paper(160, 260)
    for text, baseline in (("12345", 50), ("67-89", 78), ("23456", 106)):
        figures(page, text, 120, baseline)
    assert not stacks_on(page)


def test_a_header_line_with_a_sign_on_it_makes_no_fraction():
    page = paper(140, 120)
    hanging_word(page, 30, 60, 1)
    cv2.line(page, (60, 60), (45, 30), 0, 2)
    page[62:66] = 255  # the letter hangs free
    assert not stacks_on(page)


def test_an_underlined_word_over_another_stays_two_lines():
    page = paper(300, 400)
    write(page, "bread", 100, 100)
    cv2.line(page, (90, 108), (205, 108), 20, 2)
    write(page, "butter", 100, 138)
    assert len(stacks_on(page)) == 1
    assert "/" not in htr.Reader().read(page).text


@pytest.mark.parametrize("text", ["3/4", "12 / 100", "x/2", "a/b", "a+b/c", "dy/dx", "१/२"])
def test_what_counts_as_a_fraction(text):
    assert is_fraction(text)


@pytest.mark.parametrize("text", ["34", "3/", "and/or", "le/te", "+34/46", "9/ट", "1/word"])
def test_what_does_not(text):
    assert not is_fraction(text)


@pytest.mark.parametrize(
    ("read", "written"),
    [
        ("1 2 / 3", "12/3"),
        ("-1/2", "-1/2"),
        ("1 + 2/3", "(1 + 2)/3"),
        ("5/x-1", "5/(x-1)"),
        ("2x3/4", "(2x3)/4"),
        ("(1+2)/3", "(1+2)/3"),
        ("(1+2)(3+4)/5", "((1+2)(3+4))/5"),
    ],
)
def test_a_part_with_several_terms_gets_brackets(read, written):
    assert with_brackets(read) == written


def test_random_strokes_give_only_stacks_with_ink_in_all_three_parts():
    rng, stacks = np.random.default_rng(0), []
    for _ in range(300):
        page = paper(150, 200)
        for x, y, across, down in rng.integers(
            (0, 0, -70, -30), (200, 150, 70, 30), (9, 4)
        ).tolist():
            end = (x + across, y + down // 4) if rng.random() < 0.5 else (x + across // 8, y + down)
            cv2.line(page, (x, y), end, 0, 2)
        stacks += stacks_on(page)
    assert stacks and all(part.any() for _, *parts in stacks for part in parts)
