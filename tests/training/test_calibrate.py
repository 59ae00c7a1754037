import shutil

import numpy as np
import pytest
from PIL import Image

import htr
from htr.datasets import load_dataset
from htr.datasets.sample import Sample
from htr.networks.model_folder import find_model
from htr.reading.candidates import Proposals
from htr.reading.line_reading import WordReading
from htr.recognition.calibration import (
    FIGURES,
    Calibration,
    Evidence,
    Opinions,
    Refusal,
    ScriptChoice,
    load_calibration,
    save_calibration,
)
from htr.recognition.model import load_model
from htr.text.scripts import DEVANAGARI
from htr.training.calibrate import _analysed, _with_best_blend, calibrate_taught, fit
from htr.training.fitting.opinions import Choice, choices_in, fit_opinions
from tests.samples import grey_sample
from tests.shared_data import SHARED, needs_shared


def test_the_fit_recovers_the_true_chances(tmp_path):
    rng = np.random.default_rng(0)
    truth = Calibration({"way": (-1.0, 0.8, 0.1, 0.5, 1.0, -0.2)})
    evidence = [
        Evidence(rng.beta(2, 0.5), -rng.exponential(2), int(rng.integers(1, 9)), rng.random() < 0.7)
        for _ in range(8000)
    ]
    chances = np.array([truth.confidence("way", one) for one in evidence])
    # The chances themselves are the targets: drawn outcomes would hide a fault in their noise.
    fitted = fit(np.array([one.terms() for one in evidence]), chances)
    save_calibration(Calibration({"way": fitted}), tmp_path)
    loaded = load_calibration(tmp_path)
    assert [loaded.confidence("way", one) for one in evidence] == pytest.approx(chances, abs=0.02)


def test_a_row_counts_by_its_weight():
    terms, right = np.ones((4000, 1)), np.arange(4000) % 2
    (odds,) = fit(terms, right, [0.0], weights=np.where(right, 0.003, 0.001))
    assert odds == pytest.approx(np.log(3), abs=0.01)


def test_a_network_that_is_right_in_three_of_four_quarrels_gets_more_weight_but_not_all():
    proposals = Proposals({"ours": (0.0, -3.0, 0.0), "them": (-3.0, 0.0, 0.0)}, lead=0.0)
    verdicts = [{"ours": 0, "them": 4}] * 3 + [{"ours": 4, "them": 0}]
    fitted = fit_opinions(70 * [Choice(proposals, edits) for edits in verdicts], Opinions())
    best = proposals.ranked(fitted)[0]
    assert (best.text, best.share) == ("ours", pytest.approx(0.72, abs=0.05))


@pytest.mark.parametrize("right", ["ours", "theirs"])
def test_the_network_that_is_right_gets_the_weight(right):
    proposals = Proposals({"ours": (-0.1, -5.0, 0.0), "theirs": (-5.0, -0.1, 0.0)}, lead=0.0)
    edits = {text: int(text != right) for text in proposals.scores}
    best = proposals.ranked(fit_opinions(70 * [Choice(proposals, edits)], Opinions()))[0]
    assert best.text == right
    assert best.share > 0.7


@pytest.mark.parametrize(("short", "whole"), [("496", "4.96"), ("Ber", "Berl"), ("an d", "and")])
def test_the_fit_learns_what_the_second_opinion_skips_or_parts(short, whole):
    proposals = Proposals({short: (-2.0, -2.0, 0.0), whole: (-2.0, -2.0, -0.1)}, lead=0.0)
    assert proposals.ranked(Opinions())[0].text == short
    fitted = fit_opinions(70 * [Choice(proposals, {short: 1, whole: 0})], Opinions())
    assert proposals.ranked(fitted)[0].text == whole


@pytest.mark.parametrize("rival", ["/4", "(4"])
def test_the_allowance_for_skipped_characters_does_not_favour_a_sign_over_a_digit(rival):
    proposals = Proposals({"14": (-1.0, -1.0, 0.0), rival: (-1.0, -1.0, -0.1)}, lead=0.0)
    assert proposals.ranked(Opinions(letter=0.4, figure=0.2, mark=1.1))[0].text == "14"


def test_a_right_devanagari_word_has_no_edits_though_its_labels_are_in_drawn_order():
    right, wrong = map(DEVANAGARI.to_network, ("आर्थिक", "आर्थक"))
    proposals = Proposals(dict.fromkeys((right, wrong), (0.0, 0.0, 0.0)), lead=0.0)
    word = WordReading(right, 0, 1, [], Evidence(1, 0, 6, True), "combined", proposals)
    assert choices_in("आर्थिक", [word], DEVANAGARI)[0].edits == {right: 0, wrong: 1}


def test_a_taught_hand_gains_weight_where_the_second_opinion_misreads_it(tmp_path):
    hand = shutil.copytree(find_model("english"), tmp_path / "hand")
    odd_shapes = tmp_path / "line.png"
    Image.fromarray(grey_sample("english-line")[:, ::-1]).save(odd_shapes)
    as_taught = htr.Reader(model=hand, layout="line").read(odd_shapes).text
    start = load_calibration(hand)
    calibrate_taught(hand, start, [Sample("line", as_taught, odd_shapes)])
    fitted = load_calibration(hand).opinions
    assert fitted.least_weight > start.opinions.least_weight
    assert fitted.most_weight > start.opinions.most_weight


@needs_shared
def test_the_adapter_gets_most_of_the_blend_on_lines_like_those_that_it_learned():
    model = load_model("english")
    analysed = _analysed(model, load_dataset(SHARED / "iam-lines-val.parquet")[::3])
    assert _with_best_blend(model, analysed).adapters_share > 0.6


def test_all_that_was_fitted_is_stored(tmp_path):
    calibration = Calibration(
        {"way": (1.0,) * 6}, Opinions(slope=1.0), ScriptChoice(1.5, 4.0), Refusal(0.5, 3.0)
    )
    save_calibration(calibration, tmp_path)
    assert load_calibration(tmp_path) == calibration
    assert calibration.for_way("way" + FIGURES) == (1.0,) * 6
