import shutil
from itertools import islice

import numpy as np
import pytest
from fontTools.ttLib import TTFont

from htr.datasets.sample import Sample, WordPosition
from htr.decoding import best_path
from htr.pixels.normalise import FRAME_WIDTH, Strip
from htr.recognition.model import load_model
from htr.text.scoring import Score
from htr.training.data.batches import augmented_rows, frames_needed
from htr.training.data.examples import drawn_from, load_examples
from htr.training.data.mixture import mixture_for
from htr.training.synthesis.fonts import find_fonts
from htr.training.synthesis.latin.forms import prompted
from htr.training.synthesis.pen import with_pen
from htr.training.synthesis.phrases import real_phrases
from tests.samples import sample


@pytest.mark.parametrize("name", ["english", "devanagari"])
def test_synthetic_strips_show_their_labels(name, fonts):
    model = load_model(name)
    mixture = mixture_for(model.script, [], [], fonts, pytest.fail)
    rows = list(islice(augmented_rows(mixture, model.settings, np.random.default_rng(0)), 120))
    score = Score()
    strips = [Strip(pixels, np.arange(pixels.shape[1])) for pixels, _ in rows]
    for (pixels, labels), scores in zip(rows, model.score_strips(strips), strict=True):
        assert pixels.shape[1] // FRAME_WIDTH >= frames_needed(labels)
        score.add(labels, best_path(scores.frames.log_probs, scores.frames.alphabet, 1)[0].text)
    assert score.cer < 25


def test_words_are_pasted_back_in_their_order():
    words = [("b", 400), ("a", 0), (",", 700)]
    samples = [
        Sample(text, text, sample("english-word"), "w", WordPosition("l", x, 0))
        for text, x in words
    ]
    draw, rng = real_phrases(load_examples(samples, pytest.fail)), np.random.default_rng(0)
    assert {draw(rng)[1] for _ in range(30)} == {"a b", "b,", "a b,"}


def test_a_printed_prompt_widens_the_image_and_stays_out_of_the_label():
    (answer,) = load_examples([Sample("a", "hello", sample("english-word"))], pytest.fail)
    draw, rng = prompted([drawn_from([answer])]), np.random.default_rng(0)
    fields = [writing for writing, text in (draw(rng) for _ in range(30)) if text == "hello"]
    assert len(fields) > 20
    assert all(field.ink.shape[1] > answer.writing.ink.shape[1] + 20 for field in fields)


def test_a_font_that_lists_its_letters_but_cannot_draw_them_is_skipped(fonts, tmp_path):
    shutil.copy(fonts / "dkg.ttf", tmp_path)
    with TTFont(fonts / "dkg.ttf") as font:
        del font["hhea"]
        font.save(tmp_path / "broken.ttf")
    skipped = []
    assert list(find_fonts(tmp_path, "abc", skipped.append)) == [tmp_path / "dkg.ttf"]
    assert "broken.ttf is not a readable font" in skipped[0]


def test_a_dot_is_as_dark_as_a_line():
    dot = np.zeros((9, 9), np.float32)
    dot[4, 4] = 1
    assert with_pen(dot, 3).max() > 0.9


def test_unusable_samples_are_named_and_mistyped_signs_mended():
    image, skipped = sample("nepali-word"), []
    samples = [Sample("a", " ", image), Sample("b", "x", b"junk"), Sample("c", "गाॅउ पुन:", image)]
    assert [example.text for example in load_examples(samples, skipped.append)] == ["गाँउ पुनः"]
    assert [reason.split()[0] for reason in skipped] == ["a", "b"]
