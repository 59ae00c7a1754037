import numpy as np
import pytest
from PIL import Image

import htr
from tests.samples import TEXTS, grey_sample


def side_by_side(*names):
    parts = [Image.fromarray(grey_sample(name)) for name in names]
    line = Image.new("L", (sum(part.width for part in parts), 160), parts[0].getpixel((0, 0)))
    for left, part in zip(np.cumsum([0, *(p.width for p in parts)]), parts, strict=False):
        line.paste(part, (int(left), 80 - part.height // 2))
    return line


@pytest.mark.parametrize(
    ("names", "guest"),
    [
        (("hindi-line", "english-word"), "english-word"),
        (("nepali-word", "english-line"), "nepali-word"),
    ],
)
def test_a_word_in_the_other_script_is_read_in_its_place(names, guest):
    (line,) = htr.Reader().read(side_by_side(*names)).pages[0].lines
    assert line.text == " ".join(TEXTS[name] for name in names)
    assert [word.lang == "en" for word in line.words] == [w.text.isascii() for w in line.words]
    assert (line.lang == "en") != TEXTS[guest].isascii()
    lefts = [word.box.x for word in line.words]
    assert lefts == sorted(lefts)


def test_a_named_language_is_the_only_one():
    assert htr.Reader(lang="en").read(side_by_side("nepali-word", "english-line")).text.isascii()
