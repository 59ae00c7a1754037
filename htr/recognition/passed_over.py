"""Read by itself what a CRNN passed over, such as the printed prompt before a form's answer."""

from htr.pixels.components import runs
from htr.pixels.gaps import LEAST_GAP, ink_runs, out_of_reach
from htr.pixels.normalise import to_strip
from htr.recognition.analysis import Columns, RegionAnalysis
from htr.recognition.inserts import leave_out, read_apart
from htr.recognition.model import Model, Scores
from htr.recognition.script_detection import detect

_FEWEST_CHARACTERS = 3
_SHORTEST = 1.5  # core heights


def read_passed_over(line: RegionAnalysis, detector: Model) -> None:
    """Moves each such stretch that is writing from `line.scores` to `line.inserts`."""
    if line.scores is None:
        return
    stretches = []
    for columns in _unlabelled(line, line.scores):
        insert = read_apart(line, columns, line.model)
        if insert and _is_text(insert, detector):
            line.inserts.append(insert)
            stretches.append(columns)
    if stretches:
        leave_out(line, stretches)


def _is_text(insert: RegionAnalysis, detector: Model) -> bool:
    """A scribble or a blot is refused as it would be if it were a line of its own."""
    scores = insert.scores
    if (
        not scores
        or len(scores.text) < _FEWEST_CHARACTERS
        or not any(map(str.isalnum, scores.text))
    ):
        return False
    strip = to_strip(insert.writing, detector.settings.normalisation)
    not_writing = float(detect(detector, [strip]).not_writing[0])
    return insert.model.calibration.refusal.odds(not_writing, scores.legibility) < 0


def _unlabelled(line: RegionAnalysis, scores: Scores) -> list[Columns]:
    core, ink = line.writing.geometry.core / line.writing.scale, ink_runs(line.writing)
    words = [scores.frame_x[[word.start, word.stop - 1]].tolist() for word in scores.path]
    unlabelled = out_of_reach(ink, [*words, *scores.left_out], LEAST_GAP * core / 2)
    stretches = [(ink[start, 0] - 1, ink[stop - 1, 1] + 2) for start, stop in runs(unlabelled)]
    return [(float(a), float(b)) for a, b in stretches if b - a > _SHORTEST * core]
