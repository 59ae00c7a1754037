import io

import numpy as np
import pytest
from PIL import Image

from htr.app.state.pictures import Framing, Picture, from_data_url

PIXELS = np.arange(8 * 12, dtype=np.uint8).reshape(8, 12)


def test_turns_and_crops_act_on_what_is_shown():
    view = Framing().cropped((0.5, 0.25, 1, 0.75))
    shown = PIXELS[2:6, 6:]
    assert np.array_equal(view.apply(PIXELS), shown)
    assert np.array_equal(view.turned().apply(PIXELS), np.rot90(shown, -1))
    assert np.array_equal(view.turned().cropped((0, 0, 1, 0.5)).apply(PIXELS), shown[::-1, :3].T)


@pytest.mark.parametrize("edges", [(1, 1, 1, 1), (0, 0, 0, 0), (5, 5, 9, 9), (-2, -2, -1, -1)])
def test_a_crop_is_never_empty(edges):
    assert Framing().cropped(edges).apply(PIXELS).shape == (1, 1)


def test_a_thin_page_keeps_its_own_size_in_the_picture():
    picture = Picture.of(np.zeros((1, 70_000, 3), np.uint8))  # too long for a JPEG
    assert (picture.width, picture.height) == (70_000, 1)


def test_a_photo_keeps_its_full_resolution():
    picture = Picture.of(np.zeros((100, 4000, 3), np.uint8))
    assert Image.open(io.BytesIO(picture.jpeg)).size == (4000, 100)


@pytest.mark.parametrize("sent", [__file__, "data:image/png;base64,é", "x,a", None, ["a"]])
def test_what_the_browser_sends_is_never_a_path(sent):
    assert from_data_url(sent) == b""
