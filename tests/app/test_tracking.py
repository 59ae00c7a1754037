import numpy as np
import pytest

from htr import Reader
from htr.app.widgets.tracking import Tracker
from htr.images import open_grey
from tests.app.visitor import WORD


def frame(*corners):
    word = open_grey(WORD)
    grey = np.full((600, 800), np.median(word), np.uint8)
    for x, y in corners:
        grey[y : y + len(word), x : x + word.shape[1]] = word
    return grey


@pytest.fixture
def reader():
    return Reader(model="english", decoder="bestpath", correct=False)


def test_a_word_that_drifts_is_read_from_a_crop_and_boxed_in_the_frame(reader, monkeypatch):
    tracker = Tracker()
    x, y, w, h = tracker.read(reader, frame((200, 100))).lines[0].box
    heights, read = [], reader.read
    monkeypatch.setattr(reader, "read", lambda grey: heights.append(len(grey)) or read(grey))
    page = tracker.read(reader, frame((215, 110)))
    assert page.text == "handwriting" and max(heights) < 300
    assert page.lines[0].words[0].box == pytest.approx((x + 15, y + 10, w, h), abs=5)


@pytest.mark.parametrize("corners", [[(350, 100)], [(200, 160)], [(200, 400)], []])
def test_a_word_that_jumps_or_goes_is_searched_for_at_once(reader, corners):
    tracker = Tracker()
    tracker.read(reader, frame((200, 100)))
    assert tracker.read(reader, frame(*corners)) == reader.read(frame(*corners)).pages[0]


def test_writing_that_appears_elsewhere_is_found(reader):
    tracker, both = Tracker(), frame((200, 100), (200, 400))
    tracker.read(reader, frame((200, 100)))
    assert any(len(tracker.read(reader, both).lines) == 2 for _ in range(20))
