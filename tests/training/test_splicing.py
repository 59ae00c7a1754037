import numpy as np
import pytest

from htr.datasets.sample import Sample
from htr.decoding import best_path
from htr.networks.definitions.building import load_keras
from htr.pixels.normalise import to_strip
from htr.recognition.model import load_model
from htr.resources import MODELS
from htr.text.scoring import Score
from htr.training.data.examples import load_examples
from htr.training.data.letter_cuts import cut_into_letters
from htr.training.synthesis.latin.splicing import spliced_words
from htr.training.tasks.crnn_steps import CrnnSteps
from tests.samples import TEXTS, sample


@pytest.fixture(scope="module")
def cut():
    network = CrnnSteps(load_keras(MODELS / "english")).local_logits

    def cut_line(text):
        examples = load_examples([Sample("line", text, sample("english-line"))], pytest.fail)
        return cut_into_letters(examples, network, load_model("english").settings)

    return cut_line


def test_spliced_words_are_new_and_show_their_labels(cut):
    model, line = load_model("english"), TEXTS["english-line"]
    draw, rng = spliced_words(4 * cut(line)), np.random.default_rng(0)
    drawn = [word for _ in range(60) if (word := draw(rng))]
    strips = [to_strip(writing, model.settings.normalisation) for writing, _ in drawn]
    score = Score()
    for (_, text), scores in zip(drawn, model.score_strips(strips), strict=True):
        score.add(text, best_path(scores.frames.log_probs, scores.frames.alphabet, 1)[0].text)
    assert sum(text not in line for _, text in drawn) > 50
    assert score.cer < 25


def test_a_wrong_label_is_not_cut(cut):
    assert cut(TEXTS["english-line"][::-1]) == []


def test_a_few_letters_are_too_few_to_splice(cut):
    assert spliced_words(cut(TEXTS["english-line"])) is None
