import subprocess
import sys

import cv2
import numpy as np
import pytest

from benchmarks.page_images import load
from htr.layout import find_layout
from tests.layout.drawing import LINES, assert_boxes, hanging_word, overlap, paper, word, write
from tests.shared_data import SHARED, needs_shared


@pytest.mark.parametrize(
    ("crop", "kind"),
    [
        (word("jumping"), "word"),
        (word("jumping", size=12), "word"),
        (255 - word("jumping"), "word"),
        (word(LINES[0]), "line"),
        (word("R", size=2), "char"),
        (cv2.circle(paper(5, 5), (2, 2), 1, 0, -1), "word"),
    ],
)
def test_a_crop_passes_through_untouched(crop, kind):
    layout = find_layout(crop, legibility=lambda crops: pytest.fail("a crop is never turned"))
    assert (layout.kind, layout.rotation, len(layout.regions)) == (kind, 0, 1)
    assert np.array_equal(layout.regions[0].image, crop)


def test_a_header_line_and_a_detached_sign_are_kept():
    crop = paper(72, 164)
    hanging_word(crop, 1, 28, letters=4)
    cv2.ellipse(crop, (60, 20), (14, 19), 0, 180, 360, 0, 2)
    (region,) = find_layout(crop).regions
    assert np.array_equal(region.image, crop)


def test_two_short_lines_are_a_page():
    note = paper(90, 130)
    boxes = [write(note, "Hello", 5, 30), write(note, "world", 5, 78)]
    assert_boxes(find_layout(note), boxes, 0.75)
    assert len(find_layout(note, "word").regions) == 1


@pytest.mark.parametrize("upper_is_clearer", [True, False])
def test_of_two_lines_that_are_cut_alike_one_is_read_and_the_other_is_listed(upper_is_clearer):
    crop = paper(44, 330)
    boxes = [write(crop, "HUMAN HUMAN", 10, 16), write(crop, "MAIN MAIN", 10, 48)]

    def legibility(crops):
        return [float((c[:10].min() < 128) == upper_is_clearer) for c in crops]

    layout = find_layout(crop, legibility=legibility)
    kept, other = boxes if upper_is_clearer else boxes[::-1]
    assert_boxes(layout, [kept])
    assert [overlap(box, other) > 0.8 for box in layout.unread] == [True]


def test_a_line_cut_off_by_the_edge_is_dropped():
    crop = paper(70, 300)
    box = write(crop, "Margaret", 20, 32)
    write(crop, "summer manners", 10, 77)
    layout = find_layout(crop)
    assert_boxes(layout, [box])
    assert layout.regions[0].image[55:].min() > 200


def test_boxes_of_words_snap_to_the_gap():
    line = paper(60, 420)
    first, second = write(line, "evening", 10, 40), write(line, "brings", 150, 40)
    (region,) = find_layout(line).regions
    for cut in (first.x + first.w - 7, second.x + 7):
        assert overlap(region.box_of(0, cut), first) > 0.9
        assert overlap(region.box_of(cut, 420), second) > 0.9


def test_a_span_with_no_ink_still_has_a_box_in_the_image():
    line = paper(60, 420)
    write(line, "evening", 10, 40)
    x, _, w, h = find_layout(line).regions[0].box_of(380, 500)
    assert 380 <= x < x + w <= 420 and h > 0


def test_importing_layout_loads_nothing_heavy():
    heavy = "{'onnxruntime', 'rapidocr', 'scipy', 'numba', 'tensorflow'}"
    code = f"import sys, htr.layout; sys.exit(len({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@needs_shared
@pytest.mark.parametrize("name", ["iam-words-val", "nepali-words-val"])
def test_real_words_are_one_region(name):
    counts = [len(find_layout(sample.grey).regions) for sample in load(SHARED, name, 240)]
    assert counts.count(1) >= 0.99 * len(counts)


def test_a_level_word_under_a_header_is_not_taken_for_print():
    crop = paper(44, 100)
    crop[6:8, 2:98] = 0
    for left in range(4, 96, 6):
        crop[6:24, left : left + 2] = crop[20:24, left : left + 5] = 0
    for left in (20, 80):  # two vowel signs below
        cv2.circle(crop, (left, 34), 5, 0, 1)
    (region,) = find_layout(crop).regions
    assert np.array_equal(region.image, crop)
