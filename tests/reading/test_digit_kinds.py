import re
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
import pytest

import htr
from htr.ctc.frames import Frames
from htr.datasets import load_dataset
from htr.images import open_grey
from htr.reading.expectations.digit_kinds import in_the_usual_digits
from htr.recognition.analysis import ScriptReading
from htr.recognition.calibration import Calibration, ScriptChoice
from htr.recognition.model import Scores
from htr.recognition.scripts.digit_pull import digit_pull
from htr.text.scripts import DEVANAGARI, LATIN, digit_counts
from tests.reading.test_keeping_ink import scores
from tests.shared_data import SHARED, needs_shared

ALPHABET = " क2689२४८१"
TWINS = dict(zip("2689२८४१", "२८४१2689", strict=True))


class Line(SimpleNamespace):
    __hash__ = object.__hash__


def line(text, lead=3.0):
    """Each digit leads its twin of the other kind by so much."""
    logits = np.full((2 * len(text), len(ALPHABET) + 1), -30.0)
    logits[1::2, -1] = 0
    for place, label in enumerate(text):
        logits[2 * place, ALPHABET.index(TWINS.get(label, label))] = -lead
        logits[2 * place, ALPHABET.index(label)] = 0
    seen = Scores(Frames.from_scores(logits, ALPHABET), np.arange(len(logits)) * 4.0, logits)
    region = SimpleNamespace(block=0, cell=None)
    return Line(scores=seen, region=region, model=SimpleNamespace(script=DEVANAGARI))


def read(*lines):
    texts = []
    for one, numbers in ((one, in_the_usual_digits(lines, {})[one]) for one in lines):
        scores = one.scores
        for number in numbers:
            scores = number.read_in(scores)
        texts.append(scores.text)
    return texts


def test_a_doubtful_number_takes_the_digits_of_its_column():
    assert read(line("क 29"), line("क ८४"), line("क 862")) == ["क 29", "क 68", "क 862"]
    assert read(line("क २१"), line("क 68"), line("क ४८२")) == ["क २१", "क ८४", "क ४८२"]


def test_a_clear_number_keeps_its_own_digits():
    assert read(line("क 29"), line("क ८४", lead=12), line("क 862"))[1] == "क ८४"


def test_a_list_may_be_numbered_in_one_kind_and_priced_in_the_other():
    texts = ["१ क 298", "२ क 68", "४ क 862"]
    assert read(*map(line, texts)) == texts


def test_one_number_is_of_one_kind():
    assert read(line("क 2८98")) == ["क 2698"]


def readings(text, is_old=False):
    """Latin text is read by both CRNNs."""
    calibration = Calibration(script_choice=None if is_old else ScriptChoice())
    latin, devanagari = (
        SimpleNamespace(script=script, calibration=calibration) for script in (LATIN, DEVANAGARI)
    )
    own = scores(re.sub("[A-Za-z]", "क", text), alphabet=DEVANAGARI.alphabet)
    found = [ScriptReading(devanagari, own)]
    return [*found, ScriptReading(latin, scores(text), 1.0)] if text.isascii() else found


def pulls(*texts):
    return (digit_pull(list(map(readings, texts))) > 0).tolist()


def test_a_bare_number_is_pulled_to_the_digits_of_its_page():
    assert pulls("809", "+ ९४९", "६३३") == [True, False, False]
    assert pulls("Room 809", "is", "९४९ ६३३ ४७७")[:2] == [False, False]
    assert not any(pulls("809", "+ 949", "६"))


@pytest.mark.parametrize(("as_latin", "is_pulled"), [("88 + 29", True), ("we", False)])
def test_clear_devanagari_digits_outweigh_western_ones_but_no_word(as_latin, is_pulled):
    assert (digit_pull([[readings("४४ + २९")[0], readings(as_latin)[1]]])[0] > 0) == is_pulled


def test_an_old_model_that_garbles_western_digits_does_not_judge_them():
    assert not digit_pull([[readings("४४ + २९", is_old=True)[0], readings("88 + 29")[1]]]).any()


@needs_shared
def test_a_column_of_devanagari_numbers_comes_out_in_one_kind():
    glyphs = defaultdict(list)
    for sample in load_dataset(SHARED / "dhcd-chars-test.parquet")[::15]:
        glyphs[sample.text].append(255 - open_grey(sample.image))
    numbers, rng = ["५३६", "४१२", "६५३", "४०१", "१७४", "३५६"], np.random.default_rng(0)

    def written(number):
        row = np.hstack([glyphs[digit][rng.integers(len(glyphs[digit]))] for digit in number])
        return np.pad(row, ((16, 16), (90, 90)), constant_values=255)

    pages = [np.vstack([written(number) for number in numbers]) for _ in range(8)]
    texts = "".join(document.text for document in htr.Reader().read_many(pages))
    western, devanagari = digit_counts(texts)
    assert western == 0
    assert devanagari >= 135
