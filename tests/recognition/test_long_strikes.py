import cv2
import pytest

import htr
from tests.layout.drawing import LINES, overlap, paper, write

READER = htr.Reader(model="english")


def page_with(first, last, drop, shade=20, overhang=4):
    """A stroke along some words of the middle line, `drop` pixels below their baseline."""
    page, x, boxes = paper(260, 760), 130, []
    write(page, LINES[0], 130, 60)
    write(page, LINES[3], 130, 200)
    for word in ("please", "never", "come", "home", "again"):
        boxes.append(write(page, word, x, 130))
        x = boxes[-1].x + boxes[-1].w + 22
    x, _, w, _ = marked = htr.Box.around(boxes[first : last + 1])
    stroke = paper(*page.shape)
    cv2.line(stroke, (x - overhang, 130 + drop), (x + w + overhang, 130 + drop), shade, 2)
    return READER.read(cv2.min(page, stroke)).pages[0], marked


def test_one_stroke_crosses_out_several_words():
    page, marked = page_with(1, 3, -7)
    (struck,) = page.lines[1].struck
    assert len(page.lines[1].words) == 2 and overlap(struck, marked) > 0.8 and not page.unread


def test_a_line_that_is_all_crossed_out_is_left_out_with_a_warning():
    page, marked = page_with(0, 4, -7)
    (unread,) = page.unread
    assert len(page.lines) == 2 and overlap(unread, marked) > 0.8


@pytest.mark.parametrize(
    "stroke", [{"drop": 3}, {"drop": -7, "shade": 150}, {"drop": -7, "overhang": 110}]
)
def test_an_underline_or_a_rule_crosses_nothing_out(stroke):
    page, _ = page_with(0, 4, **stroke)
    assert len(page.lines) == 3 and len(page.lines[1].words) >= 4
    assert not page.lines[1].struck
