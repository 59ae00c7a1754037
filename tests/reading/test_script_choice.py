import numpy as np
import pytest

from htr.ctc.frames import Frames
from htr.options import ReadOptions
from htr.pipeline import Pipeline
from htr.pixels.normalise import find_writing
from htr.reading.script_choice import likeliest
from htr.recognition.analysis import ScriptReading
from htr.recognition.model import Scores, load_model
from htr.recognition.scripts.detection import clarity_of
from htr.text.scripts import STRUCK
from tests.layout.drawing import word


def reading(name, text, merit):
    model = load_model(name)
    alphabet = model.settings.alphabet.replace(STRUCK, "")
    columns = [column for label in text for column in (alphabet.index(label), len(alphabet))]
    frames = Frames.from_scores(20 * np.eye(len(alphabet) + 1)[columns], alphabet)
    return ScriptReading(model, Scores(frames, np.arange(len(columns)), np.zeros((1, 1))), merit)


@pytest.mark.parametrize(
    ("latin", "devanagari", "lead", "script"),
    [
        ("EljHcb", "घातक", 1.0, "devanagari"),
        ("often", "ढणञङ", -1.0, "latin"),
        ("EljHcb", "घातक", 6.0, "latin"),
    ],
)
def test_a_word_beats_nonsense_unless_the_networks_are_clear(latin, devanagari, lead, script):
    readings = [reading("english", latin, lead), reading("devanagari", devanagari, 0.0)]
    assert likeliest(readings).model.script.name == script


def test_a_reading_that_passes_over_most_of_the_ink_is_not_clear():
    writing = find_writing(word("summer:"))
    whole, colon = (reading("english", text, 0).scores for text in ("summer:", ":"))
    assert clarity_of(whole, writing) > 0.99 and clarity_of(colon, writing) < 0.5


def read_as_a_word(readings):
    pipeline = Pipeline(ReadOptions(second_opinion=False))
    page = pipeline.segment(word("900"))
    analysis = pipeline.recognise([page])[0]
    chosen = likeliest(readings)
    (line,) = analysis.regions
    line.model, line.scores, line.rival = chosen.model, chosen.scores, chosen.rival
    (read,) = pipeline.page(analysis).lines[0].words
    return read


def test_a_number_that_may_be_in_either_script_is_unsure_and_offers_both():
    clear, close = (
        read_as_a_word([reading("english", "900", lead), reading("devanagari", "१००", 0.0)])
        for lead in (8.0, 0.8)
    )
    assert clear.text == close.text == "900"
    assert close.confidence < 0.7 and clear.confidence > 0.9
    assert [one.text for one in close.alternatives[:2]] == ["900", "१००"]
    assert sum(one.confidence for one in close.alternatives) <= 1


def test_a_number_on_which_both_scripts_agree_stays_sure():
    both = [reading("english", "900", 0.8), reading("devanagari", "900", 0.0)]
    assert read_as_a_word(both).confidence > 0.9
