"""Writing that runs another way than its page, or has another size than its row."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

import htr
from htr.layout import Region, find_layout
from htr.layout.lines import canvas
from htr.layout.lines.network import look
from htr.layout.stretches import alike_stretches
from htr.pixels.components import grow
from htr.pixels.view import View, transform
from htr.text.scoring import Score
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
from tests.layout.test_missed import READER, assert_lines


@pytest.mark.parametrize("quarters", [1, 3])
def test_a_note_along_the_margin_is_read_last(quarters):
    page, boxes = letter_page()
    margin = paper(90, 400)
    write(margin, "remember this one", 50, 55)
    margin = np.rot90(margin, quarters)
    (read,) = READER.read(np.hstack([page, margin])).pages
    assert_lines(read, [*boxes, ink_box(np.hstack([paper(400, 600), margin]))])
    (_, start), *_, (_, end) = read.lines[-1].baseline
    assert (start > end) == (quarters == 1)


@pytest.mark.parametrize("degrees", [-70, -60, -50, -35, -15, 20, 35, 50, 60])
def test_a_note_at_a_slant_reads_as_it_does_level(degrees):
    note = paper(600, 600)
    write(note, LINES[2], 80, 305)
    page = letter_page()[0]
    level = READER.read(np.vstack([page, note])).pages[0].lines[-1]
    turn = cv2.getRotationMatrix2D((300, 300), -degrees, 1)
    note = cv2.warpAffine(note, turn, (600, 600), flags=cv2.INTER_CUBIC, borderValue=255)
    (read,) = READER.read(np.vstack([page, note])).pages
    assert len(read.lines) == len(LINES) + 1 and not read.unread
    line, score = read.lines[-1], Score()
    score.add(level.text, line.text)
    assert score.cer < 15
    assert overlap(line.box, ink_box(np.vstack([paper(400, 600), note]))) > 0.9
    (left, start), *_, (right, end) = line.baseline
    assert abs(np.degrees(np.arctan2(end - start, right - left)) - degrees) < 3


def with_a_note_close_to_the_lines():
    page, note = paper(420, 640), paper(40, 420)
    boxes = [write(page, text, 85, 70 + 70 * row) for row, text in enumerate(LINES)]
    write(note, "until evening brings the rain to the mill", 15, 25, 0.6)
    page[:, 25:65] = np.rot90(note)
    return page, boxes


def test_the_lines_take_no_ink_from_a_note_close_beside_them():
    page, boxes = with_a_note_close_to_the_lines()
    for region, box in zip(find_layout(page).regions[:5], boxes, strict=True):
        assert abs(region.box.x - box.x) < 5


def test_a_note_along_the_margin_that_the_finder_loses_is_unread(monkeypatch):
    monkeypatch.setattr("htr.layout.notes._lines_along", lambda steep, grey, scale: [])
    (page,) = htr.Reader().read(with_a_note_close_to_the_lines()[0]).pages
    assert any(box.x < 65 and box.h > 200 for box in page.unread)


def turned(texts, degrees):
    note = paper(400, 300)
    for row, text in enumerate(texts):
        print_text(note, text, 50, 190 + 42 * row)
    turn = cv2.getRotationMatrix2D((150, 200), degrees, 1)
    return cv2.warpAffine(note, turn, (300, 400), flags=cv2.INTER_CUBIC, borderValue=255)


def notes_on(page):
    (read,) = htr.Reader().read(page).pages
    assert not read.unread
    return [line.text for line in read.lines[len(LINES) :]]


def test_each_note_is_turned_its_own_way():
    left, right = turned(["call the doctor"], 90), turned(["bring flowers"], -90)
    page = np.hstack([left, letter_page()[0], right])
    assert sorted(notes_on(page)) == ["bring flowers", "call the doctor"]


@pytest.mark.parametrize("degrees", [-55, 40, 70])
def test_the_lines_of_a_slanted_note_on_ruled_paper_are_read_in_order(degrees):
    texts = ["very good", "well done"]
    page = np.hstack([letter_page()[0], turned(texts, degrees)])
    assert notes_on(rule(page, 56, 190)) == texts


def test_a_small_date_beside_a_large_title_is_read_at_its_own_size():
    head = paper(150, 1100)
    print_text(head, "12 March", 30, 84, 0.7)
    cv2.putText(
        head, "Summer garden", (330, 100), cv2.FONT_HERSHEY_SIMPLEX, 2.2, 20, 1, cv2.LINE_AA
    )
    print_text(head, "page 47", 980, 84, 0.7)
    page = np.vstack([head, np.hstack([letter_page()[0], paper(400, 500)])])
    assert max(region.box.w for region in find_layout(page).regions) < 600
    text = htr.Reader().read(page).text
    assert text.split()[:6] == ["12", "March", "Summer", "garden", "page", "47"]


def test_writing_that_no_line_takes_and_the_detector_misses_is_unread(monkeypatch):
    page, boxes = letter_page()
    number = write(page, "27", 480, 360)
    line_ink = canvas.line_ink

    def without_the_last(seen, *rest):
        owners, ridges = line_ink(seen, *rest)
        rows = seen.ink.points[0]
        return np.where(rows > rows.max() - 0.1 * np.ptp(rows), -1, owners), ridges

    monkeypatch.setattr(canvas, "line_ink", without_the_last)
    monkeypatch.setattr("htr.layout.witness.missed.text_probability", lambda grey, scale: None)
    (read,) = READER.read(page).pages
    assert_lines(read, boxes)
    assert [overlap(box, number) > 0.7 for box in read.unread] == [True]


def test_a_column_of_digits_that_is_taken_for_a_note_is_read_as_it_stands(monkeypatch):
    def looking_askew(grey, view):
        maps = look(grey, view)
        column = np.zeros(maps.level.shape, np.float32)
        x, y = transform(np.linalg.inv(maps.view.to_input), np.array([(290, 445), (290, 600)])).T
        column[round(y[0]) : round(y[1]), round(x[0]) - 1 : round(x[0]) + 2] = 1
        level = maps.level * (grow(column, 12) == 0)
        return replace(maps, level=level, sideways=column, size=np.where(column, 4, maps.size))

    monkeypatch.setattr("htr.layout.lines.scale.look", looking_askew)
    foot = paper(300, 600)
    for row, digit in enumerate("73452"):
        print_text(foot, digit, 280, 70 + 31 * row)
    assert notes_on(np.vstack([letter_page()[0], foot])) == list("73452")


def test_a_row_that_the_edge_cuts_through_stays_whole():
    image = paper(120, 900)
    print_text(image, "12 March", 20, 70, 0.7)
    print_text(image, "Summer", 400, 90, 2.2)
    row = Region(image, (image < 128).view(np.uint8), View.whole(image).placement(image), letter=15)
    assert [len(alike_stretches(row.marked(at_edge=cut), 15)) for cut in (False, True)] == [2, 1]
