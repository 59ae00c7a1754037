"""Make a model whose weights are the mean of those of several models.

python -m htr.training.average MODEL MODEL... --out FOLDER

This works only for a model and those that were trained on from it. The mean often keeps much of
what each has learned, and less of its noise. It needs a calibration of its own.
"""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from htr.errors import HTRError, ModelError, OptionError
from htr.networks.definitions.building import load_keras
from htr.networks.model_folder import SETTINGS_FILE, find_model, load_settings
from htr.training.export import export_model
from htr.training.loop.averaging import WeightMean


def average_models(names: Sequence[str | Path], out: Path) -> None:
    if (out / SETTINGS_FILE).exists():
        raise OptionError(f"{out} already holds a model: give another --out")
    folders = [find_model(name) for name in names]
    every, mean = list(map(load_settings, folders)), WeightMean()
    # Moving close strokes apart shows a network nothing new, so a start without it may be mixed in.
    step = max(one.normalisation.least_step for one in every)
    every = [replace(s, normalisation=replace(s.normalisation, least_step=step)) for s in every]
    for folder, settings in zip(folders, every, strict=True):
        if settings != every[0]:
            raise ModelError(f"{folder} has another alphabet, size or input than {folders[0]}")
        model = load_keras(folder)
        mean.add(model.get_weights())
    model.set_weights(mean.weights)
    export_model(model, settings, out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+")
    parser.add_argument("--out", required=True, type=Path)
    arguments = parser.parse_args()
    try:
        average_models(arguments.models, arguments.out)
    except HTRError as error:
        sys.exit(f"htr: {error}")


if __name__ == "__main__":
    main()
