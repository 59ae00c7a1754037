import numpy as np

from htr.ctc.frames import Frames
from htr.reading.adaptation import adapted
from htr.recognition.model import Scores

ALPHABET = " abcdehnort"
SHAPES = dict(zip(ALPHABET + "R_", np.random.default_rng(0).normal(size=(13, 64)), strict=True))


def line(shapes):
    """R is this writer's r, which the network rather takes for an n. _ is a blank frame."""
    shapes = "_".join(shapes) + "_"
    chances = np.full((len(shapes), len(ALPHABET) + 1), 1e-6)
    for frame, shape in enumerate(shapes):
        for label, chance in {"n": 0.7, "r": 0.3}.items() if shape == "R" else [(shape, 1)]:
            chances[frame, ALPHABET.find(label)] = chance
    features = np.array([SHAPES[shape] for shape in shapes], np.float32)
    frames = Frames.from_scores(np.log(chances), ALPHABET)
    return Scores(frames, np.arange(len(shapes)), np.zeros((1, 1)), features)


def test_a_letter_that_the_dictionary_put_right_elsewhere_is_read_right_in_a_name():
    lines = [line("the Red dooR"), line("to Reach"), line("otheR one"), line("coRa bane")]
    first = ["the red door", "to reach", "other one", "cona bane"]
    assert lines[-1].text == "cona bane"
    assert adapted(lines, first)[-1].text == "cora bane"


def test_a_letter_cannot_vouch_for_itself():
    lines = [line("the cat"), line("dooR")]
    assert adapted(lines, ["the cat", "door"])[-1].text == "doon"


def test_lines_with_no_text_are_left_as_they_are():
    lines = [line("_"), line("the cat")]
    assert [scores.text for scores in adapted(lines, ["", "the cat"])] == ["", "the cat"]
    assert adapted(lines[:1], [""]) == lines[:1]
