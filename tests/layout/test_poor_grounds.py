"""Scans and papers whose ground is not plain."""

import re

import cv2
import numpy as np
import pytest
from PIL import Image
from rapidfuzz.distance import Levenshtein

import htr
from htr.layout.ink.tails import with_tails
from htr.layout.level import Patch
from htr.layout.paper.clutter import is_clutter
from htr.layout.paper.dither import without_dither
from htr.layout.paper.light_pen import with_light_pen_darkened
from htr.layout.paper.speckle import without_speckle
from htr.layout.region import Region
from htr.pixels.components import Components
from htr.pixels.view import Placement
from tests.layout.drawing import LINES, letter_page, paper, print_text


def printed_page():
    page = paper(420, 640)
    for row, text in enumerate(LINES):
        print_text(page, text, 50, 80 + 60 * row)
    return page


def read_lines(page):
    return htr.Reader().read(page).text.splitlines()


def edits(page):
    return Levenshtein.distance(htr.Reader().read(page).text, "\n".join(LINES))


@pytest.mark.parametrize("ground", [0.88, 0.6])
def test_a_dithered_scan_is_read(ground):
    grey = (ground * np.maximum(printed_page(), 90)).astype(np.uint8)
    assert read_lines(np.array(Image.fromarray(grey).convert("1").convert("L"))) == list(LINES)


def test_a_plain_black_and_white_scan_and_a_dot_are_not_blurred():
    dot = np.pad(np.zeros((1, 1), np.uint8), 4, constant_values=255)
    for picture in (cv2.threshold(letter_page()[0], 190, 255, cv2.THRESH_BINARY)[1], dot):
        assert without_dither(picture) is picture


@pytest.mark.parametrize("leans", [[0.47], [-0.3], [0.2, -5.0]])
def test_slanting_rules_are_not_read(leans):
    page = printed_page()
    rules = paper(*page.shape)
    for lean in leans:
        for x in range(-3000, 3000, round(55 * np.hypot(1, lean))):
            cv2.line(rules, (x, 0), (round(x - lean * len(page)), len(page)), 150, 1, cv2.LINE_AA)
    assert read_lines(cv2.multiply(page, rules, scale=1 / 255)) == list(LINES)


def test_a_small_note_is_found_on_a_wide_desk():
    page = printed_page()
    grain = cv2.resize(np.random.default_rng(5).normal(0, 20, (200, 12)), (4000, 3000))
    desk = (120 + grain).clip(0, 255).astype(np.uint8)
    desk[1200:1620, 1500:2140] = page
    assert read_lines(desk) == list(LINES)


def test_close_lines_in_a_broad_pen_are_not_taken_for_the_grain_of_the_paper():
    page = paper(420, 640)
    for row, text in enumerate(LINES):
        print_text(page, text, 50, 120 + 27 * row)
    bold = cv2.GaussianBlur(cv2.erode(page, np.ones((3, 3))), (0, 0), 1.3)
    assert edits(bold) <= 3


def test_a_grainy_photo_is_read():
    noise = np.random.default_rng(0).normal(0, 30, (420, 640))
    page = 0.8 * cv2.GaussianBlur(np.maximum(printed_page(), 90), (0, 0), 0.8) + noise
    assert edits(page.clip(0, 255).astype(np.uint8)) <= 3


def test_the_dashes_of_a_rule_do_not_make_a_full_stop_a_speck():
    page = paper(200, 640)
    end = print_text(page, LINES[0], 50, 60)
    page[57:60, end + 5 : end + 9] = 0
    for x in range(20, 620, 8):
        page[140:143, x : x + 4] = 0
    pieces, blank = Components.of((page < 160).view(np.uint8)), paper(*page.shape)
    is_dash, is_written = pieces.top >= 140, pieces.height > 10
    clutter = is_clutter(pieces, is_written, is_dash, blank, blank == 0, letter=20)
    assert clutter[is_dash].all()
    assert clutter[pieces.left == end + 5].tolist().count(False) == 1


@pytest.mark.parametrize("drop", [0, 12, 22])
def test_what_shows_through_in_the_rows_of_the_writing_is_not_read(drop):
    back = paper(420, 900)
    for row in range(len(LINES)):
        print_text(back, "some other words stand behind these", 40, 80 + 60 * row + drop)
    back = 255 - 0.28 * (255 - cv2.GaussianBlur(np.fliplr(back), (0, 0), 0.9))
    front = np.hstack([printed_page(), paper(420, 260)])
    assert read_lines((front * back / 255).astype(np.uint8)) == list(LINES)


def test_a_false_line_gives_back_the_tails_that_it_cut_off_and_keeps_its_own_word():
    def patch(top, *strokes):
        ink = np.zeros((30, 100), np.uint8)
        for stroke in strokes:
            ink[stroke] = 1
        return Patch(Region(255 - 255 * ink, ink, Placement(np.eye(3), (100, 100))), 0, top)

    line, rest = patch(0, np.s_[5:25, 10:13]), patch(20, np.s_[5:15, 10:13], np.s_[8:25, 70:90])
    boxes = [one.box for one in with_tails([line, rest], [rest])]
    assert boxes == [(10, 5, 3, 30), (70, 28, 20, 17)]


def test_a_pencilled_number_stays_on_a_sheet_that_shows_through():
    back, pencil = paper(420, 900), paper(420, 900)
    for row in range(3):
        print_text(back, "some other words stand behind these", 40, 80 + 60 * row)
    print_text(pencil, "808", 330, 320)
    pale = 255 - 0.3 * (255 - np.minimum(cv2.GaussianBlur(np.fliplr(back), (0, 0), 0.9), pencil))
    front = np.hstack([printed_page(), paper(420, 260)])
    assert read_lines((front * pale / 255).astype(np.uint8)) == [*LINES[:4], "back again 808"]


def photocopied(page, shade):
    """`shade` is how near the paper comes to turning black, from 0 to 1, in each column."""
    grain = cv2.GaussianBlur(np.random.default_rng(0).normal(0, 1, page.shape), (0, 0), 0.6)
    ink = (page.max() - page.astype(float)) / np.ptp(page)
    return np.uint8(255) * (ink + 0.2 * grain / grain.std() < 0.8 * (1 - shade))


@pytest.mark.parametrize("shade", [0.83, np.linspace(0, 1.6, 640).clip(0, 0.87)])
def test_a_photocopy_that_is_thick_with_specks_is_read(shade):
    """The largest clusters of specks stay, and may be read as marks, so only words are counted."""
    read = re.findall(r"\w+", htr.Reader().read(photocopied(printed_page(), shade)).text)
    assert len(set(re.findall(r"\w+", " ".join(LINES))) - set(read)) <= 3


def test_specks_alone_give_no_text():
    blank = paper(420, 640)
    blank[0, 0] = 0
    assert read_lines(photocopied(blank, 0.83)) == []


def test_dotted_rules_and_clean_parts_are_not_smoothed_as_speckle():
    page = printed_page()
    for row in range(84, 420, 60):
        page[row : row + 2, ::5] = 0
    assert without_speckle(page) is page
    half_speckled = photocopied(printed_page(), 0.83 * (np.arange(640) > 400))
    cleared = without_speckle(half_speckled)
    assert np.array_equal(cleared[:, :300], half_speckled[:, :300])
    assert cleared[:, 420:].mean() > 235 > 215 > half_speckled[:, 420:].mean()


def card(light_rows, ground=130):
    """The rows that are not light are in a dark pen."""
    shades = np.full((420, 640), float(ground))
    for row, text in enumerate(LINES):
        layer = paper(*shades.shape)
        print_text(layer, text, 50, 80 + 60 * row)
        shades += (255 - layer) / 235 * ((245 if row in light_rows else 25) - ground)
    return shades.astype(np.uint8)


@pytest.mark.parametrize(
    ("light_rows", "ground"), [((2,), 130), ((0, 1, 3), 110), ((0, 1, 2, 3), 150)]
)
def test_a_light_and_a_dark_pen_on_one_card_are_both_read(light_rows, ground):
    assert read_lines(card(light_rows, ground)) == list(LINES)


@pytest.mark.parametrize("light_rows", [(), range(len(LINES))])
def test_a_card_in_one_pen_is_left_as_it_is(light_rows):
    grey = card(light_rows)
    assert with_light_pen_darkened(grey) is grey


def test_the_stamp_of_a_camera_is_not_read():
    grey = card(())
    cv2.putText(grey, "06/05/2023 15:32", (420, 405), 0, 0.65, 255, 2, cv2.LINE_AA)
    assert read_lines(grey) == list(LINES)
