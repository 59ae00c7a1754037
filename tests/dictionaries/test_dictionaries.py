import pytest

from htr.decoding import build_lexicon, word_beam_search
from htr.dictionaries import counts, language_model
from htr.dictionaries.storage import cached_lexicon
from htr.text.scripts import DEVANAGARI
from tests.decoding.matrices import written


def test_a_corpus_adds_to_the_built_in_words():
    matrix = written("the zorblat house", {10: {"x": 0.3}})
    model = language_model(("en",), corpus="Take the zorblax daily.")
    assert word_beam_search(*matrix, model)[0].text == "the zorblax house"
    assert word_beam_search(*matrix, language_model(("en",)))[0].text == "the zorblat house"


@pytest.mark.parametrize(
    ("lang", "word"), [("ne", "गरिएको"), ("ne", "गर्दै"), ("hi", "लड़की"), ("hi", "किताब")]
)
def test_devanagari_words_are_listed_with_their_signs(lang, word):
    assert language_model((lang,)).lexicon.find(DEVANAGARI.to_network(word)) >= 0


def test_the_cache_is_used_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setenv("HTR_CACHE", str(tmp_path))
    cached_lexicon("x", lambda: build_lexicon(["one", "two"]))
    assert cached_lexicon("x", lambda: build_lexicon(["other"])).keys == ["one", "two"]
    (stored,) = tmp_path.iterdir()
    stored.write_bytes(stored.read_bytes()[:200])
    assert cached_lexicon("x", lambda: build_lexicon(["other"])).keys == ["other"]


def test_an_unwritable_cache_is_no_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HTR_CACHE", str(tmp_path / "file" / "folder"))
    assert cached_lexicon("x", lambda: build_lexicon(["one"])).keys == ["one"]


@pytest.mark.parametrize(("common", "rare"), [("मेरो", "मेरी"), ("हो", "ही"), ("टोपी", "टीपी")])
def test_common_nepali_words_lead_their_look_alikes(common, rare):
    lexicon = language_model(("ne",)).lexicon
    assert lexicon.probability(common) > 3 * lexicon.probability(rare)


@pytest.mark.parametrize(("usual", "other"), [("आंदोलनकारी", "आन्दोलनकारी"), ("ढूंढते", "ढूँढते")])
def test_hindi_has_the_rarer_spelling_of_a_listed_word(usual, other):
    words = counts.WORDS["hi"]()
    assert words[usual] > words[other] > 0
