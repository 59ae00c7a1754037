import io

import numpy as np
from PIL import Image

from htr import Box, Document, Line, Page, Word
from htr.drawing import draw_boxes


def test_boxes_go_around_the_words_of_the_chosen_page():
    file = io.BytesIO()
    black, white = (Image.new("L", (100, 40), shade) for shade in (0, 255))
    black.save(file, "TIFF", save_all=True, append_images=[white])
    words = (Word("sure", Box(10, 10, 30, 20), 0.99), Word("not", Box(60, 10, 30, 20), 0.1))
    page = Page(100, 40, "en", (Line("sure not", Box(10, 10, 80, 20), 0.5, words),))
    document = Document("a.tif", (Page(100, 40, "en", ()), page))

    pixels = np.asarray(draw_boxes(file.getvalue(), document, page=1))
    assert (pixels[10:30, 10:40] == 255).all()
    red, _, blue = pixels[20, [9, 40, 59, 90]].T
    assert (blue > red).tolist() == [True, True, False, False] and (red != blue).all()


def test_unread_writing_gets_a_red_box():
    document = Document("a", (Page(100, 40, "en", (), unread=(Box(10, 10, 30, 20),)),))
    pixels = np.asarray(draw_boxes(np.full((40, 100), 255, np.uint8), document))
    assert (pixels[10:30, 10:40] == 255).all()
    assert pixels[20, [6, 43]].tolist() == [[200, 30, 30]] * 2
