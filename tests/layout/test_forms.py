import cv2
import numpy as np
import pytest

import htr
from htr.layout import find_layout
from htr.layout.region import Region
from htr.layout.rings import without_rings
from htr.pixels.view import View
from htr.text.scoring import Score
from htr.training.synthesis.latin.forms import printed
from tests.layout.drawing import LINES, hanging_word, overlap, paper, print_text, write

PROMPTS = ("NAME:", "Street:", "Town:", "SURNAME:")
ANSWERS = ("mary baker", "green lane", "london", "brown")


def form(framed):
    page, boxes = paper(400, 700), []
    for row, (prompt, answer) in enumerate(zip(PROMPTS, ANSWERS, strict=True)):
        y, ink = 70 + 85 * row, printed(prompt, 22, np.random.default_rng(row))
        right = 30 + ink.shape[1]
        page[y - len(ink) : y, 30:right] = 255 - 235 * ink
        boxes.append(write(page, answer, right + 45, y))
        if framed:
            cv2.rectangle(page, (right + 25, y - 42), (660, y + 22), 40, 2)
    return page, boxes


@pytest.mark.parametrize("options", [{}, {"model": "english"}])
@pytest.mark.parametrize("framed", [False, True])
def test_a_page_keeps_its_printed_prompts(options, framed):
    picture, boxes = form(framed)
    (page,) = htr.Reader(**options).read(picture).pages
    assert page.rotation == 0 and not page.unread
    for line, prompt, box in zip(page.lines, PROMPTS, boxes, strict=True):
        first, *rest = line.words
        score = Score()
        score.add(prompt.lower(), first.text.lower())
        assert score.character_edits <= 1
        assert overlap(htr.Box.around(word.box for word in rest), box) > 0.8


@pytest.mark.parametrize("shape", ["ring", "frame"])
def test_what_is_drawn_around_a_word_is_taken_off(shape):
    page, reader = paper(330, 700), htr.Reader(model="english")
    for y in (60, 270):
        write(page, LINES[0], 30, y, 1.3)
    write(page, "back", 30, 165, 1.3)
    x, y, w, h = word = write(page, "home", 170, 165, 1.3)
    write(page, "again", 320, 165, 1.3)
    if shape == "ring":
        cv2.ellipse(page, (x + w // 2, y + h // 2), (w // 2 + 14, 25), 0, 0, 360, 20, 2)
    else:
        cv2.rectangle(page, (x - 12, y - 12), (x + w + 12, y + h + 12), 20, 2)
    (read,) = reader.read(page).pages
    _, marked, _ = read.lines[1].words
    assert marked.text.isalpha() and overlap(marked.box, word) > 0.85 and not read.unread


def test_ringed_numbers_are_kept_and_are_no_tick_boxes():
    page, digits = paper(380, 640), []
    for row, text in enumerate(LINES[:4]):
        y = 70 + 75 * row
        digits.append(write(page, str(row + 2), 40, y))
        cv2.circle(page, (50, y - 10), 23, 20, 2, cv2.LINE_AA)
        write(page, text, 100, y)
    for region, digit in zip(find_layout(page).regions, digits, strict=True):
        assert region.checked is None and abs(region.box.x - digit.x) < 4


def test_an_underline_makes_no_ring_of_a_devanagari_word():
    page = paper(120, 320)
    hanging_word(page, 40, 40, 6)
    cv2.line(page, (40, 80), (280, 80), 0, 2)
    region = Region(page, (page < 128).view(np.uint8), View.whole(page).placement(page))
    assert without_rings(region, 35) is region


def test_a_box_at_the_end_of_a_line_is_a_tick_box_unless_it_holds_a_digit():
    page = paper(330, 720)
    for row, text in enumerate(LINES[:4]):
        write(page, text, 30, 65 + 70 * row)
        cv2.rectangle(page, (620, 38 + 70 * row), (654, 72 + 70 * row), 20, 2)
    cv2.polylines(page, [np.array([(626, 124), (634, 136), (656, 106)])], False, 20, 2)
    cv2.putText(page, "5", (628, 205), cv2.FONT_HERSHEY_SIMPLEX, 0.8, 20, 1)
    regions = find_layout(page).regions
    assert [r.checked for r in regions if r.box.x < 100] == [False, True, None, False]
    (digit,) = (r.box for r in regions if r.box.x + r.box.w > 620)
    assert 170 < digit.y < 205


def boxed(page, text, x, y, count=14):
    for box in range(count):
        cv2.rectangle(page, (x + 44 * box, y), (x + 44 * (box + 1), y + 50), 30, 2)
    for box, character in enumerate(text):
        print_text(page, character, x + 44 * box + 12, y + 36)


@pytest.mark.parametrize("turns", [0, 1])
def test_rows_of_boxes_that_share_their_rails_are_words_and_no_table(turns):
    page, rows = paper(400, 760), ["MARY BAKER", "GREEN LANE", "KATHMANDU"]
    print_text(page, "please write in block capitals", 50, 60)
    for row, text in enumerate(rows):
        boxed(page, text, 50, 110 + 50 * row)
    (read,) = htr.Reader().read(np.rot90(page, turns).copy()).pages
    assert not read.tables and [line.text for line in read.lines[1:]] == rows


def test_a_full_grid_of_digits_is_still_a_table():
    page = paper(400, 760)
    for row, text in enumerate(["2345678923", "4682468246"]):
        boxed(page, text, 50, 110 + 50 * row, len(text))
    assert len(find_layout(page).tables) == 1


@pytest.mark.parametrize("in_a_box", [False, True])
def test_a_prompt_shares_the_line_of_its_boxes(in_a_box):
    page, fields = paper(400, 900), [("Name", "MARY BAKER"), ("Street", "GREEN LANE")]
    for row, (prompt, text) in enumerate(fields):
        y = 80 + 120 * row
        print_text(page, prompt, 55, y + 36)
        boxed(page, text, 210, y)
        if in_a_box:
            cv2.rectangle(page, (40, y), (210, y + 50), 30, 2)
    assert htr.Reader().read(page).text.splitlines() == [" ".join(field) for field in fields]
