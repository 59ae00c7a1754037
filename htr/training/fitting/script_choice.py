"""Fit what a CRNN's reading says for its script, where the detector is in doubt."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from htr.pixels.normalise import Writing, to_strip
from htr.reading.script_choice import text_score
from htr.recognition.calibration import ScriptChoice
from htr.recognition.model import Model, load_model
from htr.recognition.scripts.detection import SURE_ODDS, clarity_of, detect, is_bare_upright
from htr.text.scripts import LATIN
from htr.training.fitting.logistic import fit


def fit_script_choice(
    model: Model, own: Sequence[Writing], other: Sequence[Writing]
) -> ScriptChoice:
    """`own` is in the model's script, and `other` in that of the other shipped CRNN."""
    rival = load_model("devanagari" if model.script is LATIN else "english")
    detector, writings = load_model("script"), [*own, *other]
    odds = detect(detector, [to_strip(w, detector.settings.normalisation) for w in writings])[0]
    doubtful = [
        place
        for place, writing in enumerate(writings)
        if abs(odds[place]) < SURE_ODDS and not is_bare_upright(writing)
    ]
    if not doubtful:
        return model.script_choice

    def terms_of(crnn: Model) -> np.ndarray:
        """A column for each field of ScriptChoice."""
        strips = [to_strip(writings[place], crnn.settings.normalisation) for place in doubtful]
        read = zip(crnn.score_strips(strips), doubtful, strict=True)
        return np.array([(1, clarity_of(s, writings[at]), text_score(crnn, s)) for s, at in read])

    against = terms_of(rival) @ astuple(rival.script_choice)
    offsets = odds[doubtful] * (-1 if model.script is LATIN else 1) - against
    # The scripts are to count alike, however many samples of each there happen to be.
    offsets += np.log(len(own) / len(other))
    is_own = np.array(doubtful) < len(own)
    return ScriptChoice(
        *fit(terms_of(model), is_own, astuple(model.script_choice), offsets=offsets)
    )
