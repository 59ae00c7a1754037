import math

import numpy as np
import pytest

from htr.ctc.frames import Frames
from htr.decoding import LanguageModel, Weights, build_lexicon
from htr.decoding.language_state import _edge, _spell
from htr.dictionaries import language_model
from htr.text.scripts import DEVANAGARI, LATIN


def blank_frames(alphabet):
    return Frames.from_scores(np.zeros((1, len(alphabet) + 1)), alphabet)


@pytest.mark.parametrize("words", [["a"], ["banana", "bandana", "ban", "nab", "a b"]])
def test_after_any_run_the_chances_of_all_symbols_add_up_to_one(words):
    lexicon = build_lexicon(words)
    tables, symbols = lexicon.tables, range(len(lexicon.symbols) + 1)
    for run in range(len(tables.run_score)):
        total = sum(math.exp(_spell(tables, run, symbol)[1]) for symbol in symbols)
        assert total == pytest.approx(1, abs=1e-5)
    assert tables.run_symbol[_edge(tables)] == len(lexicon.symbols)


def test_a_letter_is_priced_by_the_five_before_it():
    heads = [a + b for a in "bcdfg" for b in "aeiou"]
    words = [head + tail for head in heads for tail in ("mannes", "banney")]
    model = LanguageModel(build_lexicon(words), Weights(unknown=0.1))
    frames = blank_frames(LATIN.alphabet)
    assert model.score(frames, "mannes") > model.score(frames, "manney") + 0.3
    assert model.score(frames, "banney") > model.score(frames, "bannes") + 0.3


@pytest.mark.parametrize(("form", "other"), [("तकनीकें", "तकतीकें"), ("पर्यवेक्षणों", "पर्यवेषणों")])
def test_an_unlisted_form_of_a_listed_word_is_likelier_than_a_like_shape(form, other):
    model, frames = language_model(("hi",)), blank_frames(DEVANAGARI.alphabet)
    form, other = map(DEVANAGARI.to_network, (form, other))
    assert model.lexicon.find(form) < 0
    assert model.score(frames, form) > model.score(frames, other) + 1
