import random
import unicodedata

import pytest

from htr.dictionaries.counts import hindi_words, nepali_words
from htr.text.devanagari import (
    DRAWN_REPH,
    LETTERS,
    syllables,
    to_drawn_order,
    to_stored_order,
    well_formed,
)
from htr.text.scripts import DEVANAGARI


@pytest.mark.parametrize(
    ("stored", "drawn"),
    [("कि", "िक"), ("स्थिति", "िस्थित"), ("गर्दै", f"गदै{DRAWN_REPH}"), ("कीर्ति", f"कीित{DRAWN_REPH}")],
)
def test_drawn_order(stored, drawn):
    assert to_drawn_order(stored) == drawn
    assert to_stored_order(drawn) == stored


def test_every_dictionary_word_comes_back_from_drawn_order():
    changed = [
        w for w in [*hindi_words(), *nepali_words()] if to_stored_order(to_drawn_order(w)) != w
    ]
    assert changed == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("दु:ख", "दुःख"),
        ("हो |", "हो ।"),
        ("ाक", "क"),
        ("अाज", "आज"),
        ("काे", "को"),
        ("कंा", "कां"),
        ("कुू", "कु"),
    ],
)
def test_well_formed(text, expected):
    assert well_formed(text) == expected


def test_syllables_keep_their_conjuncts_and_signs():
    assert syllables("आँखें, राष्ट्रिय १ वर्षों") == ["आँ", "खें", "रा", "ष्ट्रि", "य", "व", "र्षों"]


def test_any_network_output_becomes_well_formed():
    rng = random.Random(0)
    for _ in range(3000):
        text = to_stored_order("".join(rng.choices(DEVANAGARI.alphabet, k=6)))
        assert unicodedata.is_normalized("NFC", text)
        assert DRAWN_REPH not in text
        for before, character in zip(" " + text, text, strict=False):
            if unicodedata.category(character).startswith("M"):
                assert before in LETTERS + "\u0929\u0931\u0934"
