import numpy as np
import pytest

from htr.ctc.frames import Frames
from htr.decoding import word_beam_search
from htr.decoding.ngrams import from_counts
from htr.dictionaries import language_model
from htr.dictionaries.make_pairs import pair_counts
from htr.text.scripts import DEVANAGARI
from tests.decoding.matrices import written


@pytest.mark.parametrize("languages", [("hi",), ("ne", "hi")])
@pytest.mark.parametrize(("after", "word"), [("करते", "हैं"), ("करता", "है")])
def test_a_verb_settles_a_doubtful_nasal_sign(languages, after, word):
    scores, alphabet = written("हैं", alphabet=DEVANAGARI.alphabet)
    scores[4, -1] = scores[4].max()
    assert (
        word_beam_search(scores, alphabet, language_model(languages), after=after)[0].text == word
    )


def test_nepali_has_pairs_too():
    model, frames = (
        language_model(("ne",)),
        Frames.from_scores(*written("क", None, DEVANAGARI.alphabet)),
    )
    assert model.score(frames, "नाम", "मेरो") > model.score(frames, "नाम") + 0.5


def test_a_context_holds_an_unknown_word_back_as_much_as_a_rare_one():
    model, frames = (
        language_model(("hi",)),
        Frames.from_scores(*written("क", None, DEVANAGARI.alphabet)),
    )
    rare, unknown = (
        model.score(frames, word, "मानी") - model.score(frames, word) for word in ("मृदा", "मृझा")
    )
    assert rare == pytest.approx(unknown) and rare < -0.2


def test_pairs_count_by_their_lead_over_the_usual_guess():
    guesses = np.array([[0.8, 0.19, 0.01], [0.8, 0.01, 0.19]])
    own = np.array([0.1, 0.2, 0.2])
    counts = pair_counts(guesses, np.ones(2), own)
    assert counts.argmax(axis=1).tolist() == [1, 2] and counts[0, 2] == counts[1, 1] == 0
    tables = from_counts({(0, 0): counts[0, 0], (0, 1): counts[0, 1]}, 3)
    lifted = own * (guesses[0] / guesses.mean(axis=0)) ** 0.85
    wanted = lifted[1] * own.sum() / lifted.sum()
    assert np.diff(tables.pair_sums)[1] + tables.backoff[0] * own[1] == pytest.approx(wanted)
