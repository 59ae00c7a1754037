import cv2
import numpy as np
import pytest

from htr.pixels.components import runs
from htr.pixels.normalise import Normalisation, find_writing, normalise
from tests.samples import grey_sample

WORD = grey_sample("english-word")


def likeness(a, b):
    small = [
        cv2.resize(strip.pixels, (30, 8), interpolation=cv2.INTER_AREA).ravel() for strip in (a, b)
    ]
    return np.corrcoef(*small)[0, 1]


def sheared(grey, slant):
    grey = np.pad(grey, ((0, 0), (80, 80)), mode="edge")
    move = np.array([[1, -slant, slant * len(grey) / 2], [0, 1, 0]], float)
    return cv2.warpAffine(grey, move, grey.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


CHANGES = {
    "chalk": lambda grey: 255 - grey,
    "faint": lambda grey: (170 + 0.15 * grey).astype(np.uint8),
    "shadow": lambda grey: (grey * np.linspace(0.35, 1, grey.shape[1])).astype(np.uint8),
    "enlarged": lambda grey: cv2.resize(grey, None, fx=6, fy=6),
    "wide margin": lambda grey: np.pad(grey, 500, mode="edge"),
    "leaning": lambda grey: sheared(grey, 0.4),
    "line below": lambda grey: np.vstack([grey, grey[:50]]),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_strip_is_the_same_whatever_the_picture(change):
    plain, changed = (normalise(grey, Normalisation()) for grey in (WORD, CHANGES[change](WORD)))
    assert changed.pixels.shape[1] == pytest.approx(plain.pixels.shape[1], rel=0.15)
    assert likeness(plain, changed) > 0.8


def test_deslanting_can_be_switched_off():
    strip = normalise(sheared(WORD, 0.5), Normalisation(deslant=False))
    assert find_writing((255 - 255 * strip.pixels).astype(np.uint8)).geometry.slant > 0.4


def test_a_narrow_hand_gets_as_many_frames():
    narrow = cv2.resize(WORD, None, fx=0.6, fy=1, interpolation=cv2.INTER_AREA)
    widths = [normalise(grey, Normalisation()).pixels.shape[1] for grey in (WORD, narrow)]
    assert widths[1] > 0.8 * widths[0]


def test_columns_lead_back_to_the_crop():
    strip = normalise(np.pad(WORD, ((0, 0), (300, 0)), mode="edge"), Normalisation())
    inked = np.flatnonzero((WORD < 128).any(axis=0)) + 300
    assert strip.source_x[[0, -1]] == pytest.approx(inked[[0, -1]], abs=10)


@pytest.mark.parametrize("level", [0, 128, 255])
@pytest.mark.parametrize("shape", [(1, 1), (40, 200)])
def test_blank_paper_has_no_strip(shape, level):
    assert normalise(np.full(shape, level, np.uint8), Normalisation()) is None


@pytest.mark.parametrize("shape", [(1, 50), (50, 1), (2, 2), (3, 40_000), (5000, 4)])
def test_odd_shapes_give_a_usable_strip(shape):
    grey = np.full(shape, 255, np.uint8)
    grey.flat[::7] = 0
    strip = normalise(grey, Normalisation())
    assert np.isfinite(strip.pixels).all()
    assert strip.pixels.shape == (32, len(strip.source_x))


def test_the_specks_of_a_bad_copy_are_cleared():
    specks = np.random.default_rng(0).random(WORD.shape) < 0.03
    plain, copied = (normalise(grey, Normalisation()) for grey in (WORD, WORD * ~specks))
    assert copied.pixels.shape[1] == pytest.approx(plain.pixels.shape[1], rel=0.1)
    assert likeness(plain, copied) > 0.85


def test_a_few_dots_are_no_specks():
    dotted = np.pad(WORD, ((0, 0), (0, 60)), mode="edge")
    dotted[len(WORD) // 2 : len(WORD) // 2 + 2, [-41, -40, -21, -20]] = 0
    assert find_writing(dotted).ink.shape[1] > find_writing(WORD).ink.shape[1] + 20


def test_a_comma_stays_smaller_than_an_upright():
    def rows(height):
        grey = cv2.line(np.full((60, 30), 255, np.uint8), (15, 5), (15, 5 + height), 0, 2)
        return (normalise(grey, Normalisation()).pixels.max(axis=1) > 0.5).sum()

    assert rows(10) < 0.6 * rows(40)


def test_close_strokes_are_moved_apart_until_each_has_two_frames():
    tally = np.full((len(WORD), 60), WORD[0, 0])
    for column in range(10, 50, 10):
        tally[len(WORD) // 4 : -len(WORD) // 4, column : column + 3] = WORD.min()
    grey = np.hstack([WORD, tally])
    plain, parted = (normalise(grey, Normalisation(deslant=False, least_step=n)) for n in (0, 8))

    def last_steps(strip):
        return np.diff(runs(strip.pixels.max(axis=0) > 0.5).mean(axis=1))[-3:]

    assert last_steps(plain).max() < 7 < last_steps(parted).min()
    assert parted.pixels.sum() == pytest.approx(plain.pixels.sum(), rel=0.03)
    assert set(parted.source_x) == set(plain.source_x)
