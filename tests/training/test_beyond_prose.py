"""Synthesis of what real data lacks, and the weights of data sets."""

from collections import Counter
from dataclasses import replace

import cv2
import numpy as np
import pytest

from htr.datasets.sample import Sample
from htr.text.scripts import LATIN_ALPHABET, STRUCK
from htr.training.data.examples import drawn_from, load_examples
from htr.training.data.letter_cuts import CutExample
from htr.training.synthesis.glyphs.real import photographed_glyphs
from htr.training.synthesis.latin.excerpts import excerpts
from htr.training.synthesis.latin.marks import small_parts
from htr.training.synthesis.latin.writing import glyph_text, letter_sizes, marked_text
from htr.training.synthesis.texts.english import latin_text
from tests.samples import sample


def test_the_texts_cover_the_alphabet_and_stay_within_it():
    rng = np.random.default_rng(0)
    assert set("".join(latin_text(rng) for _ in range(30_000))) == set(LATIN_ALPHABET)


@pytest.mark.parametrize(("plain", "marked"), [("48", "₹48"), ("E", "É"), ("c", "ç"), ("a", "a →")])
def test_symbols_and_accents_are_drawn_without_fonts(plain, marked):
    def mean_area(text):
        draw, rng = glyph_text({}, lambda _: text), np.random.default_rng(0)
        drawn = [draw(rng) for _ in range(20)]
        assert {label for _, label in drawn} == {text}
        return np.median([writing.ink.size / writing.scale**2 for writing, _ in drawn])

    assert mean_area(marked) > 1.2 * mean_area(plain)


@pytest.fixture(scope="module")
def word():
    return load_examples([Sample("a", "handwriting", sample("english-word"))], pytest.fail)[0]


def test_an_excerpt_shows_only_its_words_and_a_crossed_out_one_loses_its_label(word):
    width = word.packed.ink.shape[1]
    cuts = np.array([-np.inf, 0.1, 0.25, 0.25, 0.6, np.inf]) * width
    line = [CutExample(replace(word, text="ab cd"), cuts)]
    rng = np.random.default_rng(0)
    widths = {text: w.ink.shape[1] for w, text in (excerpts(line)(rng) for _ in range(40))}
    assert widths.keys() == {"ab", "cd", "ab cd"}
    assert widths["ab"] < 0.35 * width < widths["cd"] < 0.85 * width
    marked = [excerpts(line, marked=True)(rng) for _ in range(300)]
    labels = {text.replace(STRUCK, "#") for _, text in marked}
    assert labels == {"# cd", "ab #", "# #", "#", "ab cd", "ab", "cd"}
    assert np.median([w.ink.sum() / w.scale**2 for w, _ in marked]) > 1.1 * word.writing.ink.sum()


def test_a_made_up_number_is_crossed_out_or_underlined():
    rng = np.random.default_rng(0)
    marked = [marked_text({}, lambda _: "7 250")(rng) for _ in range(40)]
    plain = [glyph_text({}, lambda _: "7 250")(rng) for _ in range(40)]
    assert {text for _, text in marked} == {f"7 {STRUCK}", "7 250"}
    with_marks, without = (
        np.median([w.ink.sum() / w.scale**2 for w, _ in drawn]) for drawn in (marked, plain)
    )
    assert with_marks > 1.2 * without


@pytest.mark.parametrize(
    ("text", "raised", "hidden"),
    [("10^-3 = x", "-3", "^"), ("21st of 4", "st", ""), ("a ^ b 3rds first", "", "")],
)
def test_powers_and_ordinals_are_raised_and_a_power_loses_its_caret(text, raised, hidden):
    rng = np.random.default_rng(0)
    sizes, rises = np.array([small_parts(text, rng) for _ in range(30)]).swapaxes(0, 1)
    characters = np.array(list(text))
    assert "".join(characters[rises.any(axis=0)]) == raised
    assert "".join(characters[(sizes == 0).any(axis=0)]) == hidden
    assert (sizes[rises > 0] < 0.75).all()


@pytest.mark.parametrize(
    ("text", "high", "low", "hidden"),
    [("2 3/4 cup", "3", "4", " "), ("H2O + x1", "", "21", ""), ("1/2/26 at 3x4", "", "", "")],
)
def test_fractions_and_indices_are_written_small(text, high, low, hidden):
    rng = np.random.default_rng(0)
    sizes, rises = np.array([small_parts(text, rng) for _ in range(30)]).swapaxes(0, 1)
    flagged = (rises > 0, rises < 0, sizes == 0)
    assert ["".join(np.array(list(text))[f.any(axis=0)]) for f in flagged] == [high, low, hidden]


def test_most_photographed_ones_are_stood_up_so_that_they_differ_from_a_slash(word):
    stroke = cv2.line(np.zeros((30, 30), np.uint8), (24, 2), (4, 27), 255, 2)
    one = replace(word, text="1", packed=replace(word.packed, ink=stroke))
    widths = np.array([glyph.ink.shape[1] for glyph in photographed_glyphs([one] * 8)["1"]])
    assert np.count_nonzero(widths < widths.max() / 2) == 6


def test_examples_are_drawn_by_their_weights(word):
    weights = {"a": 0.5, "b": 1.0, "c": 4.5}
    draw = drawn_from(replace(word, text=text, weight=weight) for text, weight in weights.items())
    rng = np.random.default_rng(0)
    counts = Counter(draw(rng)[1] for _ in range(3000))
    assert {text: count / 500 for text, count in counts.items()} == pytest.approx(weights, rel=0.1)


def test_capitals_are_sometimes_written_low_but_not_where_they_would_be_small_letters():
    rng = np.random.default_rng(0)

    def lowered(text):
        sizes = np.array([letter_sizes(text, rng) for _ in range(200)])
        return "".join(c for c, low in zip(text, (sizes < 0.85).any(axis=0), strict=True) if low)

    assert lowered("GREEN 42 ROAD.") == "REENROAD"
    assert lowered("Green Road") == lowered("SO COZY") == ""


def test_the_texts_hold_running_capitals():
    rng = np.random.default_rng(0)
    texts = [latin_text(rng) for _ in range(2000)]
    assert sum(text.isupper() and text.count(" ") > 1 for text in texts) > 100
