import cv2
import numpy as np
import pytest
from PIL import Image

import htr
from htr.images import open_grey
from tests.layout.drawing import LINES, letter_page, paper, write


def in_colour(grey, pen):
    cover = 1 - grey[..., None] / 255
    return 255 - cover * (255 - np.array(pen))


def plain_grey(colour):
    return np.array(Image.fromarray(colour).convert("L"))


@pytest.mark.parametrize("tint", [(255, 110, 170), (80, 180, 240), (110, 230, 90), (255, 160, 50)])
@pytest.mark.parametrize("zoom", [1, 4])
def test_highlighter_is_lifted_off_the_writing(tint, zoom):
    page, _ = letter_page()
    mark = cv2.line(np.full((*page.shape, 3), 255, np.uint8), (150, 128), (380, 130), tint, 24)
    clean = in_colour(page, (20, 30, 110))
    marked, clean = (
        cv2.resize(picture.astype(np.uint8), None, fx=zoom, fy=zoom)
        for picture in (clean * mark / 255, clean)
    )
    under = np.s_[118 * zoom : 140 * zoom, 150 * zoom : 380 * zoom]
    assert np.abs(open_grey(marked).astype(int) - plain_grey(clean))[under].mean() < 8


def test_a_broad_coloured_pen_is_no_highlighter():
    page = np.full((400, 900, 3), 255, np.uint8)
    for x in range(100, 800, 150):
        cv2.circle(page, (x, 200), 50, (255, 90, 150), 18, cv2.LINE_AA)
    assert (open_grey(page) == plain_grey(page)).all()


def test_a_yellow_pen_among_black_ones_stays_dark_and_coloured_rules_stay_faint():
    page, _ = letter_page()
    yellow = paper(*page.shape)
    write(yellow, "and one more line in yellow", 50, 360)
    yellow = cv2.erode(yellow, np.ones((2, 2)))
    colour = np.minimum(in_colour(page, (0, 0, 0)), in_colour(yellow, (255, 225, 0)))
    colour[20] = (255, 200, 60)
    grey = open_grey(colour.astype(np.uint8))
    assert grey[yellow < 60].mean() < 80 and grey[20].min() > 190


@pytest.mark.parametrize(
    ("edge", "core"), [((240, 130, 180), (215, 40, 110)), ((110, 130, 200), (30, 40, 130))]
)
def test_a_pen_seen_close_up_with_a_darker_core_is_no_highlighter(edge, core):
    page = np.full((200, 600, 3), 255, np.uint8)
    for x in range(100, 550, 130):
        cv2.circle(page, (x, 100), 45, edge, 14, cv2.LINE_AA)
        cv2.circle(page, (x, 100), 45, core, 2, cv2.LINE_AA)
    assert (open_grey(page) == plain_grey(page)).all()


@pytest.mark.parametrize(
    ("ground", "main_pen", "second_pen"),
    [
        ((175, 135, 95), (30, 30, 35), (240, 90, 170)),
        ((120, 185, 235), (30, 30, 35), (245, 135, 30)),
        ((250, 235, 110), (30, 30, 35), (250, 250, 250)),
        ((35, 75, 55), (245, 245, 245), (35, 60, 170)),
    ],
    ids=["pink on brown", "orange on blue", "white on yellow", "blue on a green board"],
)
def test_a_second_pen_that_is_as_grey_as_its_paper_is_read(ground, main_pen, second_pen):
    page = np.full((420, 640, 3), ground, np.uint8)
    for row, text in enumerate(LINES):
        pen = second_pen if row == 2 else main_pen
        cv2.putText(
            page, text, (50, 80 + 60 * row), cv2.FONT_HERSHEY_SIMPLEX, 1, pen, 1, cv2.LINE_AA
        )
    assert htr.Reader().read(page).text.splitlines() == list(LINES)
