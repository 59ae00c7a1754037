import cv2
import numpy as np
import pytest

import htr
from htr.training.synthesis.pen import skeleton
from tests.reading.test_keeping_ink import scores
from tests.samples import grey_sample

KA = grey_sample("devanagari-character")


def thin_brush(grey):
    large = cv2.resize(grey, None, fx=5, fy=5)
    return (
        255 - 255 * cv2.dilate(skeleton((large < 128).astype(np.float32)), np.ones((2, 2)))
    ).astype(np.uint8)


def photographed(grey):
    large = np.pad(cv2.resize(grey, None, fx=4, fy=4), 150, mode="edge")
    noise = np.random.default_rng(0).normal(0, 3, large.shape)
    return (large * np.linspace(0.45, 0.85, large.shape[1]) + noise).clip(0, 255).astype(np.uint8)


CHANGES = {
    "as it is": lambda grey: grey,
    "white on black": lambda grey: 255 - grey,
    "small": lambda grey: cv2.resize(grey, (40, 36), interpolation=cv2.INTER_AREA),
    "off centre": lambda grey: np.pad(grey, ((400, 10), (20, 500)), mode="edge"),
    "thin brush": thin_brush,
    "photographed": photographed,
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("options", [{"lang": "ne", "layout": "char"}, {}])
def test_a_character_as_people_bring_it(change, options):
    assert htr.Reader(**options).read(CHANGES[change](KA)).text == "क"


def test_the_top_five_have_probabilities_and_transliterations():
    (word,) = htr.Reader(model="devanagari-chars").read(KA).words
    probabilities = [guess.confidence for guess in word.alternatives]
    assert len(probabilities) == 5
    assert probabilities == sorted(probabilities, reverse=True)
    assert word.alternatives[0].transliteration == "ka"
    assert all(guess.transliteration for guess in word.alternatives)


def read_ka_as(text, doubts, faint=()):
    """The classifier sees क, while the CRNN's frames show the text."""
    reader = htr.Reader(lang="hi", second_opinion=False, decoder="beam", correct=False)
    analysis = reader.analyse(KA)
    (region,) = analysis.pages[0].regions
    assert region.guesses[0].text == "क"
    region.scores = scores(text, doubts, faint, region.scores.frames.alphabet)
    return reader.transcribe(analysis).text


def test_a_square_word_stays_a_word_though_its_spelling_is_in_doubt():
    assert read_ka_as("घटथ", {0: {"ध": 0.3, "छ": 0.3}, 1: {"ठ": 0.4}}) == "घटथ"


def test_a_character_stays_one_where_the_crnn_allows_for_it():
    assert read_ka_as("वा", {0: {"क": 0.4}}, faint=[1]) == "क"


def test_separate_characters_each_get_a_box():
    document = htr.Reader(lang="hi", layout="char").read(np.tile(KA, (2, 3)))
    assert document.text == "क क क\nक क क"
    assert [word.box.x // KA.shape[1] for word in document.words] == [0, 1, 2] * 2


def test_english_characters_use_the_crnn():
    capital = grey_sample("english-page")[60:135, 70:107]
    assert htr.Reader(lang="en", layout="char").read(capital).text == "D"


def test_each_line_gets_its_own_script():
    lines = [grey_sample(name) for name in ("english-line", "hindi-line", "english-line")]
    page = np.vstack(
        [np.pad(line, ((10, 10), (30, 900 - line.shape[1])), mode="edge") for line in lines]
    )
    assert [line.lang for line in htr.Reader().read(page).pages[0].lines] == ["en", "hi", "en"]


def upright_stroke(height):
    paper = np.full((height + 20, 30), 255, np.uint8)
    return cv2.line(paper, (16, 10), (14, 10 + height), 0, max(2, height // 18), cv2.LINE_AA)


@pytest.mark.parametrize("options", [{}, {"lang": "hi"}])
def test_a_lone_danda_is_neither_a_comma_nor_a_letter(options):
    assert htr.Reader(**options).read(upright_stroke(70)).text == "।"


def test_a_stroke_as_short_as_a_comma_is_no_danda():
    assert htr.Reader().read(upright_stroke(12)).pages[0].lang == "en"


def test_a_lone_danda_is_unsure_until_the_language_is_given():
    (guessed,), (told,) = (
        htr.Reader(lang=lang).read(upright_stroke(70)).words for lang in ("auto", "hi")
    )
    assert guessed.confidence <= 0.5 < told.confidence
    assert [rival.text for rival in guessed.alternatives] == ["।", "I", "1"]


@pytest.mark.parametrize("margin", [30, 200])
def test_a_stroke_drawn_with_room_around_it_is_no_danda(margin):
    drawing = np.pad(upright_stroke(70), ((margin - 30,) * 2, (margin,) * 2), mode="edge")
    assert htr.Reader().read(drawing).text in ("1", "I", "l")


def test_a_tall_stroke_in_english_is_no_comma():
    assert htr.Reader(lang="en").read(upright_stroke(70)).text in ("1", "I", "l")


def test_a_lone_bracket_is_no_danda():
    paper = np.full((70, 24), 255, np.uint8)
    cv2.ellipse(paper, (4, 35), (14, 32), 0, -70, 70, 0, 3, cv2.LINE_AA)
    assert htr.Reader().read(paper).text == ")"
