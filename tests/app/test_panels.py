import numpy as np
import pytest

from htr.app.panels.decoders import marked
from htr.app.panels.models import for_the_page
from htr.app.panels.network import plot
from htr.ctc.frames import Frames
from htr.recognition.model import Scores
from htr.text.scripts import DEVANAGARI


@pytest.mark.parametrize(
    ("text", "reference", "html"),
    [
        ("cat", "cut", "c<mark>a</mark>t"),
        ("ct", "cat", "c<mark></mark>t"),
        ("<b>&", "<i>&", "&lt;<mark>b</mark>&gt;&amp;"),
        ("शक्ति", "शक्ती", "श<mark>क्ति</mark>"),
    ],
)
def test_differences_are_marked_by_whole_syllables(text, reference, html):
    assert marked(text, reference) == html


def scores_of(path, alphabet):
    logits = 9.0 * np.eye(len(alphabet) + 1)[[alphabet.find(label) for label in path]]
    seen = np.zeros((32, 4 * len(path)), np.float32)
    return Scores(Frames.from_scores(logits, alphabet), np.arange(len(path)), seen)


def test_the_plot_names_devanagari_signs_in_drawn_order():
    labels = DEVANAGARI.to_network("कि र्म")
    drawn = plot(scores_of("_".join(labels), DEVANAGARI.alphabet), labels)
    assert drawn["labels"] == ["◌ि", "क", "space", "म", "reph", "blank"]
    assert drawn["path"] == [0, 5, 1, 5, 2, 5, 3, 5, 4]


@pytest.mark.parametrize(("chosen", "path"), [("ac", "a_c"), ("é", "a_b"), ("aaaa", "a_b")])
def test_the_path_is_the_chosen_texts_or_else_the_best(chosen, path):
    scores = scores_of("a_b", "abc")
    scores.frames.log_probs[2, 2] = -2
    drawn = plot(scores, chosen)
    assert "".join(drawn["labels"][row] for row in drawn["path"]).replace("blank", "_") == path


def test_a_card_loses_what_the_page_cannot_serve():
    card = "# A\n![c](training.png)[d](../d.md) [e](https://e.test)\n```\n# note\n```"
    assert for_the_page(card) == "#### A\nd [e](https://e.test)\n```\n# note\n```"
