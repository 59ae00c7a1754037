import cv2
import numpy as np
import pytest

from htr.layout import find_layout
from tests.layout.drawing import assert_boxes, paper, write


def test_a_chart_is_read_row_by_row():
    chart = paper(260, 420)
    boxes = [
        write(chart, character, 30 + 95 * column, 90 + 120 * row, size=2)
        for row, characters in enumerate(["4Bi7", "k25"])
        for column, character in enumerate(characters)
    ]
    layout = find_layout(chart, "char")
    assert_boxes(layout, boxes)
    assert [region.row for region in layout.regions] == [0, 0, 0, 0, 1, 1, 1]


def test_a_single_pixel_is_a_region():
    image = paper(20, 20)
    image[5, 7] = 0
    assert [region.box for region in find_layout(image, "char").regions] == [(7, 5, 1, 1)]


def test_a_detached_stem_and_a_dot_stay_with_their_character():
    image = paper(200, 200)
    cv2.circle(image, (80, 110), 35, 0, 5)
    cv2.line(image, (130, 65), (130, 160), 0, 5)
    cv2.circle(image, (120, 42), 5, 0, -1)
    (region,) = find_layout(255 - image, "char").regions
    assert np.array_equal(region.image, 255 - image)


def test_a_small_square_tile_is_one_character_however_broken():
    tile = np.zeros((32, 32), np.uint8)
    tile[6:26, 2:10] = tile[6:26, 22:30] = 255
    assert len(find_layout(tile, "char").regions) == 1


@pytest.mark.parametrize(("gap", "characters"), [(2, 1), (14, 2)])
def test_two_wide_strokes_are_one_letter_only_if_they_all_but_touch(gap, characters):
    image = paper(140, 220)
    for left in (30, 30 + 62 + gap):
        image[30:100, left : left + 62] = 0
        image[34:100, left + 4 : left + 58] = image[0, 0]
    assert len(find_layout(image, "char").regions) == characters
