import numpy as np
import pytest

import htr
from htr.datasets import Sample, load_dataset
from htr.dictionaries.counts import hindi_words
from htr.networks.definitions.building import load_keras
from htr.networks.model_folder import load_settings
from htr.pixels.components import Components
from htr.resources import MODELS
from htr.text.scoring import Score
from htr.text.scripts import DEVANAGARI, STRUCK
from htr.training.data.batches import pack
from htr.training.data.examples import Example, load_examples
from htr.training.synthesis.devanagari.letters import Font, real_letters, real_signs
from htr.training.synthesis.devanagari.words import Stock, composed_words, write_text
from htr.training.synthesis.pasting import scaled
from htr.training.synthesis.pen import skeleton, with_pen
from htr.training.synthesis.texts.devanagari import devanagari_line, devanagari_word
from htr.training.tasks.crnn_recipe import without_worst
from htr.training.tasks.crnn_steps import CrnnSteps
from tests.shared_data import SHARED, needs_shared


def as_picture(ink):
    return (255 - 255 * scaled(np.pad(ink, 6), 2, 2)).astype(np.uint8)


@pytest.fixture(scope="module")
def font(fonts):
    return Font(fonts / "Lohit-Devanagari.ttf")


def letters(font, *texts):
    pictures = [as_picture(with_pen(font.letter(t).lines.astype(np.float32), 2)) for t in texts]
    return real_letters(load_examples(list(map(Sample, texts, texts, pictures)), pytest.fail))


@pytest.mark.parametrize("side", range(1, 7))
def test_thinning_keeps_a_dot(side):
    assert len(Components.of(skeleton(np.pad(np.ones((side, side)), 3)).astype(np.uint8))) == 1


def test_lines_hold_only_the_alphabet_and_cover_numbers_and_marks():
    rng = np.random.default_rng(0)
    labels = set(DEVANAGARI.to_network("".join(devanagari_line(rng) for _ in range(1500))))
    assert set(DEVANAGARI.alphabet) >= labels >= set('17१७₹,:"()-।ंँ•→')


def test_a_bullet_is_mostly_drawn_solid(font):
    rng = np.random.default_rng(0)
    bullets = [write_text("•", Stock([font], {}), rng) for _ in range(20)]
    assert np.median([np.count_nonzero(ink > 0.5) for ink in bullets]) > 30


def test_signs_are_cut_from_above_the_header(font):
    signs = real_signs(letters(font, "के", "को", "कै", "कं", "का", "की"))
    assert {sign: len(cut) for sign, cut in signs.items()} == {"े": 2, "ै": 1, "ं": 1, "ी": 1}
    assert all(-2 <= cut.top + len(cut.lines) <= 0 for own in signs.values() for cut in own)


@pytest.mark.parametrize("year", ["2076", "1761"])
def test_a_line_with_numbers_and_marks_is_read_as_it_was_written(font, year):
    text, rng, score = f"सन {year} में (दो) देश: नहीं, हैं।", np.random.default_rng(0), Score()
    stock, reader = Stock([font], letters(font, *dict.fromkeys(year))), htr.Reader(lang="hi")
    for _ in range(8):
        score.add(text, reader.read(as_picture(write_text(text, stock, rng))).text)
    assert score.cer < 8


def test_an_arch_is_held_by_the_foot_that_stands_on_its_stem(font):
    signs = real_signs(letters(font, "कि", "की"))
    (before,), (after,) = signs["ि"], signs["ी"]
    assert np.nonzero(before.lines)[1].mean() + before.left > 3
    assert np.nonzero(after.lines)[1].mean() + after.left < -3


def test_a_crossed_out_word_gets_one_label_and_more_ink(font):
    stock, rng = Stock([font], {}), np.random.default_rng
    draw = composed_words(stock, lambda _: "किताब मेज़", crossed_out=1.0)
    assert {draw(rng(seed))[1] for seed in range(8)} == {f"{STRUCK} मेज़", f"किताब {STRUCK}"}
    plain, struck = (write_text("किताब", stock, rng(0), place) for place in (None, 0))
    assert struck.sum() > 1.1 * plain.sum()


def test_words_with_rare_signs_are_drawn_more_often_than_in_text():
    rng, counts = np.random.default_rng(0), hindi_words()
    in_text = sum(count for word, count in counts.items() if "ॉ" in word) / sum(counts.values())
    drawn = [devanagari_word(rng) for _ in range(6000)]
    assert sum("ॉ" in word for word in drawn if word in counts) / len(drawn) > 1.5 * in_text


def test_a_crossed_out_word_is_left_out_and_its_box_is_given(font):
    rng, reader, stock = np.random.default_rng(0), htr.Reader(), Stock([font], {})
    pictures = [as_picture(write_text("यह किताब पुस्तक मेरी है", stock, rng, 1)) for _ in range(10)]
    lines = [reader.read(picture).pages[0].lines[0] for picture in pictures]
    assert sum(line.text == "यह पुस्तक मेरी है" and len(line.struck) == 1 for line in lines) >= 8


def test_a_colon_after_a_word_stays_a_colon():
    assert DEVANAGARI.from_network("देश: दु:ख") == "देश: दुःख"


def test_labels_that_the_taught_lines_lack_are_not_trained_against():
    alphabet = load_settings(MODELS / "devanagari").alphabet
    steps, spared = CrnnSteps(load_keras(MODELS / "devanagari"), [alphabet.index("ख")]), "ख"
    bias = steps.model.get_layer("logits").bias
    before = bias.numpy()
    batch = pack([(np.random.default_rng(0).random((40, 32), np.float32), "क")] * 2, alphabet)
    steps.train([batch, batch], 0.01, False)
    change = dict(zip(alphabet, np.abs(bias.numpy() - before), strict=False))
    assert change[spared] < 1e-6 < 1e-3 < change["क"]


def test_a_data_set_that_fits_badly_as_a_whole_keeps_most_of_its_samples():
    ranked = [Example(str(n), "1", None, dataset="new" if n < 10 else "old") for n in range(100)]
    dropped = []
    kept = without_worst(ranked, 10, dropped.append)
    assert [example.name for example in ranked if example not in kept] == [
        *map(str, (0, *range(10, 19)))
    ]
    assert len(dropped) == 10


@needs_shared
@pytest.mark.parametrize("text", ["१२ × ४ = ४८", "८४ ÷ ७ = १२", "५८ < ८१", "९६ > २७"])
def test_the_signs_of_a_sum_are_not_read_as_digits(text):
    digits = [s for s in load_dataset(SHARED / "dhcd-chars-test.parquet")[::15] if s.text.isdigit()]
    rng, stock = np.random.default_rng(0), Stock([], real_letters(load_examples(digits, print)))
    pictures = [as_picture(write_text(text, stock, rng)) for _ in range(12)]
    read = [document.text for document in htr.Reader(lang="ne").read_many(pictures)]
    assert sum(text.split()[1] in one for one in read) >= 10
    assert sum(one.replace(" ", "") == text.replace(" ", "") for one in read) >= 7
