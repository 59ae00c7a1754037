"""Fit how clearly a CRNN must read a region that the detector takes for a picture."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from htr.pixels.normalise import Writing, to_strip
from htr.recognition.calibration import Refusal
from htr.recognition.model import Model, load_model
from htr.recognition.scripts.detection import detect
from htr.training.fitting.logistic import fit
from htr.training.synthesis.not_writing import not_writing

_WRITINGS_TO_A_PICTURE = 5
_BENEFIT_OF_THE_DOUBT = 3.0  # log odds: lost writing is about twenty times worse than junk text
_PLAINLY_WRITING = -12.0  # the detector's log odds, below which the CRNN's say cannot matter


def fit_refusal(model: Model, writings: Sequence[Writing]) -> Refusal:
    """`writings` are real, and are set against made-up pictures."""
    rng, detector = np.random.default_rng(0), load_model("script")
    pictures = (not_writing(rng) for _ in range(len(writings) // _WRITINGS_TO_A_PICTURE))
    both = [*writings, *filter(None, pictures)]
    strips = [to_strip(writing, detector.settings.normalisation) for writing in both]
    odds = detect(detector, strips).not_writing
    if not len(doubtful := np.flatnonzero(odds > _PLAINLY_WRITING)):
        return model.calibration.refusal
    strips = [to_strip(both[place], model.settings.normalisation) for place in doubtful]
    legibility = [scores.legibility for scores in model.score_strips(strips)]
    terms = np.column_stack([np.ones(len(doubtful)), legibility])
    prior = astuple(Refusal())
    lead, worth = fit(terms, doubtful < len(writings), prior, offsets=-odds[doubtful])
    return Refusal(lead + _BENEFIT_OF_THE_DOUBT, worth)
