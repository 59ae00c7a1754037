import numpy as np
import pytest

from htr.ctc.frames import Frames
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
