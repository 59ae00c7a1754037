"""Scans and papers whose ground is not plain."""

import cv2
import numpy as np
import pytest
from PIL import Image

import htr
from htr.layout.paper.dither import without_dither
from tests.layout.drawing import LINES, letter_page, paper, print_text


def printed_page():
    page = paper(420, 640)
    for row, text in enumerate(LINES):
        print_text(page, text, 50, 80 + 60 * row)
    return page


def read_lines(page):
    return htr.Reader().read(page).text.splitlines()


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
