from dataclasses import replace

import cv2
import numpy as np
import pytest

import htr
from benchmarks.page_images import Sample, rotated
from htr.assembly.rows import with_lines
from htr.document import Box
from htr.layout import find_layout
from htr.layout.level import Patch
from htr.layout.lines.canvas import cut_lines
from htr.layout.region import Region
from htr.layout.witness.joining import with_patch
from htr.layout.witness.sightings import unclaimed
from htr.pixels.view import View
from tests.layout.drawing import (
    LINES,
    ink_box,
    letter_page,
    overlap,
    paper,
    print_text,
    rule,
    write,
)
from tests.layout.test_no_writing import EMPTY

READER = htr.Reader(model="english", decoder="bestpath", correct=False)


def assert_lines(page, boxes, least=0.7):
    assert len(page.lines) == len(boxes)
    for line, box in zip(page.lines, boxes, strict=True):
        assert overlap(line.box, box) >= least, (line.box, box)


def faded(page, box, share):
    x, y, w, h = box
    part = np.s_[y - 3 : y + h + 3, x - 3 : x + w + 3]
    page[part] = 255 - (255 - page[part]) * share


@pytest.mark.parametrize("lost", [0, 2, 4])
@pytest.mark.parametrize("quarters", [0, 1])
def test_a_line_that_the_finder_loses_is_read_in_its_place(monkeypatch, lost, quarters):
    page = np.rot90(letter_page()[0], quarters)
    (whole,) = READER.read(page).pages

    def losing_one(*arguments):
        canvas = cut_lines(*arguments)
        return replace(canvas, lines=[line for n, line in enumerate(canvas.lines) if n != lost])

    monkeypatch.setattr("htr.layout.page.cut_lines", losing_one)
    (read,) = READER.read(page).pages
    assert_lines(read, [line.box for line in whole.lines], 0.85)
    assert len(read.lines) == len(LINES) and not read.unread


def test_a_lone_mark_on_the_rim_that_the_finder_loses_is_unread(monkeypatch):
    page, boxes = letter_page()
    number = write(page, "24", 530, 390)

    def losing_it(*arguments):
        canvas = cut_lines(*arguments)
        return replace(canvas, lines=canvas.lines[: len(LINES)])

    monkeypatch.setattr("htr.layout.page.cut_lines", losing_it)
    (read,) = READER.read(page).pages
    assert_lines(read, boxes)
    assert [overlap(box, number) > 0.7 for box in read.unread] == [True]


def test_writing_that_the_finder_loses_comes_without_the_grid_behind_it(monkeypatch):
    page, boxes = letter_page()

    def losing_one(*arguments):
        canvas = cut_lines(*arguments)
        return replace(canvas, lines=canvas.lines[:2] + canvas.lines[3:])

    monkeypatch.setattr("htr.layout.page.cut_lines", losing_one)
    found = find_layout(rule(page, 24, 120, squared=True)).regions[2]
    assert found.recovered and overlap(found.box, boxes[2]) > 0.8
    assert found.ink.sum() < 1.2 * find_layout(page).regions[2].ink.sum()


def test_a_line_in_pencil_among_black_ones_is_read():
    page, boxes = letter_page()
    faded(page, boxes[2], 0.3)
    assert_lines(READER.read(page).pages[0], boxes)


@pytest.mark.parametrize("items", ["0 8 1 3", "2 5 9 6", "10 88 101 25"])
def test_pencilled_numbers_are_no_show_through_though_they_read_in_a_mirror(items):
    front, boxes = letter_page()
    page = np.vstack([front[:330], paper(280, 600)])
    for row, item in enumerate(items.split()):
        layer = paper(*page.shape)
        print_text(layer, item, 60, 380 + 56 * row)
        boxes.append(ink_box(layer))
        np.minimum(page, layer, out=page)
        faded(page, boxes[-1], 0.35)
    (read,) = READER.read(page).pages
    assert_lines(read, boxes, 0.6)


def test_the_pale_end_of_a_line_joins_it():
    page, boxes = letter_page()
    end = write(page, "before the night falls", 215, 304)
    faded(page, end, 0.3)
    assert_lines(READER.read(page).pages[0], [*boxes[:4], htr.Box.around([boxes[4], end])])


def test_a_large_heading_is_read_as_a_block_of_its_own():
    body, boxes = letter_page()
    top = paper(130, 600)
    heading = write(top, "field notes", 50, 110, 3.2)
    (page,) = READER.read(np.vstack([top, body])).pages
    assert_lines(page, [heading, *(box._replace(y=box.y + 130) for box in boxes)])
    assert [line.block for line in page.lines] == [0, 1, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("heading", "size", "top", "count"),
    [("Open", 6.5, 360, 4), ("No", 8, 480, 4), ("Party", 12, 480, 3), ("Party", 12, 400, 1)],
)
def test_a_poster_keeps_its_heading_and_each_small_line(heading, size, top, count):
    page, small = paper(900, 1200), ["everything must go by Friday", *LINES[2:]][:count]
    cv2.putText(page, heading, (110, int(30 * size)), 0, size, 20, int(2 * size))
    for row, text in enumerate(small):
        print_text(page, text, 130, top + 40 * row, 0.9)
    (read,) = htr.Reader(lang="en").read(page).pages
    assert read.text.lower().splitlines() == [text.lower() for text in (heading, *small)]
    assert not read.unread


def large_page(room=120):
    body = cv2.resize(letter_page()[0][:330], None, fx=3, fy=3, interpolation=cv2.INTER_CUBIC)
    return np.vstack([body, paper(room, body.shape[1])])


@pytest.mark.parametrize(("baseline", "place"), [(100, 0), (305, 1), (1060, 5)])
def test_writing_a_fifth_of_the_size_is_read_in_its_place(baseline, place):
    page = large_page()
    before = [line.box for line in READER.read(page).pages[0].lines]
    note = write(page, "please bring the other one home", 160, baseline, 0.6)
    (read,) = READER.read(page).pages
    assert_lines(read, [*before[:place], note, *before[place:]])
    assert not read.unread


def test_print_that_is_too_small_to_read_is_unread():
    page = large_page()
    layer = paper(*page.shape)
    cv2.putText(layer, "MILL HOUSE WEST LANE 24", (160, 1060), cv2.FONT_HERSHEY_PLAIN, 1, 20, 2)
    layer = cv2.erode(layer, np.ones((4, 2)))
    (read,) = READER.read(np.minimum(page, layer)).pages
    assert len(read.lines) == len(LINES)
    assert [overlap(box, ink_box(layer)) > 0.6 for box in read.unread] == [True]


@pytest.mark.parametrize("dot", [(3, 3), (3, 9), (7, 7), (9, 9)])
def test_a_dotted_or_dashed_rule_is_no_small_writing(dot):
    page, (height, width) = large_page(), dot
    for x in range(160, 1200, 2 * width):
        page[1050 : 1050 + height, x : x + width] = 30
    (read,) = READER.read(page).pages
    assert len(read.lines) == len(LINES) and not read.unread


@pytest.mark.parametrize("share", [0.12, 0.3])
@pytest.mark.parametrize("flip", [np.fliplr, np.flipud])
def test_show_through_gives_no_text_and_no_warning(share, flip):
    front, boxes = letter_page()
    back = 255 - (255 - cv2.GaussianBlur(flip(front), (0, 0), 0.8)) * share
    (page,) = READER.read(np.vstack([front, back.astype(np.uint8)])).pages
    assert_lines(page, boxes)
    assert not page.unread


@pytest.mark.parametrize("text", ["saw", "box"])
def test_one_short_word_in_a_mirror_is_too_little_proof_to_drop_it_unwarned(text):
    front, boxes = letter_page()
    layer = paper(120, 600)
    print_text(layer, text, 300, 40)
    page = np.vstack([front, np.fliplr(layer)])
    x, y, w, h = ink_box(page[len(front) :])
    faded(page, box := Box(x, y + len(front), w, h), 0.45)
    (read,) = READER.read(page).pages
    assert_lines(read, boxes)
    assert [overlap(unread, box) > 0.7 for unread in read.unread] == [True]


@pytest.mark.parametrize("name", ["clouds", "shapes", "squared", "speckle"])
def test_a_picture_gives_no_warning(name):
    image = EMPTY[name](paper(700, 500), np.random.default_rng(0)).astype(np.uint8)
    (page,) = READER.read(image).pages
    assert not page.lines and not page.unread


def test_a_refused_line_is_unread_and_lowers_the_confidence():
    page, boxes = letter_page()
    analysis = READER.analyse(page)
    (whole,) = READER.transcribe(analysis).pages
    del analysis.pages[0].regions[1]
    (read,) = READER.with_options(decoder="beam").transcribe(analysis).pages
    (unread,) = read.unread
    assert overlap(unread, boxes[1]) > 0.8 and not whole.unread
    assert read.confidence < 0.85 * replace(read, unread=()).confidence


def test_a_line_of_which_decoding_kept_little_is_unread_too():
    analysis = READER.analyse(letter_page()[0])
    (page,) = READER.transcribe(analysis).pages
    lines = (replace(page.lines[0], text="the"), *page.lines[1:])
    layout = analysis.pages[0].layout
    read = with_lines(page, dict(zip(layout.regions, lines, strict=True)), layout)
    assert read.unread == (page.lines[0].box,) and read.lines == lines


def test_a_line_that_the_image_cuts_through_is_unread():
    page, boxes = letter_page()
    (read,) = READER.read(page[: boxes[3].y + 15]).pages
    assert_lines(read, boxes[:3])
    (unread,) = read.unread
    assert overlap(unread, boxes[3]._replace(h=15)) > 0.6


def test_a_word_or_a_line_does_not_wait_for_the_detector(monkeypatch):
    monkeypatch.setattr("htr.layout.witness.missed.text_probability", None)
    line = paper(70, 600)
    write(line, LINES[0], 20, 45)
    assert len(find_layout(line).regions) == 1


@pytest.mark.parametrize("degrees", [0, 12, 90, 180])
def test_baselines_and_polygons_follow_the_writing(degrees):
    page, boxes = letter_page()
    ends = [np.array([[b.x, 80 + 56 * n], [b.x + b.w, 80 + 56 * n]]) for n, b in enumerate(boxes)]
    turned = rotated(Sample(page, "", ends), degrees)
    lines = READER.read(turned.grey).pages[0].lines
    covered = np.zeros_like(turned.grey)
    for line, true in zip(lines, turned.lines, strict=True):
        assert np.abs(np.array(line.baseline)[[0, -1]] - true).max() < 6
        assert {type(value) for point in line.baseline + line.polygon for value in point} == {int}
        cv2.fillPoly(covered, [np.array(line.polygon)], 1)
    assert covered[turned.grey < 128].mean() > 0.99
    assert covered.sum() < 1.1 * sum(box.w * box.h for box in boxes)


@pytest.mark.parametrize("layout", ["auto", "char"])
def test_a_crop_has_a_baseline_too(layout):
    crop = paper(70, 200)
    box = write(crop, "h o m e", 20, 45)
    (line,) = READER.with_options(layout=layout).read(crop).pages[0].lines
    assert np.abs(np.subtract(line.baseline, [(box.x, 45), (box.x + box.w, 45)])).max() < 5
    assert overlap(htr.Box(*cv2.boundingRect(np.array(line.polygon))), box) > 0.8


@pytest.mark.parametrize("rim", [1, 4])  # a line that is cut out by its outline has a white rim
@pytest.mark.parametrize(
    ("confidence", "others", "kept"),
    [(0.3, 0.9, False), (0.8, 0.9, True), (0.3, 0.6, False), (0.55, 0.6, True)],
)
def test_a_doubtful_line_along_the_edge_is_unread_and_a_clear_one_is_kept(
    confidence, others, kept, rim
):
    page = paper(200, 600)
    top = write(page, "some scene ever worn", 20, 50)
    write(page, LINES[0], 20, 106)
    write(page, LINES[1], 20, 162)
    layout = find_layout(page[top.y - rim :])
    assert [region.at_edge for region in layout.regions] == [True, False, False]
    lines = {
        region: htr.Line("x" * 25, region.box, confidence if region.at_edge else others, ())
        for region in layout.regions
    }
    read = with_lines(htr.Page(600, 200, "en", ()), lines, layout)
    assert len(read.lines) == 2 + kept
    assert list(read.unread) == ([] if kept else [layout.regions[0].box])


@pytest.mark.parametrize("text", ["again", "to"])
def test_show_through_takes_no_dark_word_of_its_row_with_it(text):
    (front, boxes), row, back = letter_page(), paper(120, 600), paper(120, 600)
    word = write(row, text, 30, 70)
    write(back, "the quick brown fox jumps", 20, 70)
    back = (255 - (255 - np.fliplr(back)) * 0.3).astype(np.uint8)
    (page,) = READER.read(np.vstack([front, np.minimum(row, back)])).pages
    assert_lines(page, [*boxes, word._replace(y=word.y + len(front))])


def test_a_patch_far_thicker_than_any_line_is_no_sighting():
    probability = np.zeros((400, 600), np.float32)
    probability[10:20, 50:300] = probability[60:380, 40:560] = 0.9
    seen = unclaimed(probability, np.zeros((400, 600), np.uint8), 1.0)
    assert [sighting.box for sighting in seen] == [(50, 10, 250, 10)]


@pytest.mark.parametrize(("left", "baseline", "count"), [(95, 80, 1), (30, 45, 2)])
def test_small_letters_go_on_from_tall_ones_only_if_they_stand_beside_them(left, baseline, count):
    def patch(text, x, y, size):
        page = paper(120, 300)
        print_text(page, text, x, y, size)
        ink = (page < 128).view(np.uint8)
        return Patch(Region(page, ink, View.whole(page).placement(page), witnessed=True), 0, 0)

    lines = with_patch([patch("TT", 20, 80, 2)], patch("on are", left, baseline, 0.8), 30)
    assert len(lines) == count
