"""The decoders against brute force and TensorFlow, on seeded random matrices."""

import math
import re

import numpy as np
import pytest

from htr.ctc.frames import Frames
from htr.decoding import (
    LanguageModel,
    Weights,
    beam_search,
    best_path,
    build_lexicon,
    ctc_loss,
    word_beam_search,
)
from htr.decoding.language_model import MODES
from htr.decoding.language_state import NO_CONTEXT
from htr.decoding.search import search
from htr.errors import OptionError
from tests.decoding.matrices import brute_force, random_scores

SEEDS = range(15)
CORPUS = "a ab ab ba a ab b a ba"


@pytest.mark.parametrize("seed", SEEDS)
def test_loss_and_wide_beam_match_brute_force(seed):
    scores = random_scores(seed, 1 + seed % 6, "abc")
    truth = brute_force(scores, "abc")
    assert {h.text: h.confidence for h in beam_search(scores, "abc", 1000)} == pytest.approx(truth)
    assert {text: math.exp(-ctc_loss(scores, "abc", text)) for text in truth} == pytest.approx(
        truth
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_word_beam_finds_the_likeliest_text_of_listed_words(seed):
    scores, words = random_scores(seed, 5, "ab ."), {"ab", "ba", "aab"}
    allowed = {
        t: p for t, p in brute_force(scores, "ab .").items() if set(re.findall("[ab]+", t)) <= words
    }
    found = word_beam_search(scores, "ab .", LanguageModel(build_lexicon(words)), 1000, "words")
    assert found[0].text == max(allowed, key=allowed.get)
    assert {h.text for h in found} <= set(allowed)


@pytest.mark.parametrize("mode", ["ngrams", "forecast", "sample"])
@pytest.mark.parametrize("seed", SEEDS[:5])
def test_open_word_beam_maximises_network_plus_language(seed, mode):
    scores = random_scores(seed, 5, "ab ")
    model = LanguageModel(build_lexicon(corpus=CORPUS), Weights(0.7, 0.3, 0.1))
    frames = Frames.from_scores(scores, "ab ")
    truth = {t: math.log(p) + model.score(frames, t) for t, p in brute_force(scores, "ab ").items()}
    assert {
        h.text: h.score for h in word_beam_search(scores, "ab ", model, 1000, mode)
    } == pytest.approx(truth)


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_a_margin_gives_up_hopeless_texts_and_keeps_the_best(seed):
    scores = random_scores(seed, 5, "ab ")
    model = LanguageModel(build_lexicon(corpus=CORPUS), Weights(0.7, 0.3, 0.1))
    every, near = (word_beam_search(scores, "ab ", model, 1000, margin=m) for m in (math.inf, 8))
    assert near[0].text == every[0].text
    assert len(near) < len(every)
    with pytest.raises(OptionError, match="margin cannot be -1"):
        word_beam_search(scores, "ab ", model, margin=-1)


@pytest.mark.parametrize("mode", MODES)
def test_compiled_and_plain_search_agree(mode):
    frames = Frames.from_scores(random_scores(1, 25, "abAB .1"), "abAB .1")
    model = LanguageModel(build_lexicon(corpus=CORPUS), Weights(0.5, 0.5, 0.05))
    arguments = (
        frames.log_probs,
        8,
        4.0,
        model.lexicon.tables,
        model.rules(frames.alphabet, mode),
        NO_CONTEXT,
    )
    for plain, compiled in zip(search.plain(*arguments), search.compiled(*arguments), strict=True):
        np.testing.assert_allclose(plain, compiled)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_character_has_its_own_frames_in_order(seed):
    scores = random_scores(seed, 12, "ab ")
    model = LanguageModel(build_lexicon(corpus=CORPUS))
    for found in (
        best_path(scores, "ab "),
        beam_search(scores, "ab "),
        word_beam_search(scores, "ab ", model),
    ):
        assert len({h.text for h in found}) == len(found) > 1
        assert 0 < sum(h.confidence for h in found) <= 1 + 1e-9
        edges = [edge for span in found[0].frames for edge in span]
        assert len(found[0].frames) == len(found[0].text)
        assert edges == sorted(edges)
        assert all(0 <= start < stop <= 12 for start, stop in found[0].frames)


@pytest.mark.parametrize("seed", SEEDS)
def test_against_tensorflow(seed):
    from htr.networks.definitions.framework import tf
    from htr.training.tasks.crnn_steps import ctc_loss as tensorflow_loss

    alphabet = "abcde"
    scores = 2 * random_scores(seed, 14, alphabet)
    logits = tf.nn.log_softmax(scores[:, None].astype(np.float32))  # [T, B, classes]
    greedy = tf.nn.ctc_greedy_decoder(logits, [14])[0][0].values.numpy()
    beam = tf.nn.ctc_beam_search_decoder(logits, [14], beam_width=100)[0][0].values.numpy()
    assert best_path(scores, alphabet)[0].text == "".join(alphabet[c] for c in greedy)
    text = beam_search(scores, alphabet, 100)[0].text
    assert text == "".join(alphabet[c] for c in beam)
    loss = tensorflow_loss(tf.transpose(logits, (1, 0, 2)), tf.constant(beam[None], tf.int32))
    assert ctc_loss(scores, alphabet, text) == pytest.approx(float(loss[0]), abs=1e-3)
