"""Photos of several sheets, of dark ones, and of one that is no quadrilateral."""

import cv2
import numpy as np
import pytest
from PIL import Image

import htr
from htr.layout import find_layout
from htr.layout.paper.sheet import find_separate_sheets
from tests.layout.drawing import paper, print_text

NOTES = [["buy some milk", "and fresh bread"], ["call the bank", "before noon"]]
NOTES += [["water the plants", "every morning"], ["book a table", "for Friday"]]


def note(lines, ground=(245, 245, 245), pen=(20, 20, 20)):
    sheet = paper(260, 380)
    for row, text in enumerate(lines):
        print_text(sheet, text, 50, 110 + 60 * row)
    light = sheet[..., None] / 255
    return (light * ground + (1 - light) * pen).astype(np.uint8)


def photo(ground, *placed):
    """Each is a note, its corner, and the degrees by which it is turned."""
    picture = np.full((800, 1200, 3), ground, np.uint8)
    for sheet, corner, degrees in placed:
        move = cv2.getRotationMatrix2D((190, 130), degrees, 1)
        move[:, 2] += corner
        cv2.warpAffine(sheet, move, (1200, 800), picture, borderMode=cv2.BORDER_TRANSPARENT)
    return picture


def read(picture):
    return htr.Reader().read(Image.fromarray(picture)).pages[0]


@pytest.mark.parametrize("degrees", [(0, 0), (12, -12), (0, 180)])
def test_two_sheets_on_a_desk_are_read_one_after_the_other(degrees):
    placed = zip(map(note, NOTES), [(90, 270), (700, 250)], degrees, strict=False)
    page = read(photo(80, *placed))
    assert page.text.splitlines() in (NOTES[0] + NOTES[1], NOTES[1] + NOTES[0])
    assert page.lines[0].box.x < 600 or page.rotation == 180
    assert len({line.block for line in page.lines}) == 2 and not page.tables


def test_sticky_notes_on_a_white_wall_are_read_row_by_row():
    colours = [(250, 240, 110), (250, 150, 190), (130, 210, 240), (160, 230, 130)]
    corners = [(100, 70), (680, 50), (120, 450), (700, 470)]
    placed = zip(map(note, NOTES, colours), corners, (3, -4, -2, 5), strict=True)
    assert read(photo(228, *placed)).text.splitlines() == [line for one in NOTES for line in one]


def test_a_dark_card_is_read_on_a_light_desk_with_a_strong_grain():
    grain = cv2.resize(np.random.default_rng(0).normal(0, 30, (150, 10)), (1200, 800))
    desk = (205 + grain[..., None]).clip(0, 255).astype(np.uint8)
    card = note(NOTES[0], (30, 30, 30), (200, 200, 200))
    assert read(photo(desk, (card, (400, 250), 4))).text.splitlines() == NOTES[0]


def test_shaded_patches_among_other_writing_stay_in_their_place():
    shaded = [note(lines, (170, 170, 170)) for lines in NOTES]
    picture = photo(245, (shaded[0], (100, 20), 0), (shaded[1], (100, 520), 0))
    between = paper(800, 1200)
    print_text(between, "then walk the dog", 150, 410)
    picture = np.minimum(picture, between[..., None])
    assert read(picture).text.splitlines() == [*NOTES[0], "then walk the dog", *NOTES[1]]


def test_a_torn_note_on_a_desk_is_not_taken_for_one_large_letter():
    torn = cv2.ellipse(np.zeros((800, 1200), np.uint8), (590, 380), (230, 170), 0, 0, 360, 245, -1)
    sheet = photo(245, (note(NOTES[0]), (400, 250), 0))[..., 0]
    assert len(find_layout(np.where(torn, sheet, 70).astype(np.uint8)).regions) == 2


def test_one_word_is_read_on_a_bright_label_in_the_dark():
    picture = np.full((1500, 2000), 40, np.uint8)
    cv2.ellipse(picture, (900, 650), (320, 120), 6, 0, 360, 245, -1)
    cv2.line(picture, (100, 1200), (1500, 1400), 230, 25)
    print_text(picture, "morning", 830, 660)
    assert read(picture).text == "morning"


def test_a_bright_patch_on_a_blackboard_is_not_all_that_is_read():
    picture = 255 - photo(215, (note(NOTES[0], (215, 215, 215)), (200, 250), 0))
    picture[100:260, 850:1050] = 240
    assert read(picture).text.splitlines() == NOTES[0]


def test_a_large_word_is_no_dark_sheet():
    page = cv2.putText(paper(700, 1200), "NUMBER", (100, 300), cv2.FONT_HERSHEY_SIMPLEX, 3, 20, 5)
    assert find_separate_sheets(page) == []


def test_a_grey_page_on_a_white_scanner_lid_is_one_page():
    scan = np.pad(note(NOTES[0], (170, 170, 170))[..., 0].repeat(2, 0), 20, constant_values=255)
    assert find_separate_sheets(scan) == []


def test_a_blank_patch_does_not_hide_a_lone_digit_beside_it():
    page = paper(800, 1200)
    page[100:300, 800:1100] = 150
    print_text(page, "4", 300, 500, 2)
    assert read(page).text == "4"


def test_a_table_with_thick_walls_is_no_blackboard():
    page = paper(560, 680)
    for y in range(80, 481, 66):
        cv2.line(page, (80, y), (600, y), 25, 7)
    for x in (80, 200, 430, 600):
        cv2.line(page, (x, 80), (x, 476), 25, 7)
    assert not find_separate_sheets(page)
