"""A training run from its options to its model folder."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from htr.datasets.sample import Sample
from htr.errors import OptionError, OutputError
from htr.networks import model_folder
from htr.networks.definitions.building import build_model, load_keras
from htr.networks.definitions.framework import keras
from htr.networks.model_folder import ModelSettings, find_model, load_settings
from htr.reading.languages import latin_language
from htr.recognition.calibration import load_calibration
from htr.text.scripts import DEVANAGARI, LATIN, STRUCK, script_of
from htr.training.calibrate import calibrate_taught
from htr.training.data.mixture import is_character_set
from htr.training.data.splits import Splits, dataset_weights, load_splits
from htr.training.export import export_model
from htr.training.history import export_history
from htr.training.loop.checkpoint import (
    Checkpoint,
    Progress,
    Validation,
    checkpoint_folder,
    checkpoint_path,
    load_checkpoint,
)
from htr.training.loop.monitor import Monitor
from htr.training.loop.schedule import Task, best_validation, run_schedule, validate
from htr.training.options import DEFAULT_MINUTES, FEW_SAMPLES, TrainingOptions
from htr.training.tasks.adapter_recipe import adapter_settings, adapter_task
from htr.training.tasks.character_recipe import character_settings, character_task
from htr.training.tasks.crnn_recipe import crnn_settings, crnn_task
from htr.training.tasks.crnn_steps import use_bfloat16, use_one_thread_per_operation
from htr.training.tasks.line_recipe import LINE_SETTINGS, line_task
from htr.training.tasks.script_recipe import SCRIPT_SETTINGS, script_task
from htr.training.transfer import copy_weights

_LEARNING_RATE = 2e-3
_FINE_TUNING_RATE = 4e-4  # a few samples must not overwrite what the model knows


@dataclass(frozen=True)
class Outcome:
    before: Validation | None  # of the starting model, if there was one
    after: Validation


def train(options: TrainingOptions) -> Outcome:
    use_one_thread_per_operation()
    cv2.setNumThreads(1)
    keras.utils.set_random_seed(options.seed)
    checkpoint = _resumed(options) if options.resume else None
    if checkpoint is None:
        _refuse_to_overwrite(options.out)
    dataset_weights(options)  # a wrong name is refused before the data is loaded
    splits = load_splits(options)
    if checkpoint:
        settings = load_settings(checkpoint_folder(options.out))
        model = build_model(settings, for_training=True)
        model.set_weights(checkpoint.state[: len(model.weights)])
    else:
        settings, model = _starting_model(options, splits)
        checkpoint = Checkpoint(_schedule(options, splits), [], [])
    progress = checkpoint.progress
    task = _task(
        model, settings, splits, options, np.random.default_rng([options.seed, progress.step])
    )
    for variable, value in zip(
        task.optimiser.variables, checkpoint.state[len(model.weights) :], strict=False
    ):
        variable.assign(value)

    _prepare_folder(options.out, settings)
    monitor = Monitor(options.out / "logs")
    use_bfloat16(options.bfloat16)
    try:
        if options.start_from and not progress.history:
            monitor.validated(validate(task, progress, None))
        run_schedule(task, checkpoint, options.out, options.patience, monitor)
    finally:
        use_bfloat16(False)
        monitor.close()
    finished = build_model(settings, for_training=False)
    # The detector's error rate mostly follows its leaning to the script with more samples.
    keep_last = settings.kind == "script"
    finished.set_weights(model.get_weights() if keep_last else checkpoint.best_weights)
    export_model(finished, settings, options.out)
    export_history(progress.history, options.out)
    if settings.kind == "crnn" and options.start_from:
        _calibrate(options.start_from, settings, splits, options.out)
    first = progress.history[0]
    after = progress.history[-1] if keep_last else best_validation(progress)
    return Outcome(first if first.step == 0 else None, after)


def _calibrate(start_from: str, settings: ModelSettings, splits: Splits, out: Path) -> None:
    """A long run only inherits its start's calibration, since a whole fit needs more data."""
    start = find_model(start_from)
    if load_settings(start).script == settings.script:
        calibration, held_out = load_calibration(start), list[Sample]()
        if sum(map(len, splits.training)) < FEW_SAMPLES:
            held_out = [sample for samples in splits.validation for sample in samples]
            texts = [sample.text for samples in splits.training for sample in samples]
            if settings.script == LATIN.name:
                language = latin_language(texts, calibration.language)
                calibration = replace(calibration, language=language)
        calibrate_taught(out, calibration, held_out)


def _refuse_to_overwrite(out: Path) -> None:
    if checkpoint_path(out).exists() or (out / model_folder.SETTINGS_FILE).exists():
        raise OptionError(f"{out} already holds a model or a run: give another --out, or --resume")


def _prepare_folder(out: Path, settings: ModelSettings) -> None:
    try:
        checkpoint_folder(out).mkdir(parents=True, exist_ok=True)
        model_folder.save_settings(settings, checkpoint_folder(out))
    except OSError as error:
        raise OutputError(
            f"{out} cannot be written ({error.strerror}): give another --out"
        ) from error


def _resumed(options: TrainingOptions) -> Checkpoint:
    checkpoint = load_checkpoint(options.out)
    progress = checkpoint.progress
    if options.minutes or options.steps:
        progress.planned_seconds = options.minutes and progress.seconds + 60 * options.minutes
        progress.planned_steps = options.steps and progress.step + options.steps
    progress.learning_rate = options.learning_rate or progress.learning_rate
    return checkpoint


def _schedule(options: TrainingOptions, splits: Splits) -> Progress:
    fine_tuning = options.start_from and sum(map(len, splits.training)) < FEW_SAMPLES
    rate = options.learning_rate or (_FINE_TUNING_RATE if fine_tuning else _LEARNING_RATE)
    minutes = options.minutes or (None if options.steps else DEFAULT_MINUTES)
    return Progress(rate, minutes and 60 * minutes, options.steps)


def _starting_model(options: TrainingOptions, splits: Splits) -> tuple[ModelSettings, keras.Model]:
    folder = find_model(options.start_from) if options.start_from else None
    start = load_settings(folder) if folder else None
    kind = options.kind
    if kind == "auto":
        kind = (
            start.kind if start else "characters" if _only_devanagari_characters(splits) else "crnn"
        )
    if start and start.kind != kind:
        raise OptionError(
            f"{options.start_from} is a {start.kind} model, and cannot start a {kind} model"
        )
    if kind == "crnn":
        settings = crnn_settings(splits, start, options)
    elif kind == "adapter":
        settings = adapter_settings(splits)
    elif kind == "characters":
        settings = character_settings(splits, start)
    else:
        settings = SCRIPT_SETTINGS if kind == "script" else LINE_SETTINGS
    model = build_model(settings, for_training=True)
    if folder and start:
        copy_weights(load_keras(folder), start.labels, model, settings.labels)
        if start.script == settings.script and (new := settings.labels[len(start.labels) :]):
            print(
                "New characters:", " ".join(new).replace(STRUCK, "(crossed out)"), file=sys.stderr
            )
    return settings, model


def _only_devanagari_characters(splits: Splits) -> bool:
    texts = "".join(sample.text for samples in splits.training for sample in samples)
    return all(map(is_character_set, splits.training)) and script_of(texts) is DEVANAGARI


def _task(
    model: keras.Model,
    settings: ModelSettings,
    splits: Splits,
    options: TrainingOptions,
    rng: np.random.Generator,
) -> Task:
    def skip(reason: str) -> None:
        print("Skipped:", reason, file=sys.stderr)

    if settings.kind == "crnn":
        return crnn_task(model, settings, splits, options, rng, skip)
    if settings.kind == "adapter":
        return adapter_task(model, settings, splits, options, rng, skip)
    if options.weights:
        raise OptionError(f"--weight is for a CRNN, and this is a {settings.kind} model")
    if settings.kind == "characters":
        return character_task(model, settings, splits, rng, skip)
    if settings.kind == "lines":
        return line_task(model, splits, options.fonts, rng, skip)
    return script_task(model, splits, options.fonts, rng, skip)
