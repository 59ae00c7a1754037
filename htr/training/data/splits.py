"""Load a run's data sets, and hold samples out if no validation set was named."""

import random
from dataclasses import dataclass
from pathlib import Path

from htr.datasets import load_dataset
from htr.datasets.sample import Sample
from htr.errors import DatasetError, OptionError
from htr.training.options import TrainingOptions

_HELD_OUT_SHARE = 0.15
_MOST_HELD_OUT = 2000


@dataclass(frozen=True)
class Splits:
    training: list[list[Sample]]  # a list for each data set
    validation: list[list[Sample]]


def dataset_weights(options: TrainingOptions) -> list[float]:
    """A data set is named by its path, or by its last part with or without the suffix."""
    weights = [1.0] * len(options.datasets)
    for name, weight in options.weights:
        places = [
            place
            for place, path in enumerate(options.datasets)
            if Path(name) == path or name in (path.name, path.stem)
        ]
        if not places:
            known = ", ".join(path.stem for path in options.datasets)
            raise OptionError(
                f"--weight names {name}, which is not trained on: name one of {known}"
            )
        for place in places:
            weights[place] = weight
    return weights


def load_splits(options: TrainingOptions) -> Splits:
    training = [load_dataset(path) for path in options.datasets]
    if options.validation:
        return Splits(training, [load_dataset(path) for path in options.validation])
    if sum(map(len, training)) < 2:
        raise DatasetError(
            f"{options.datasets[0]} needs at least two samples: one is held out to validate on"
        )
    held_out = []
    for samples in training:
        random.Random(0).shuffle(samples)  # not by the seed: every run must hold out the same ones
        count = min(max(round(_HELD_OUT_SHARE * len(samples)), 1), _MOST_HELD_OUT)
        held_out.append(samples[:count])
        del samples[:count]
    return Splits(training, held_out)
