import shutil
from dataclasses import replace

import pytest

import htr
from htr.decoding import best_path
from htr.decoding.constraints import restricted
from htr.layout import Layout
from htr.options import DECODERS
from htr.recognition.calibration import load_calibration, save_calibration
from htr.resources import MODELS
from htr.text.character_sets import parse_characters
from tests.reading.test_keeping_ink import scores
from tests.samples import TEXTS, sample


@pytest.mark.parametrize(
    ("written", "characters"),
    [("0-3", "0123"), ("A-C-", "ABC-"), ("-a-b", "-ab"), ("0-1.,", "01.,"), ("e\u0301", "é")],
)
def test_sets_of_characters(written, characters):
    assert parse_characters(written) == {*characters, " "}


@pytest.mark.parametrize(
    ("chars", "cause"), [("", "cannot be ''"), ("9-0", "backwards"), ("漢", "knows no character")]
)
def test_a_useless_set_is_refused(chars, cause):
    with pytest.raises(htr.HTRError, match=cause):
        htr.Reader(chars=chars)


@pytest.mark.parametrize(
    ("text", "doubts", "chars", "wanted"),
    [
        ("1O5", {1: {"0": 0.001}}, "0-9", "105"),
        ("22.50", {2: {"1": 1e-8}}, "0-9", "2250"),
        ("2/5", {1: {"1": 0.2}}, "0-9", "215"),
        ("Café", {}, "A-Z", "CAFE"),
    ],
)
def test_what_becomes_of_a_character_that_is_ruled_out(text, doubts, chars, wanted):
    frames = restricted(scores(text, doubts).frames, parse_characters(chars))
    assert best_path(frames.log_probs, frames.alphabet)[0].text == wanted


@pytest.mark.parametrize("decoder", DECODERS)
def test_no_other_character_is_printed_or_offered(decoder):
    document = htr.Reader(chars="A-Z0-9", decoder=decoder).read(sample("english-line"))
    assert document.text == "MEET ME AT THE STATION AT 1030"
    offered = "".join(rival.text for word in document.words for rival in word.alternatives)
    assert set(offered) <= parse_characters("A-Z0-9")


def test_a_hand_takes_one_models_place_and_leaves_the_rest(tmp_path):
    hand = shutil.copytree(MODELS / "english", tmp_path / "hand")
    reader = htr.Reader(hand=hand)
    (english,) = reader.analyse(sample("english-word")).pages[0].regions
    assert english.model.folder == hand.resolve()
    assert english.second_scores is not None
    (word,) = reader.read(sample("nepali-word")).words
    assert (word.text, word.lang) == (TEXTS["nepali-word"], "ne")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"hand": "nowhere"}, "not a model"),
        ({"hand": "script"}, "no taught hand"),
        ({"hand": "english", "model": "english"}, "only one"),
    ],
)
def test_wrong_hands(options, cause):
    with pytest.raises(htr.HTRError, match=cause):
        htr.Reader(**options)


def test_digits_of_both_scripts_leave_the_script_open():
    assert htr.Reader(chars="0-9०-९").read(sample("english-line")).text.endswith(" 1030")


def test_a_field_that_layout_refuses_is_read_when_its_characters_are_named(monkeypatch):
    monkeypatch.setattr("htr.layout.crops.crop._is_texture", lambda *_: True)
    monkeypatch.setattr("htr.orientation.image.Image._as_page", lambda *_: Layout("page", []))
    monkeypatch.setattr("htr.orientation.image.Image._clear_crop", lambda *_: None)
    assert htr.Reader().read(sample("english-word")).text == ""
    assert htr.Reader(chars="a-z").read(sample("english-word")).text == TEXTS["english-word"]


def test_a_hand_is_read_in_its_own_language_unless_the_page_is_clearly_in_another(tmp_path):
    hand = shutil.copytree(MODELS / "english", tmp_path / "hand")
    save_calibration(replace(load_calibration(hand), language="fr"), hand)
    reader = htr.Reader(hand=hand)
    assert reader.read(sample("english-word")).pages[0].lang == "fr"
    assert reader.read(sample("english-page")).pages[0].lang == "en"
    assert reader.with_options(lang="en").read(sample("english-word")).pages[0].lang == "en"
