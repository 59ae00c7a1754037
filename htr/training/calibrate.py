"""Fit a model's confidence, second opinion, script choice and refusal, and store them with it.

python -m htr.training.calibrate MODEL DATASET... [--even-rows DATASET]...

The script choice is fitted only if some data set is in the other script.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from htr.datasets import load_dataset
from htr.datasets.sample import Sample
from htr.errors import DatasetError, HTRError, ImageError
from htr.images import open_grey
from htr.options import ReadOptions
from htr.pipeline import Pipeline
from htr.reading.line_reading import WordReading
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.calibration import Calibration, Opinions, save_calibration
from htr.recognition.model import Model, load_model
from htr.text.scoring import Score, words_right
from htr.text.scripts import LATIN, script_of
from htr.training.data.examples import label_tidier
from htr.training.fitting.logistic import PULL, fit
from htr.training.fitting.opinions import choices_in, fit_opinions
from htr.training.fitting.refusal import fit_refusal
from htr.training.fitting.script_choice import fit_script_choice

_FEWEST_WORDS = 100
_FEWEST_TAUGHT_WORDS, _TAUGHT_PULL = 20, 30.0
_ADAPTERS_SHARES = (0.2, 0.45, 0.7, 1.0)
_WAYS = {
    "network": ReadOptions(decoder="beam", correct=False, second_opinion=False),
    "corrected": ReadOptions(decoder="beam", second_opinion=False),
    "dictionary": ReadOptions(second_opinion=False),
    "combined": ReadOptions(),
}


@dataclass(frozen=True)
class _Analysed:
    truth: str
    regions: list[RegionAnalysis]
    weight: float

    def words(self, pipeline: Pipeline) -> list[WordReading]:
        return [word for line in pipeline.decode(self.regions).words.values() for word in line]

    def edits(self, pipeline: Pipeline) -> int:
        score = Score()
        score.add(self.truth, " ".join(word.text for word in self.words(pipeline)))
        return score.character_edits


def calibrate(name: str, datasets: list[Path], even_rows: Sequence[Path] = ()) -> Calibration:
    model = load_model(name)
    own: list[_Analysed] = []
    other: list[_Analysed] = []
    for samples in [*map(load_dataset, datasets), *(load_dataset(p)[::2] for p in even_rows)]:
        is_own = script_of("".join(sample.text for sample in samples)) is model.script
        (own if is_own else other).extend(_analysed(model, samples))
    if sum(len(one.truth.split()) for one in own) < _FEWEST_WORDS:
        raise DatasetError(
            f"{datasets[0]} is too small to calibrate on: give {_FEWEST_WORDS} words or more"
        )
    writings = [[r.writing for one in part for r in one.regions] for part in (own, other)]
    calibration = replace(
        model.calibration, coefficients={}, refusal=fit_refusal(model, writings[0])
    )
    if other:
        calibration = replace(calibration, script_choice=fit_script_choice(model, *writings))
    start = _with_best_blend(model, own) if model.script is LATIN else Opinions()
    calibration = replace(calibration, opinions=_weighed(model, own, start))
    return _with_confidence(calibration, model, own, PULL)


def calibrate_taught(folder: Path, start: Calibration, held_out: list[Sample]) -> None:
    """A few lines say little, so the fit stays near that of the model that it started from.

    Even one line can show that the second opinion, which was not taught, misreads this hand.
    """
    save_calibration(start, folder)
    if not held_out:
        return
    model = load_model(folder)
    analysed = _analysed(model, held_out)
    calibration = replace(start, opinions=_weighed(model, analysed, start.opinions))
    if sum(len(sample.text.split()) for sample in held_out) >= _FEWEST_TAUGHT_WORDS:
        calibration = _with_confidence(calibration, model, analysed, _TAUGHT_PULL)
    save_calibration(calibration, folder)


def _weighed(model: Model, analysed: list[_Analysed], start: Opinions) -> Opinions:
    """The fitted weights of the opinions. The regions are read with them from here on."""
    pipeline = Pipeline(_WAYS["combined"])
    choices = [
        choice
        for one in analysed
        for choice in choices_in(one.truth, one.words(pipeline), model.script)
    ]
    opinions = fit_opinions(choices, start)
    _read_with(opinions, model, analysed)
    return opinions


def _with_best_blend(model: Model, analysed: list[_Analysed]) -> Opinions:
    """The adapter's share changes what is proposed, so each value needs a reading of its own."""
    pipeline, edits = Pipeline(_WAYS["combined"]), []
    blends = [replace(model.calibration.opinions, adapters_share=s) for s in _ADAPTERS_SHARES]
    for opinions in blends:
        _read_with(opinions, model, analysed)
        edits.append(sum(one.weight * one.edits(pipeline) for one in analysed))
    # The counts are noisy, so the lowest point of a parabola through them is taken.
    shares = np.linspace(_ADAPTERS_SHARES[0], _ADAPTERS_SHARES[-1], 17).round(2)
    best = float(shares[np.polyval(np.polyfit(_ADAPTERS_SHARES, edits, 2), shares).argmin()])
    _read_with(replace(blends[0], adapters_share=best), model, analysed)
    return Opinions(adapters_share=best)


def _read_with(opinions: Opinions, model: Model, analysed: list[_Analysed]) -> None:
    model = replace(model, calibration=replace(model.calibration, opinions=opinions))
    for region in (region for one in analysed for region in one.regions):
        if region.model.calibration.opinions.adapters_share != opinions.adapters_share:
            region.second_looks.clear()
        region.model = model


def _analysed(model: Model, samples: list[Sample]) -> list[_Analysed]:
    """For the confidence, a set counts by the root of its size, so that none drowns the others."""
    pipeline, tidy = Pipeline(ReadOptions(model=model.folder)), label_tidier(samples)
    weight = sum(len(sample.text) for sample in samples) ** -0.5
    analysed = []
    for sample in samples:
        try:
            page = pipeline.segment(open_grey(sample.image, sample.name))
        except ImageError as error:
            print("Skipped:", error, file=sys.stderr)
            continue
        analysed.append(
            _Analysed(
                tidy(sample.text), pipeline.recognise([page], refuse=False)[0].regions, weight
            )
        )
    return analysed


def _with_confidence(
    start: Calibration, model: Model, analysed: list[_Analysed], pull: float
) -> Calibration:
    rows: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for way, options in _WAYS.items():
        pipeline = Pipeline(options)
        for one in analysed:
            words = one.words(pipeline)
            right = words_right(one.truth, [model.script.from_network(w.text) for w in words])
            for word, is_right in zip(words, right, strict=True):
                if word.way.startswith(way):
                    rows[word.way].append((*word.evidence.terms(), is_right, one.weight))
    fitted = replace(start, coefficients=dict(start.coefficients))
    for way in sorted(rows):  # a way comes before its figures, whose prior it is
        table = np.array(rows[way], float)
        terms, were_right, weights = table[:, :-2], table[:, -2], table[:, -1]
        prior = fitted.for_way(way)
        fitted.coefficients[way] = fit(terms, were_right, prior, pull, weights=weights)
    return fitted


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("datasets", nargs="+", type=Path)
    parser.add_argument(
        "--even-rows",
        action="append",
        default=[],
        type=Path,
        metavar="DATASET",
        help="also use rows 0, 2, 4 and so on of this set, and leave the rest to measure on",
    )
    arguments = parser.parse_args()
    try:
        calibration = calibrate(arguments.model, arguments.datasets, arguments.even_rows)
        save_calibration(calibration, load_model(arguments.model).folder)
    except HTRError as error:
        sys.exit(f"htr: {error}")


if __name__ == "__main__":
    main()
