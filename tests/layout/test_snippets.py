"""Small images of two or three rows, as a user cuts them out of a note or a form."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

import htr
from benchmarks.page_images import load
from htr.layout import Region, find_layout
from htr.layout.crops.bands import stroke_bands
from htr.layout.page import segment_page
from htr.orientation import Judges
from htr.orientation.between_lines import are_lines
from htr.orientation.image import Image
from htr.pixels.view import Placement
from htr.training.synthesis.latin.forms import printed
from tests.layout.drawing import LINES, paper, print_text, word, write
from tests.shared_data import SHARED, needs_shared

READER = htr.Reader()


def tight(grey):
    x, y, w, h = cv2.boundingRect((grey < 160).view(np.uint8))
    return grey[y : y + h, x : x + w]


def neat(text, pen=2):
    """Level, close and slanted a little."""
    page, font = paper(80, 400), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX
    return tight(cv2.putText(page, text, (10, 50), font, 1.2, 20, pen, cv2.LINE_AA))


def stacked(*rows, gap=10, margin=12):
    width = max(row.shape[1] for row in rows)
    rows = [np.pad(r, ((0, gap), (0, width - r.shape[1])), constant_values=255) for r in rows]
    return np.pad(np.vstack(rows)[:-gap], margin, constant_values=255)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("number", ["30598", "35", "8"])
def test_a_number_over_or_under_a_word_is_a_line_of_its_own(number, step):
    image = stacked(*[neat(number, 3), word("Hello", 1.3, 0)][::step])
    assert READER.read(image).text.splitlines() == [number, "Hello"][::step]


@pytest.mark.parametrize("options", [{}, {"lang": "hi"}])
def test_a_printed_prompt_over_its_answer_is_listed_and_not_read(options):
    prompt = (255 - 235 * printed("NUMBER", 14, np.random.default_rng(1))).astype(np.uint8)
    (page,) = htr.Reader(**options).read(stacked(prompt, word("mary baker", 1.3, 0))).pages
    (line,), (listed,) = page.lines, page.unread
    assert listed.y + listed.h <= len(prompt) + 13 <= line.box.y


@pytest.mark.parametrize("options", [{}, {"model": "english"}])
@pytest.mark.parametrize("prompt", ["SURNAME:", "Street:", "Total:"])
def test_a_printed_prompt_before_its_answer_is_read_or_listed(prompt, options):
    label = (255 - 235 * printed(prompt, 20, np.random.default_rng(1))).astype(np.uint8)
    answer, field = tight(word("summer", 1.3, 0)), paper(70, 420)
    right = 10 + label.shape[1]
    field[30:50, 10:right] = label
    field[50 - len(answer) : 50, right + 25 : right + 25 + answer.shape[1]] = answer
    (page,) = htr.Reader(**options).read(field).pages
    (line,) = page.lines
    assert line.words[-1].text == "summer"
    (box,) = [*page.unread, *(read.box for read in line.words[:-1])]
    assert box.x < 20 and right - 20 < box.x + box.w < right + 20


@pytest.mark.parametrize("digits", ["73", "97", "38"])
def test_two_digits_over_each_other_are_not_one_character(digits):
    assert READER.read(stacked(*map(neat, digits), gap=6)).text.splitlines() == list(digits)


def test_a_short_word_close_over_a_line_is_read():
    page = paper(110, 520)
    print_text(page, "then we walked home again", 20, 70)
    print_text(page, "no", 242, 49, 0.7)
    assert "no" in READER.read(page).text.split()


@pytest.mark.parametrize(("gap", "apart"), [(0, False), (6, True)])
def test_rows_that_touch_are_a_word_and_its_signs_however_clearly_they_read(gap, apart):
    inks = np.zeros((2, 60, 40), np.uint8)
    inks[0, 5:20, 10:13] = inks[1, 20 + gap : 55, 10:13] = 1
    rows = [Region(255 - 255 * ink, ink, Placement(np.eye(3), ink.shape)) for ink in inks]

    def clear(crops):
        return [1.0] * len(crops)

    assert are_lines(rows, Judges(as_character=clear, as_latin=clear)) == apart


def test_an_illegible_second_row_is_listed():
    image = stacked(word("Hello", 1.3, 0), neat("8"))
    layout = find_layout(image, legibility=lambda crops: [float(c.shape[1] > 60) for c in crops])
    assert len(layout.regions) == 1 and [box.w < 30 for box in layout.unread] == [True]


def test_two_rows_that_look_crossed_out_together_are_still_read_apart():
    def legibility(crops):
        return [np.nan if crop is image else 0.7 for crop in crops]

    image = stacked(neat("35", 3), word("Hello", 1.3, 0))
    layout = find_layout(image, legibility=legibility)
    assert len(layout.regions) == 2 and not layout.unread


def test_what_is_unread_beside_a_character_is_listed(monkeypatch):
    image, box = np.pad(neat("8", 3), 12, constant_values=255), htr.Box(0, 0, 9, 9)
    layout_of = Image.layout
    monkeypatch.setattr(Image, "layout", lambda *given: replace(layout_of(*given), unread=(box,)))
    (page,) = READER.read(image).pages
    assert (page.layout, page.text, page.unread) == ("char", "8", (box,))


def test_a_whole_line_near_the_edge_is_not_taken_for_a_cut_one():
    page = paper(200, 600)
    top = write(page, "some scene ever worn", 20, 50)
    write(page, LINES[0], 20, 106)
    write(page, LINES[1], 20, 162)
    (read,) = READER.read(page[top.y - 4 :, 28:]).pages  # the side cuts every line alike
    assert len(read.lines) == 3 and read.lines[0].text.endswith("ever worn") and not read.unread


@pytest.mark.parametrize(
    ("rim", "width", "is_cut"), [(2, 600, False), (-5, 600, True), (2, 1100, True)]
)
def test_a_line_with_paper_between_it_and_the_edge_is_doubted_only_in_a_strip(rim, width, is_cut):
    page = paper(200, width)
    top = write(page, "some", 20, 48)
    write(page, "scene ever worn", 110, 50)
    write(page, LINES[0], 20, 106)
    write(page, LINES[1], 20, 162)
    regions = find_layout(page[top.y - rim :]).regions
    assert [region.at_edge for region in regions] == [is_cut, False, False]


def test_rows_that_tails_join_are_bands_of_their_own():
    mask = np.zeros((80, 100), np.uint8)
    for top in (6, 30, 62):
        mask[top : top + 14, 10:90:10] = 1
    mask[6:44, 10:30:10] = 1
    assert stroke_bands(mask).tolist() == [[6, 20], [30, 44], [62, 76]]


@pytest.mark.parametrize("text", ["milk", "2057"])
def test_a_word_in_a_very_broad_pen_is_not_taken_for_a_picture(text):
    page = paper(200, 600)
    print_text(page, text, 20, 130, 3)
    bold = cv2.erode(page, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (12, 12)))
    assert READER.read(np.pad(tight(bold), 6, constant_values=255)).text == text


@needs_shared
def test_real_rows_are_seldom_lost_and_never_taken_for_chalk():
    rng = np.random.default_rng(0)
    words = [tight(one.grey) for one in load(SHARED, "hindi-words-test", 60) if len(one.text) > 2]
    digits = [tight(255 - one.grey) for one in load(SHARED, "mnist-digits-test", 200)]
    found = []
    for written in words:
        number = [cv2.resize(digits[n], (26, 32)) for n in rng.integers(0, 200, rng.integers(2, 7))]
        rows = np.hstack(number), cv2.resize(written, None, fx=0.7, fy=0.7)
        image = stacked(*rows[:: rng.choice([1, -1])], gap=14)
        assert segment_page(image).grey.mean() > 128
        page = READER.read(image).pages[0]
        found.append(len(page.lines) + len(page.unread) >= 2)
    assert np.mean(found) >= 0.95


@pytest.mark.parametrize("lines", ["frame", "margin and rules", "dark edge"])
def test_straight_lines_do_not_join_two_rows_into_one(lines):
    image = stacked(word("morning", 1.3, 0), word("evening", 1.3, 0), margin=24)
    height, width = image.shape
    if lines == "frame":
        cv2.rectangle(image, (6, 6), (width - 6, height - 6), 40, 2)
    elif lines == "dark edge":
        image[:, :10] = 30
    else:
        image[:, 10:12] = image[height // 2] = image[-22] = 90
    assert READER.read(image).text.splitlines() == ["morning", "evening"]


@pytest.mark.parametrize("drawn", ["frame", "ring", "margin", "margin and rule", "dark edge"])
def test_what_surrounds_one_number_is_not_read(drawn):
    image = np.pad(neat("8360"), ((18, 18), (40, 40)), constant_values=255)
    height, width = image.shape
    if drawn == "frame":
        cv2.rectangle(image, (14, 6), (width - 14, height - 6), 40, 2)
    elif drawn == "ring":
        cv2.ellipse(image, (width // 2, height // 2), (width // 2 - 9, 26), 0, 0, 360, 40, 2)
    elif drawn == "dark edge":
        image[:, :10] = 30
    else:
        cv2.line(image, (20, 0), (22, height), 60, 2)
    if "rule" in drawn:
        image[-16] = 90
    (line,) = READER.read(image).pages[0].lines
    assert line.text == "8360" and (line.box.x > 30 or "rule" in drawn)


def test_a_stem_that_fills_the_crop_is_no_margin():
    crop = np.pad(word("he", 1.3, 0), ((6, 6), (5, 0)), constant_values=255)
    crop[:, 2:4] = crop[14:16, :9] = 20
    (region,) = find_layout(crop).regions
    assert np.array_equal(region.image, crop)


def in_a_row(*parts, gap=30):
    height = max(map(len, parts))
    padded = [np.pad(p, ((height - len(p), 0), (0, gap)), constant_values=255) for p in parts]
    return np.pad(np.hstack(padded), 14, constant_values=255)


def in_pencil(grey):
    return (255 - 0.25 * (255 - grey)).astype(np.uint8)


def test_a_pale_word_among_dark_ones_is_read_in_its_place():
    first, second, third = (word(text, 1.3, 0) for text in ("come", "home", "soon"))
    assert READER.read(in_a_row(first, in_pencil(second), third)).text == "come home soon"
    assert READER.read(stacked(in_pencil(second), third, gap=16)).text == "home\nsoon"


def test_what_shows_through_a_snippet_is_not_read():
    back = in_pencil(word("the green field", 1.3, 0)[:, ::-1])
    (page,) = READER.read(stacked(back, word("come home", 1.3, 0), gap=16)).pages
    assert page.text == "come home" and not page.unread


@pytest.mark.parametrize("size", [1, 5])
@pytest.mark.parametrize(("arrange", "between"), [(stacked, "\n"), (in_a_row, " ")])
def test_small_writing_by_a_large_word_is_read(arrange, between, size):
    image = arrange(word("BREAD", 3, 0), word("two loaves", 0.7, 0), gap=30)
    image = cv2.resize(image, None, fx=size, fy=size, interpolation=cv2.INTER_CUBIC)
    assert READER.read(image).text == f"BREAD{between}two loaves"


def test_small_writing_that_cannot_be_read_is_listed():
    large = word("BREAD", 3, 0)
    (box,) = find_layout(stacked(large, word("two loaves", 0.7, 0), gap=30)).unread
    assert box.y > len(large) + 30


@pytest.mark.parametrize(("answer", "meant"), [("7", "5+2=7"), ("6", "5+2=6"), ("11", "5+2=11")])
def test_a_short_pencilled_answer_in_a_crop_is_read(answer, meant):
    pen, pencil = paper(70, 300), paper(70, 300)
    print_text(pencil, answer, print_text(pen, "5 + 2 =", 15, 48, 1.2) + 20, 48, 1.2)
    crop = np.minimum(pen, 255 - (255 - pencil) // 5)
    assert htr.Reader().read(crop).text.replace(" ", "") == meant
