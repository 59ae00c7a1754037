from dataclasses import replace

import numpy as np
import pytest

from htr.decoding import best_path
from htr.networks.definitions.building import load_keras
from htr.pixels.normalise import to_strip
from htr.recognition.model import load_model
from htr.resources import MODELS
from htr.text.scoring import Score
from htr.training.data.examples import Example
from htr.training.data.letter_cuts import cut_into_letters
from htr.training.synthesis.devanagari.letters import Font
from htr.training.synthesis.devanagari.syllable_cuts import legible_syllables
from htr.training.synthesis.devanagari.syllable_splicing import spliced_syllables
from htr.training.synthesis.devanagari.words import Stock, composed_words
from htr.training.synthesis.texts.devanagari import devanagari_word
from htr.training.tasks.crnn_steps import CrnnSteps


@pytest.fixture(scope="module")
def steps():
    return CrnnSteps(load_keras(MODELS / "devanagari"))


@pytest.fixture(scope="module")
def cut(fonts, steps):
    draw = composed_words(Stock([Font(fonts / "Lohit-Devanagari.ttf")], {}), devanagari_word)
    rng = np.random.default_rng(0)
    examples = [
        Example(text, text, replace(writing, ink=(255 * writing.ink).astype(np.uint8)))
        for writing, text in filter(None, (draw(rng) for _ in range(300)))
    ]
    return cut_into_letters(examples, steps.local_logits, load_model("devanagari").settings)


def test_spliced_words_are_new_and_show_their_labels(cut, steps):
    model, rng = load_model("devanagari"), np.random.default_rng(1)
    draw = spliced_syllables(legible_syllables(cut, steps.logits, model.settings))
    drawn = [word for _ in range(80) if (word := draw(rng))]
    strips = [to_strip(writing, model.settings.normalisation) for writing, _ in drawn]
    score = Score()
    for (_, text), scores in zip(drawn, model.score_strips(strips), strict=True):
        read = best_path(scores.frames.log_probs, scores.frames.alphabet, 1)[0].text
        score.add(text, model.script.from_network(read))
    assert len({text for _, text in drawn} - {one.example.text for one in cut}) > 30
    assert score.cer < 15


def test_syllables_cut_in_the_wrong_place_are_left_out(cut, steps):
    settings = load_model("devanagari").settings
    right = [one for one in cut[:40] if len(one.example.text) > 3]
    wrong = [replace(one, cuts=one.cuts + 18) for one in right]
    counts = [len(legible_syllables(some, steps.logits, settings)) for some in (right, wrong)]
    assert counts[1] < counts[0] / 2


def test_a_few_syllables_are_too_few_to_splice(cut, steps):
    settings = load_model("devanagari").settings
    assert spliced_syllables(legible_syllables(cut[:10], steps.logits, settings)) is None
