"""The dictionary may choose between readings, but never deletes what the frames show clearly."""

from dataclasses import replace

import numpy as np
import pytest

from htr.ctc.frames import Frames
from htr.options import DECODERS, ReadOptions
from htr.reading.decoder import Decoder
from htr.reading.languages import is_prose, latin_language
from htr.reading.line_reading import read_line
from htr.recognition.model import Scores
from htr.text.scripts import DEVANAGARI, LATIN_ALPHABET, PRINTABLE_ASCII
from tests.decoding.matrices import written

ENGLISH = Decoder(ReadOptions(), ("en",), None, "")


def scores(text, doubts=None, faint=(), alphabet=LATIN_ALPHABET):
    """The characters at the places in `faint` leave 15% to the blank."""
    log_probs, _ = written(text, doubts, alphabet)
    for place in faint:
        log_probs[2 * place, -1] = np.log(0.15 / 0.85)
    frames = Frames.from_scores(log_probs, alphabet)
    return Scores(frames, 10.0 * np.arange(len(log_probs)), np.zeros((1, 1)))


def read(ours, decoder=ENGLISH, theirs=None, after=""):
    return " ".join(w.text for w in read_line(decoder, ours, theirs, after))


@pytest.mark.parametrize(
    ("text", "place"),
    [("sum = 0", 4), ("sum = 0", 6), ("salt & pepper", 5), ("of q the", 3), ("the [end", 4)],
)
def test_a_clear_mark_number_or_short_word_is_printed(text, place):
    assert read(scores(text, faint=[place])) == text
    assert read(scores(text, faint=[place]), theirs=scores(text, faint=[place])) == text


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize("text", ["pay £ now", "the ¥ sign", "the straße", "a þorn", "the café"])
def test_every_decoder_prints_every_label(decoder, text):
    place = next(place for place, character in enumerate(text) if not character.isascii())
    ours = scores(text, {place: {"s": 0.001}}, alphabet=PRINTABLE_ASCII + "£¥ßþé")
    assert read(ours, replace(ENGLISH, options=ReadOptions(decoder=decoder))) == text


def test_a_known_gap_is_a_space_whatever_the_other_network_says():
    fused = scores("33602")
    parted = fused.with_spaces([(5.0, 15.0)])
    assert read(fused) == "33602"
    assert read(parted, theirs=parted) == "3 3602"


@pytest.mark.parametrize(("chance", "text"), [(0.003, "माइक्रोमीटर"), (0.3, "माइक्रो मीटर")])
def test_a_compound_is_parted_only_where_the_frames_may_show_a_space(chance, text):
    log_probs, alphabet = written("माइक्रोमीटर", alphabet=DEVANAGARI.alphabet)
    log_probs[13, [alphabet.index(" "), -1]] = np.log([chance, 1 - chance])
    ours = Scores(Frames.from_scores(log_probs, alphabet), np.arange(22.0), np.zeros((1, 1)))
    assert read(ours, replace(ENGLISH, languages=("hi",))) == text


def test_the_line_above_settles_a_word_and_its_case():
    doubtful = scores("care is", {3: {"d": 0.3}})
    assert (read(doubtful), read(doubtful, after="credit")) == ("care is", "card is")
    either = scores("Some day", {0: {"s": 0.4}})
    assert (read(either, after="again"), read(either, after="again.")) == ("some day", "Some day")


def test_a_word_from_elsewhere_on_the_page_counts_as_known():
    doubtful = scores("the Marten road", {8: {"i": 0.3}})
    assert read(doubtful) == "the Martin road"
    assert read(doubtful, replace(ENGLISH, page_words=frozenset({"marten"}))) == "the Marten road"


def test_code_gets_less_of_the_language_model():
    doubtful = scores("a[i] = b", {3: {"l": 0.2}, 1: {"l": 0.2}})
    assert not is_prose("a[i] = b")
    assert is_prose("It cost $5 (about half of what we had saved), on 3 May 2021.")
    assert read(doubtful) != "a[i] = b"
    assert read(doubtful, replace(ENGLISH, prose=False)) == "a[i] = b"


@pytest.mark.parametrize(
    ("lang", "text", "doubts"),
    [("fr", "l'ecole", {2: {"é": 0.3}}), ("de", "die Strabe", {8: {"ß": 0.3}})],
)
def test_french_and_german_know_their_spelling(lang, text, doubts):
    ((place, rival),) = doubts.items()
    wanted = text[:place] + next(iter(rival)) + text[place + 1 :]
    assert read(scores(text, doubts), replace(ENGLISH, languages=(lang,))) == wanted


def test_english_does_not_invent_an_accent():
    assert read(scores("thé end", {2: {"e": 0.4}})) == "the end"


@pytest.mark.parametrize(
    ("lang", "lines"),
    [
        ("fr", ["Nous sommes arrivés hier soir", "dans une petite ville du sud"]),
        ("de", ["Wir sind gestern Abend in einer", "kleinen Stadt angekommen"]),
        ("en", ["We had a crème brûlée at the", "café near the Gare du Nord"]),
        ("en", ["Okonjiwe Dupont Schmidt Laurent", "Napa Aceta Fexo Monas Sergel"]),
        ("en", ["Nous sommes arrivés hier soir dans une petite ville du sud"]),
    ],
)
def test_only_several_clear_lines_change_the_language(lang, lines):
    assert latin_language(lines) == lang


def test_a_gap_beside_a_speck_that_is_not_read_is_no_space():
    ours = scores("DANIELxx")
    ours.frames.log_probs[12:] = ours.frames.log_probs[1]
    assert ours.with_spaces([(110.0, 145.0)]).frames.log_likelihood("DANIEL") > -0.1


@pytest.mark.parametrize(("seen", "meant"), [("देशः", "देश:"), ("दु:ख", "दुःख"), ("10:30", "10:30")])
def test_the_dictionary_tells_a_colon_from_a_visarga(seen, meant):
    hindi = Decoder(ReadOptions(), ("hi",), None, "")
    assert read(scores(seen, alphabet=DEVANAGARI.alphabet), hindi) == meant


@pytest.mark.parametrize(
    ("text", "doubts"),
    [
        ("500g", {3: {"9": 0.05}}),
        ("2nd", {0: {"a": 0.02}}),
        ("1st", {0: {"l": 0.3}, 1: {"o": 0.1}}),
        ("R&D", {1: {"E": 0.02}}),
        ("3x4", {1: {"2": 0.05}}),
        ("8B1", {1: {"8": 0.05}}),
        ("L3M", {1: {"I": 0.02}}),
        ("48XH622", {2: {"7": 0.1}, 3: {"4": 0.1}}),
    ],
)
def test_a_clear_code_keeps_its_letters_and_digits(text, doubts):
    assert read(scores(text, doubts)) == text


@pytest.mark.parametrize(("text", "doubts"), [("100", {1: {"O": 0.6}}), ("cold", {1: {"0": 0.9}})])
def test_a_doubtful_character_is_of_its_neighbours_kind(text, doubts):
    assert read(scores(text, doubts)) == text


@pytest.mark.parametrize(
    ("seen", "meant"),
    [("after || years", "after 11 years"), ("page 2| of it", "page 21 of it"), ("name | age",) * 2],
)
def test_bars_in_prose_are_ones_unless_one_stands_alone(seen, meant):
    assert is_prose(seen)
    assert read(scores(seen)) == meant
    assert read(scores(seen), theirs=scores(seen)) == meant


def test_bars_in_code_stay():
    assert read(scores("if (a || b)"), replace(ENGLISH, prose=False)) == "if (a || b)"


@pytest.mark.parametrize(("seen", "meant"), [("कुल 25।", "कुल 251"), ("वह 25 का है।", "वह 25 का है।")])
def test_a_stroke_that_ends_a_number_is_a_one_and_no_danda(seen, meant):
    ours = scores(seen, alphabet=DEVANAGARI.alphabet)
    assert read(ours, replace(ENGLISH, languages=("hi",))) == meant


def test_a_danda_after_devanagari_digits_stays():
    ours = scores("कुल २५।", alphabet=DEVANAGARI.alphabet)
    assert read(ours, replace(ENGLISH, languages=("hi",))) == "कुल २५।"
