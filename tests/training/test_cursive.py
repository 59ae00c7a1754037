import cv2
import numpy as np
import pytest
from fontTools.ttLib import TTFont
from PIL import ImageFont

import htr
from htr.training.synthesis.latin.cursive import joining_font, write_joined


@pytest.fixture
def joined(fonts, tmp_path):
    """A printed hand, with its letters pushed together until they touch."""
    with TTFont(fonts / "dkg.ttf") as font:
        for letter in "unma":
            name = font.getBestCmap()[ord(letter)]
            glyph = font["glyf"][name]
            font["hmtx"][name] = (round(0.9 * (glyph.xMax - glyph.xMin)), 0)
        font.save(tmp_path / "joined.ttf")
    return tmp_path / "joined.ttf"


def test_only_a_font_whose_letters_touch_is_drawn_joined(fonts, joined):
    assert joining_font(fonts / "dkg.ttf") is None
    ink = write_joined("unman", joining_font(joined), np.random.default_rng(0))
    assert cv2.connectedComponents((ink > 0.3).view(np.uint8))[0] - 1 <= 2


def test_joined_words_differ_each_time_and_show_their_label():
    font, rng = ImageFont.load_default(28), np.random.default_rng(0)
    reader = htr.Reader(model="english")
    inks = [write_joined("good big dog", font, rng) for _ in range(10)]
    texts = [reader.read(np.pad(1 - ink, 6, constant_values=1)).text for ink in inks]
    assert len({ink.shape for ink in inks}) > 7
    assert texts.count("good big dog") >= 8
