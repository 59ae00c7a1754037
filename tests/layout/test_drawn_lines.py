"""Words that a brace, a loop or an arrow touches."""

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

import htr
from htr.layout.ink.drawn_lines import is_scrap_of_a_line, parted_from_drawn_lines
from htr.pixels.components import Components
from tests.layout.drawing import LINES, paper, print_text


def word_on_a_line(line_height):
    mask = np.zeros((200, 100), np.uint8)
    mask[95:105, 12:80] = mask[100 - line_height // 2 : 100 + line_height // 2, 10:12] = 1
    ink = Components.of(mask)
    is_word = ink.points[1] >= 12
    return parted_from_drawn_lines(ink, is_word, is_word, core=10)


def test_a_word_is_cut_from_a_long_line():
    ink, is_drawn = word_on_a_line(180)
    assert ink.box(~is_drawn) == (12, 95, 68, 10)
    assert ink.box(is_drawn).h == 180


def test_a_doubted_stroke_that_is_no_taller_than_a_letter_stays_with_its_word():
    ink, is_drawn = word_on_a_line(40)
    assert len(ink) == 1 and not is_drawn.any()


def test_letters_that_a_long_arrow_crosses_are_read():
    page = paper(520, 640)
    for row, text in enumerate([*LINES[:4], *LINES[:3]]):
        print_text(page, text, 50, 80 + 60 * row)
    cv2.arrowedLine(page, (150, 30), (330, 490), 20, 2, cv2.LINE_AA, tipLength=0.04)
    read = htr.Reader().read(page).text.splitlines()
    assert len(read) == 7
    assert sum(map(Levenshtein.distance, read, [*LINES[:4], *LINES[:3]])) <= 7


def test_words_beside_a_large_drawing_are_not_read_twice_as_small_writing():
    page = paper(420, 900)
    print_text(page, "the quick brown fox jumps over the lazy dog", 50, 110)
    print_text(page, "back again", 50, 170)
    cv2.ellipse(page, (400, 245), (330, 150), 0, 0, 360, 20, 3, cv2.LINE_AA)
    (read,) = htr.Reader().analyse(page).pages
    assert len(read.regions) == 2


def test_a_comma_on_a_dark_rule_is_no_scrap_of_it():
    ruled, unruled = np.zeros((2, 40, 400), np.uint8)
    ruled[20:22] = 200
    for kept in (np.s_[20:22, 50:70], np.s_[17:26, 200:204]):
        ruled[kept] = unruled[kept] = 200
    ink = Components.of((unruled > 0).view(np.uint8))
    assert ink.left[is_scrap_of_a_line(ink, ruled, unruled, core=12)].tolist() == [50]
