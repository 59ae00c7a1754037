"""Words that a brace, a loop or an arrow touches."""

import numpy as np

from htr.layout.ink.drawn_lines import parted_from_drawn_lines
from htr.pixels.components import Components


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
