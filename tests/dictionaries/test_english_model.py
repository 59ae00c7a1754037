import math

import numpy as np
import pytest

from htr import dictionaries
from htr.ctc.frames import Frames
from htr.decoding import LanguageModel, word_beam_search
from htr.dictionaries import built_in_lexicon, language_model
from htr.dictionaries.make_capitals import capital_shares
from htr.dictionaries.make_marks import Phrases, ending_lifts, piece_kinds
from htr.dictionaries.sphinx import read_trigrams, trigram_file
from htr.errors import ModelError
from tests.decoding.matrices import written

needs_trigrams = pytest.mark.skipif(trigram_file() is None, reason="needs pocketsphinx")


def read(text, doubts, after="", model=None):
    model = model or language_model(("en",))
    return word_beam_search(*written(text, doubts), model, after=after)[0].text


@needs_trigrams
def test_the_file_is_read_as_its_own_package_reads_it():
    from pocketsphinx import NGramModel

    theirs, ours = NGramModel.readfile(str(trigram_file())), read_trigrams(trigram_file())
    for runs in (ours.singles, ours.pairs, ours.triples):
        for place in range(500, len(runs.probability), len(runs.probability) // 20):
            words = [ours.spellings[number] for number in runs.words[::-1, place]]
            expected = theirs.prob(words) * math.log(1.0001)
            assert math.log(runs.probability[place]) == pytest.approx(expected, abs=1e-3)


@needs_trigrams
@pytest.mark.parametrize("kept", [5, 1000, 3_000_000, -1000])
def test_a_damaged_file_is_named(tmp_path, kept):
    (tmp_path / "cut.bin").write_bytes(trigram_file().read_bytes()[:kept])
    with pytest.raises(ModelError, match=r"cut\.bin is damaged.*force-reinstall pocketsphinx"):
        read_trigrams(tmp_path / "cut.bin")


@needs_trigrams
@pytest.mark.parametrize(("after", "word"), [("point of", "view"), ("piece of", "news")])
def test_the_word_before_the_last_counts(after, word):
    even = {0: {"n": 0.5}, 1: {"e": 0.5}, 2: {"w": 0.5}, 3: {"s": 0.5}}
    assert read("view", even, after) == word
    shifted = {len(after) + 1 + place: rivals for place, rivals in even.items()}
    assert read(f"{after} view", shifted) == f"{after} {word}"


@needs_trigrams
def test_the_words_after_a_pair_are_no_more_than_certain():
    tables = built_in_lexicon(("en",)).tables
    surplus = np.diff(tables.pair_sums[tables.pairs])
    assert np.allclose(surplus + tables.backoff, 1, atol=0.02)


@pytest.mark.parametrize("corpus_pairs", [{}, {("cat", "red"): 1}, {("red", "red"): 1}])
def test_without_pocketsphinx_word_pairs_still_count(monkeypatch, corpus_pairs):
    monkeypatch.setattr(dictionaries, "trigram_file", lambda: None)
    words = {"red": 1.0, "car": 1.0, "cat": 2.0}
    monkeypatch.setattr(dictionaries.counts, "english_pairs", lambda: {("red", "car"): 50.0})
    model = LanguageModel(dictionaries._lexicon(("en",), words, corpus_pairs))
    assert read("red cat", {6: {"r": 0.5}}, model=model) == "red car"


@pytest.mark.parametrize(
    ("text", "meant"), [("we saw vienna", "we saw Vienna"), ("we saw Very", "we saw very")]
)
def test_a_doubtful_case_goes_by_the_word(text, meant):
    assert read(text, {7: {meant[7]: 0.4}}) == meant


def test_a_clear_case_stays_as_written():
    assert read("we saw vienna Very well", {}) == "we saw vienna Very well"


def test_capitals_throughout_are_no_names():
    model, frames = language_model(("en",)), Frames.from_scores(*written("a"))

    def price(word):
        return model.score(frames, word.capitalize()) - model.score(frames, word.upper())

    assert price("vienna") > price("very") + 0.5


def test_an_unlisted_word_is_taken_for_a_name():
    model, frames = language_model(("en",)), Frames.from_scores(*written("a"))
    name, small = (model.score(frames, word, "we met") for word in ("Morfydd", "morfydd"))
    assert model.lexicon.find("morfydd") < 0 and name > small


def test_a_spelling_that_ranks_higher_gets_the_larger_share():
    pieces = {"ĠRome": 300, "Ġcity": 310, "ĠCity": 900, "Ġzq": 320}
    pieces |= {f"filler{n}": n for n in range(1000, 3000)}
    shares = capital_shares(pieces, {"rome", "city"})
    assert shares.keys() == {"rome", "city"}
    assert shares["rome"] > 0.99 and 0.01 < shares["city"] < 0.1


def test_a_doubtful_space_before_a_comma_is_left_out_and_the_comma_stays():
    scores, alphabet = written("yes , we go")
    scores[6, -1] = math.log(0.1)
    assert word_beam_search(scores, alphabet, language_model(("en",)))[0].text == "yes, we go"


def test_the_context_runs_on_past_a_comma():
    even = {0: {"n": 0.45}, 1: {"e": 0.45}, 2: {"w": 0.45}, 3: {"s": 0.45}}
    assert [read("view", even, after) for after in ("good,", "good.")] == ["news", "view"]


@pytest.mark.parametrize(
    ("before", "meant"), [("WE SAW", "US"), ("WE SAW A", "US"), ("We saw.", "Us")]
)
def test_a_doubtful_word_keeps_to_the_case_of_the_words_before(before, meant):
    assert read("Us", {1: {"S": 0.5}}, after=before) == meant


@pytest.mark.parametrize(("word", "mark"), [("Dr", "."), ("Blvd", "."), ("however", ",")])
def test_a_doubtful_mark_goes_by_the_word_before_it(word, mark):
    other = ".,".replace(mark, "")
    assert read(word + other, {len(word): {mark: 0.4}}) == word + mark


@pytest.mark.parametrize("text", ["Dr, however. of the.", "a. b. i."])
def test_a_clear_mark_stays_after_any_word(text):
    assert read(text, {}) == text


def test_a_letter_that_numbers_a_list_pays_no_more_for_its_stop_than_another():
    model, frames = language_model(("en",)), Frames.from_scores(*written("a"))
    a, x = (model.score(frames, f"{item}.") - model.score(frames, item) for item in "ax")
    assert a == pytest.approx(x)


def test_endings_are_set_against_those_of_an_average_word():
    kinds = piece_kinds([".", '?"', ",", "Ġcat", "Ġ(", "ing"])
    assert kinds.sum(axis=0).tolist() == [2, 1, 1]
    following = np.array([[0.01, 0.1, 0.89]] * 50 + [[0.4, 0.05, 0.05]] * 50)
    lifts = ending_lifts(following, np.repeat([0, 1], 50), often=np.array([1e6, 1]))
    assert np.exp(lifts) == pytest.approx(np.array([[1, 1, 1], [80, 1, 0.117]]), rel=0.02)


@needs_trigrams
def test_a_made_up_phrase_leads_up_to_its_word():
    phrases = Phrases(read_trigrams(trigram_file()), {"angeles": 0.9, "los": 0.9})
    drawn = [phrases.ending_in("angeles") for _ in range(10)]
    assert len(set(drawn)) > 5
    assert sum(phrase.endswith(" Los Angeles") for phrase in drawn) > 7
