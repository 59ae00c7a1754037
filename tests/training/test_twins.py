"""A long run shows each sample twice, and asks for the same frames from both."""

import numpy as np
import pytest

from htr.networks.model_folder import ModelSettings
from htr.pixels.normalise import find_writing
from htr.text.scripts import LATIN
from htr.training.data.batches import training_batches
from htr.training.data.mixture import Ingredient
from htr.training.tasks.crnn_steps import disagreement
from tests.layout.drawing import word


def test_a_twin_has_other_pixels_but_the_same_text_at_the_same_columns():
    drawn = [(find_writing(word(text)), text) for text in ("one", "summer", "a cat")]
    mixture = [Ingredient("words", lambda rng: drawn[rng.integers(3)], 1.0, poor_paper=0)]
    settings, rng = ModelSettings(tuple(LATIN.alphabet)), np.random.default_rng(0)
    batch = next(training_batches(mixture, settings, rng, 600, with_twins=True))
    np.testing.assert_array_equal(*np.split(batch.labels, 2))
    for strip, twin in zip(*np.split(batch.strips[..., 0], 2), strict=True):
        assert np.abs(strip - twin).max() > 0.3
        likeness = np.correlate(twin.sum(axis=0), strip.sum(axis=0), "full")
        assert abs(likeness.argmax() - (strip.shape[1] - 1)) <= 1


def test_a_row_is_compared_with_its_own_twin_alone():
    first, second = np.log([[[0.5, 0.5]], [[0.9, 0.1]]], dtype=np.float32)
    apart = disagreement(np.stack([first, first, first, second])).numpy()
    assert apart == pytest.approx([0, 0.368, 0, 0.511], abs=1e-3)
