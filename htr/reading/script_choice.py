"""Let the dictionaries have a say where the networks leave a line's script in doubt."""

from collections.abc import Sequence
from dataclasses import replace

from htr.ctc.frames import shares
from htr.decoding import word_beam_search
from htr.dictionaries import language_model
from htr.document import Alternative
from htr.recognition.analysis import ScriptReading
from htr.recognition.model import Model, Scores
from htr.text.scripts import LATIN

_CLEAR_LEAD = 3.0  # log odds; it spares most images the loading of a second dictionary
_BEAM_WIDTH = 10


def likeliest(readings: Sequence[ScriptReading]) -> ScriptReading:
    """With its `rival`, if that is close.

    The user's decoding options play no part, so that every decoder gets the same script.
    """
    best = max(reading.merit for reading in readings)
    close = [reading for reading in readings if reading.merit > best - _CLEAR_LEAD]
    if len(close) == 1:
        return close[0]
    chances = shares(list(map(_merit_as_text, close)))
    (chosen, _), (other, chance) = sorted(zip(close, chances, strict=True), key=lambda p: -p[1])
    assert other.scores is not None
    text = other.model.script.from_network(other.scores.text)
    return replace(chosen, rival=Alternative(text, chance))


def text_score(model: Model, scores: Scores) -> float:
    """The log score of the best text, by the CRNN and the built-in dictionary of its script."""
    is_latin = model.script is LATIN
    languages = (model.calibration.language,) if is_latin else model.script.languages
    frames = scores.frames
    found = word_beam_search(
        frames.log_probs, frames.alphabet, language_model(languages), _BEAM_WIDTH
    )
    return next((hypothesis for hypothesis in found if hypothesis.text.strip()), found[0]).score


def _merit_as_text(reading: ScriptReading) -> float:
    assert reading.scores is not None
    weight = reading.model.script_choice.text
    return reading.merit + weight * text_score(reading.model, reading.scores)
