"""A data set with two classes' labels swapped passes validation, since that is swapped too."""

import numpy as np
import pytest

import htr
from htr.training.synthesis.devanagari.letters import Font
from htr.training.synthesis.pasting import scaled
from htr.training.synthesis.pen import with_pen


@pytest.mark.parametrize("model", ["devanagari-chars", "devanagari"])
@pytest.mark.parametrize("pen", [1.5, 2.0, 2.6, 3.0])
def test_sha_and_sa_are_read_as_themselves(fonts, model, pen):
    font = Font(fonts / "Lohit-Devanagari.ttf")
    reader = htr.Reader(model=model, layout="word", decoder="bestpath", correct=False)

    def read(letter):
        ink = scaled(with_pen(font.letter(letter).lines.astype(np.float32), pen), 3, 3)
        return reader.read((255 - 255 * ink).astype(np.uint8)).text

    assert [read("ष"), read("स")] == ["ष", "स"]
