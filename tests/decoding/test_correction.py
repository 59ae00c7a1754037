import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from htr.decoding import build_lexicon, correct
from htr.dictionaries import language_model
from tests.decoding.matrices import written


def corrected(text, doubts=None, words=None):
    return correct(*written(text, doubts), text, language_model(("en",), words))


@pytest.mark.parametrize(
    ("text", "doubts", "expected"),
    [
        ('"Hovse,"', {3: {"u": 0.3}}, '"House,"'),
        ("HOVSE!", {2: {"U": 0.3}}, "HOUSE!"),
        ("tbe hovse", {1: {"h": 0.3}, 6: {"u": 0.3}}, "the house"),
    ],
)
def test_case_and_punctuation_stay(text, doubts, expected):
    best, *others = corrected(text, doubts)
    assert best.text == expected
    assert len(best.frames) == len(expected)
    assert best.confidence > others[0].confidence


def test_a_change_needs_the_frames():
    assert corrected("Hovse")[0].text == "Hovse"


def test_a_code_is_left_alone():
    assert corrected("hovse12", {2: {"u": 0.45}})[0].text == "hovse12"


def test_the_users_words_are_used_but_not_forced():
    assert corrected("Aceto and", {4: {"a": 0.05}}, ("Aceta", "Napa"))[0].text == "Aceta and"


@pytest.mark.parametrize("edits", [1, 2])
def test_the_quick_sieve_loses_no_near_word(edits):
    rng = np.random.default_rng(0)
    words = ["".join(rng.choice(list("abcdeकिमß"), rng.integers(1, 7))) for _ in range(600)]
    lexicon = build_lexicon(words[:500])
    for word in words[500:]:
        near = {n for n, key in enumerate(lexicon.keys) if Levenshtein.distance(word, key) <= edits}
        assert near <= set(lexicon.maybe_within(word, edits))
    assert len(lexicon.maybe_within("abcde", edits)) < len(lexicon.keys) / 2
