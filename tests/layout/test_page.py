from types import SimpleNamespace

import cv2
import numpy as np
import pytest

import htr
from benchmarks.page_images import Sample, lines_found, load, on_a_desk, outline, rotated
from htr.document import Box
from htr.layout import find_layout
from htr.layout.crops.crop import Crop
from htr.layout.lines.network import CHANNELS, CORE, STRIDE, Maps
from htr.layout.lines.ridges import find_ridges
from htr.layout.lines.scale import estimate_scale
from htr.layout.page import segment_page
from htr.layout.paper.sheet import find_sheet
from htr.pixels.view import View, transform
from tests.layout.drawing import (
    LINES,
    assert_boxes,
    hanging_word,
    ink_box,
    letter_page,
    overlap,
    paper,
    print_text,
    rule,
    write,
)
from tests.shared_data import SHARED, needs_shared


def sample():
    page, boxes = letter_page()
    return Sample(page, "", [outline(box) for box in boxes])


def assert_level_lines(page):
    layout = find_layout(page.grey)
    assert lines_found(page, [region.box for region in layout.regions]) == len(layout.regions) == 5
    assert all(region.image.shape[1] > 6 * len(region.image) for region in layout.regions[:4])


def test_lines_come_in_order_with_tight_boxes():
    page, boxes = letter_page()
    layout = find_layout(page)
    assert (layout.kind, layout.rotation, layout.steps) == ("page", 0, {})
    assert_boxes(layout, boxes, 0.85)


@pytest.mark.parametrize("factor", [0.55, 5])
def test_any_scale(factor):
    page, boxes = letter_page()
    method = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    layout = find_layout(cv2.resize(page, None, fx=factor, fy=factor, interpolation=method))
    assert_boxes(layout, [Box(*(round(side * factor) for side in box)) for box in boxes], 0.75)


@pytest.mark.parametrize("degrees", [-20, -4, 11, 20])
def test_skew_is_undone(degrees):
    assert_level_lines(rotated(sample(), degrees))


def test_a_sheet_on_a_desk_is_flattened():
    photo = on_a_desk(sample(), np.random.default_rng(1))
    assert find_sheet(photo.grey) is not None
    assert_level_lines(photo)


def test_the_sheet_is_found_at_its_corners():
    corners = np.array([[120, 60], [700, 110], [650, 540], [70, 470]])
    photo = cv2.fillConvexPoly(np.full((600, 800), 50, np.uint8), corners, 220)
    assert np.abs(find_sheet(photo) - corners).max() < 8


@pytest.mark.parametrize("shaded", [np.s_[:, 300:], np.s_[128:]])
def test_a_hard_shadow_is_no_desk_and_no_ink(shaded):
    page, boxes = letter_page()
    page[shaded] //= 3
    assert_boxes(find_layout(page), boxes)


@pytest.mark.parametrize("quarters", [0, 1, 2, 3])
def test_turns_are_settled_by_legibility(quarters):
    page, _ = letter_page()
    step = find_layout(page).regions[0].placement.step
    upright = cv2.resize(page, None, fx=1 / step, fy=1 / step)

    def legibility(crops):
        return [cv2.matchTemplate(upright, crop, cv2.TM_CCOEFF_NORMED).max() for crop in crops]

    layout = find_layout(np.rot90(page, quarters), legibility=legibility)
    assert layout.rotation == 90 * quarters
    last = paper(*page.shape)
    write(last, LINES[-1], 50, 80 + 56 * 4)
    assert len(layout.regions) == 5
    assert np.allclose(layout.regions[-1].box, ink_box(np.rot90(last, quarters)), atol=3)


@pytest.mark.parametrize(("pitch", "shade", "squared"), [(56, 90, False), (24, 170, True)])
def test_rules_are_erased_from_the_crops(pitch, shade, squared):
    page, boxes = letter_page()
    layout = find_layout(rule(page, pitch, shade, squared))
    assert_boxes(layout, boxes)
    assert all((region.image < 200).mean(axis=1).max() < 0.75 for region in layout.regions)


def test_a_rule_along_the_tops_of_latin_letters_is_erased():
    page = paper(400, 640)
    for row, text in enumerate(LINES):
        print_text(page, text, 50, 80 + 56 * row)
        page[64 + 56 * row : 66 + 56 * row] = 60

    def fullest_row(regions):
        return max((region.image < 128).mean(axis=1).max() for region in regions)

    assert fullest_row(find_layout(page).regions) > 0.8  # by its shape alone, it is a header line
    (read,) = htr.Reader().analyse(page).pages
    assert fullest_row(read.layout.regions) < 0.6


def test_long_header_lines_are_no_rules():
    page = paper(420, 700)
    for y in (60, 170, 280):
        hanging_word(page, 40, y, letters=15)
    layout = find_layout(page)
    assert len(layout.regions) == 3
    assert all((region.image < 128).mean(axis=1).max() > 0.9 for region in layout.regions)


@pytest.mark.parametrize("medium", ["chalk", "pencil", "speckle"])
def test_other_media(medium):
    page, boxes = letter_page()
    random = np.random.default_rng(0)
    changed = {
        "chalk": 230 - 0.75 * page + random.normal(0, 3, page.shape),
        "pencil": 150 + 0.25 * page + random.normal(0, 2, page.shape),
        "speckle": np.where(random.random(page.shape) < 0.003, 0, page),
    }
    assert_boxes(find_layout(changed[medium].astype(np.uint8)), boxes, 0.7)


def test_touching_lines_are_parted():
    page, boxes = letter_page(pitch=25)
    assert_boxes(find_layout(page), boxes, 0.7)


def test_curved_lines_are_followed():
    page, _ = letter_page(pitch=44)
    rows, columns = np.mgrid[:400, :600].astype(np.float32)
    bent = cv2.remap(page, columns, rows + 24 * np.sin(columns / 110), 1, borderValue=255)
    widths = [region.box.w for region in find_layout(bent).regions]
    assert widths == pytest.approx([box.w for box in letter_page()[1]], abs=6)


def test_two_columns_are_read_in_turn_between_a_heading_and_a_footer():
    page = paper(500, 1050)
    boxes = [write(page, f"{LINES[0]} {LINES[1]}", 90, 50)]
    for x, y in ((30, 130), (580, 142)):
        boxes += [write(page, text, x, y + 55 * row) for row, text in enumerate(LINES[:4])]
    boxes.append(write(page, f"{LINES[2]} {LINES[3]}", 90, 420))
    assert_boxes(find_layout(page), boxes)


def test_blanks_that_line_up_over_two_lines_make_no_columns():
    page = paper(260, 1050)
    write(page, f"{LINES[0]} {LINES[1]}", 30, 70)
    for row in (1, 2):
        write(page, "the quiet river", 30, 70 + 55 * row)
        write(page, "runs past fields", 480, 70 + 55 * row)
    regions = find_layout(page).regions
    middles = [round((region.box.y + region.box.h / 2 - 60) / 55) for region in regions]
    assert middles == sorted(middles) and set(middles) == {0, 1, 2}


def test_a_price_stays_on_the_row_of_its_item():
    page = paper(400, 800)
    cells = [
        write(page, text, x, 70 + 60 * row)
        for row, item in enumerate(LINES[:4])
        for text, x in ((item, 30), ("25", 650))
    ]
    layout = find_layout(page)
    assert_boxes(layout, cells)
    assert [region.row for region in layout.regions] == [0, 0, 1, 1, 2, 2, 3, 3]


def test_the_rings_of_a_notebook_are_left_out():
    page, boxes = letter_page()
    for y in range(20, 390, 30):
        cv2.ellipse(page, (575, y), (16, 7), 0, 0, 300, 30, 3)
    assert_boxes(find_layout(page), boxes)


def test_a_small_word_in_a_wide_margin():
    page = paper(2400, 3000)
    box = write(page, "marginal", 2100, 500)
    layout = find_layout(page)
    assert layout.kind == "word"
    assert_boxes(layout, [box])


def test_a_page_forced_to_be_a_line_gives_one_region():
    layout = find_layout(letter_page()[0], "line")
    assert (layout.kind, len(layout.regions)) == ("line", 1)


def test_steps_on_request():
    steps = find_layout(letter_page()[0], keep_steps=True).steps
    assert list(steps) == ["Sheet found", "Flattened", "Binarised", "Lines"]
    assert all(picture.dtype == np.uint8 and np.ptp(picture) > 100 for picture in steps.values())


@needs_shared
def test_real_pages():
    for page in load(SHARED, "iam-pages-val", 3):
        boxes = [region.box for region in find_layout(page.grey).regions]
        assert lines_found(page, boxes) == len(boxes) == len(page.lines)


def test_a_long_crossing_out_is_not_erased_as_a_rule():
    page, boxes = letter_page()
    cv2.line(page, (120, 129), (380, 129), 20, 2)
    for top in (20, 380):
        cv2.line(page, (0, top), (600, top), 120, 1)
    layout = find_layout(page)
    assert_boxes(layout, boxes)
    assert layout.regions[1].ink.sum(axis=1).max() >= 260


def test_a_lone_crossing_out_may_run_on_past_its_words():
    page, _ = letter_page()
    write(page, "home", 195, 304)
    cv2.line(page, (45, 297), (330, 297), 20, 2)
    assert find_layout(page).regions[-1].ink.sum(axis=1).max() >= 200


def test_several_crossings_out_do_not_make_the_paper_ruled():
    page, _ = letter_page()
    for y in (73, 185, 297):
        cv2.line(page, (45, y), (330, y), 20, 2)
    write(page, "home", 195, 304)
    assert find_layout(page).regions[-1].ink.sum(axis=1).max() >= 200


def test_a_list_of_short_items_is_sampled_further_to_tell_which_way_is_up():
    page = paper(520, 400)
    for row in range(7):
        write(page, str(60 + row), 60, 70 + 60 * row)
    upright, *_ = segment_page(page).turns()
    assert len(upright.crops) == 7


def test_an_underscore_stays_and_a_dashed_rule_goes():
    page, boxes = letter_page()
    write(page, "or", 250, 304)
    cv2.line(page, (192, 306), (236, 306), 20, 2)
    for x in range(10, 590, 14):
        cv2.line(page, (x, 93), (x + 8, 93), 20, 1)
    first, *_, last = find_layout(page).regions
    columns = transform(last.placement.to_input, np.column_stack(last.ink_points))[:, 0]
    assert np.isin(range(192, 236), columns.astype(int)).mean() > 0.7
    assert overlap(first.box, boxes[0]) > 0.8


@pytest.mark.parametrize(("strength", "count"), [(0.6, 5), (0.95, 6)])
def test_a_faint_ridge_between_two_lines_is_only_their_signs(strength, count):
    level = np.zeros((120, 300), np.float32)
    for row in range(20, 101, 20):
        level[row - 1 : row + 2, 20:280] = 0.97
    level[30:33, 200:250] = strength
    maps = SimpleNamespace(level=level, size=np.full_like(level, 5))
    assert len(find_ridges(maps)) == count


@pytest.mark.parametrize(("pitch", "size"), [(60, 1.6), (70, 2.0), (80, 1.8)])
def test_the_round_letters_of_a_list_are_no_tick_boxes(pitch, size):
    page = paper(1400, 1000)
    words = ("apples", "bread", "milk", "honey", "butter", "eggs", "flour", "sugar", "onions")
    boxes = [write(page, text, 200, 120 + pitch * row, size) for row, text in enumerate(words)]
    assert_boxes(find_layout(page), boxes)


def test_many_short_lines_outweigh_the_one_thick_line_that_a_small_copy_shows(monkeypatch):
    def look(grey, view):
        view = view.scaled(1 / STRIDE)
        maps = {name: np.zeros((view.height, view.width), np.float32) for name in CHANNELS}
        maps["size"] += CORE / STRIDE
        if view.width > 200:
            for row in range(30, 210, 20):
                maps["level"][row : row + 3, 40:70] = 1
        elif view.width < 40:
            maps["sideways"][3:23, 4:7] = 1
        return Maps(view, **maps)

    monkeypatch.setattr("htr.layout.lines.scale.look", look)
    page = paper(1400, 1000)
    assert estimate_scale(page, View.whole(page)).core == pytest.approx(17, abs=1)


def test_lines_that_cannot_be_judged_do_not_turn_a_page():
    """Crossed-out lines read as nothing the right way up, and may read as junk upside down."""
    page, boxes = letter_page()
    layout = find_layout(page, legibility=lambda crops: [np.nan] * 3 + [0.7] * (len(crops) - 3))
    assert layout.rotation == 0
    assert_boxes(layout, boxes)
    turned = find_layout(page, legibility=lambda crops: [0.2] * 3 + [0.7] * (len(crops) - 3))
    assert turned.rotation == 180


def test_a_sheet_that_passes_for_one_letter_is_read_as_a_page(monkeypatch):
    page, boxes = letter_page()
    monkeypatch.setattr(
        "htr.orientation.image.find_crop",
        lambda sketch, one_line: Crop(sketch),
    )
    assert_boxes(find_layout(page, legibility=lambda crops: [len(c) < 100 for c in crops]), boxes)


@pytest.mark.parametrize("as_it_is", [False, True])
def test_one_line_in_a_small_image_is_taken_the_way_that_reads_more_clearly(as_it_is):
    page = paper(300, 500)
    write(page, "back again", 150, 150)

    def legibility(crops):
        return [0.9 if (crop.shape == page.shape) == as_it_is else 0.5 for crop in crops]

    (region,) = find_layout(page, legibility=legibility).regions
    assert (region.image.shape == page.shape) == as_it_is
