import math

import numpy as np
import pytest

from htr import HTRError
from htr.decoding import LanguageModel, beam_search, best_path, build_lexicon, word_beam_search
from htr.decoding.language_model import MODES
from htr.dictionaries import language_model
from tests.decoding.matrices import written


def read(matrix, words=None, corpus="", **options):
    return word_beam_search(*matrix, LanguageModel(build_lexicon(words, corpus)), **options)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("width", [1, 25])
def test_no_half_word_is_left_at_the_end(mode, width):
    found = read(written("the hous"), ["the", "house"], mode=mode, width=width)
    assert found[0].text == "the house"
    assert all("hous" not in hypothesis.text.split() for hypothesis in found)


def test_a_word_too_long_for_the_frames_is_not_invented():
    assert "inter" not in read(written("int"), ["internationalisation"], width=1)[0].text


@pytest.mark.parametrize("mode", ["ngrams", "forecast", "sample"])
def test_the_last_word_is_scored(mode):
    corpus = "a red car " * 9 + "the cat " * 9
    assert read(written("red cat", {6: {"r": 0.4}}), corpus=corpus, mode=mode)[0].text == "red car"


@pytest.mark.parametrize("mode", MODES)
def test_an_unseen_pair_stays_possible(mode):
    best = read(written("car red"), corpus="a red car", mode=mode)[0]
    assert best.text == "car red"
    assert math.isfinite(best.score)


def test_a_long_line_does_not_underflow():
    text = " ".join(["red car"] * 200)
    matrix = written(text, {place: {"x": 0.2, "y": 0.2} for place in range(len(text))})
    for found in (
        best_path(*matrix),
        beam_search(*matrix, 5),
        read(matrix, corpus="red car", width=5),
    ):
        assert found[0].text == text
        assert -1000 < found[0].network_score < -750  # below the smallest float, were it not a log


def test_words_outside_the_alphabet_are_passed_over():
    assert read(written("ca"), ["ca漢", "नेपाल", "cat"], width=1)[0].text == "cat"


def test_only_listed_words_come_out_with_numbers_and_marks_between():
    assert read(written("Aceto 500, napa"), ["Aceta", "Napa"])[0].text == "Aceta 500, Napa"


@pytest.mark.parametrize("entry", ["Napa Extend", "Lucan-R", "B12", "O'Neil", "5-HTP"])
def test_an_entry_may_hold_more_than_letters(entry):
    assert read(written(entry), [entry, "other"])[0].text == entry


def test_an_accent_is_printed_as_listed():
    best = read(written("cafe"), ["café"])[0]
    assert (best.text, best.frames) == ("café", [(0, 1), (2, 3), (4, 5), (6, 7)])


@pytest.mark.parametrize("text", ["Bill", "bill"])
def test_the_frames_choose_between_listed_cases(text):
    assert read(written(text), ["bill", "Bill"])[0].text == text


@pytest.mark.parametrize("text", ["Dr Okonjiwe", "SW1A 2AA", "$1,204.50", "x7Kq-99", "a@bzq.org"])
def test_the_built_in_dictionary_leaves_clear_names_and_codes(text):
    assert word_beam_search(*written(text), language_model(("en",)))[0].text == text


@pytest.mark.parametrize("text", ["10:30", "12/25", "55-01", "40%"])
def test_a_likely_mark_in_a_number_does_not_become_a_digit(text):
    matrix = written(text, {2: {"1": 0.3}})
    assert word_beam_search(*matrix, language_model(("en",)))[0].text == text


def test_the_built_in_dictionary_settles_a_doubt():
    matrix = written("the hovse", {6: {"u": 0.3}})
    assert word_beam_search(*matrix, language_model(("en",)))[0].text == "the house"


def test_no_frames_give_no_text():
    matrix = np.zeros((0, 3)), "ab"
    for found in (best_path(*matrix), beam_search(*matrix), read(matrix, ["ab"])):
        assert [hypothesis.text for hypothesis in found] == [""]


@pytest.mark.parametrize(
    ("scores", "cause"), [(np.zeros((4, 9)), "3 columns"), (np.full((4, 3), np.nan), "NaN")]
)
def test_wrong_scores_are_refused(scores, cause):
    with pytest.raises(HTRError, match=cause):
        beam_search(scores, "ab")
