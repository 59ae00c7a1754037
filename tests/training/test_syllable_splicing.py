from dataclasses import replace

import numpy as np
import pytest

from htr.decoding import best_path
from htr.networks.definitions.building import load_keras
from htr.pixels.normalise import to_strip
from htr.recognition.model import load_model
from htr.resources import MODELS
from htr.text.devanagari import syllables
from htr.text.scoring import Score
from htr.training.data.examples import Example, drawn_from
from htr.training.data.letter_cuts import cut_into_letters
from htr.training.synthesis.devanagari.added_dots import with_nasal_dot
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


def nasal_dots_seen(drawn):
    """The share of the words with such a dot in their label, in which the network finds one."""
    model = load_model("devanagari")
    strips = [to_strip(w, model.settings.normalisation) for w, text in drawn if "ं" in text]
    assert len(strips) >= 15
    return np.mean(["ं" in scores.text for scores in model.score_strips(strips)])


def test_signs_that_no_real_syllable_has_are_drawn_on(cut, steps):
    real = legible_syllables(cut, steps.logits, load_model("devanagari").settings)
    bare = [syllable for syllable in real if not set(syllable.text) & set("ेैोौं")]
    draw, rng = spliced_syllables(bare), np.random.default_rng(1)
    drawn = [word for _ in range(300) if (word := draw(rng))]
    assert {"के", "को"} <= {syllable for _, text in drawn for syllable in syllables(text)}
    assert nasal_dots_seen(drawn) > 0.6


def test_a_dot_that_is_added_to_a_word_is_added_to_its_label(cut):
    plain = [one.example for one in cut if "ं" not in one.example.text]
    draw, rng = with_nasal_dot(drawn_from(plain)), np.random.default_rng(1)
    drawn = [word for _ in range(100) if (word := draw(rng))]
    assert all(text.count("ं") == 1 for _, text in drawn)
    assert {text.replace("ं", "") for _, text in drawn} <= {example.text for example in plain}
    assert nasal_dots_seen(drawn) > 0.6


def test_no_dot_is_added_under_a_stroke(cut):
    rng = np.random.default_rng(1)
    word, _ = drawn_from([cut[0].example])(rng)
    room = round(2 * word.geometry.core)
    ink = np.pad(word.ink, ((room, 0), (room, room)))
    geometry = replace(word.geometry, middle=np.pad(word.geometry.middle, room, "edge") + room)
    draw = with_nasal_dot(lambda _: (replace(word, ink=ink, geometry=geometry), "कमला"))
    assert sum(draw(rng) is not None for _ in range(20)) > 10
    ink[:2] = 1
    assert not any(draw(rng) for _ in range(20))
