"""The schedule: train, validate, keep the best weights, checkpoint, stop."""

import math
import time
from pathlib import Path
from typing import Protocol

import numpy as np

from htr.errors import ModelError
from htr.networks.definitions.framework import keras
from htr.text.scoring import Score
from htr.training.loop.averaging import WeightMean
from htr.training.loop.checkpoint import Checkpoint, Progress, Validation, save_checkpoint
from htr.training.loop.monitor import Monitor
from htr.training.loop.optimiser import Optimiser

_CHECKPOINT_SECONDS = 300
_FEWEST_VALIDATIONS = 10
_WARM_UP_STEPS = 60
_FALLING_SHARE = 0.75  # the rate is held, then falls to zero over this share of the run
_SETTLED_FROM = 0.85
_MOST_SKIPPED_IN_A_ROW = 20
_NEAR_BEST = 1.04
_AVERAGED_FROM, _AVERAGED_EVERY = 0.75, 20  # a share of the run, and steps


class Task(Protocol):
    """A network with its data."""

    model: keras.Model
    optimiser: Optimiser

    def train_step(self, rate: float, settled: bool) -> tuple[float, int]:
        """The loss, which is NaN for a step that was skipped, and how many samples were used."""

    def validate(self) -> tuple[float, Score]: ...


def learning_rate(progress: Progress) -> float:
    warm = max((progress.step + 1) / _WARM_UP_STEPS, 10 * progress.share_done)
    falling = max(1 - progress.share_done, 0.0) / _FALLING_SHARE
    return progress.learning_rate * min(1.0, warm, falling)


def run_schedule(
    task: Task, checkpoint: Checkpoint, out: Path, patience: int, monitor: Monitor
) -> None:
    """Brings `checkpoint` up to date, here and on disk, also when interrupted."""
    progress, mean = checkpoint.progress, WeightMean()
    try:
        while progress.share_done < 1 or not checkpoint.best_weights:
            losses = _train_until_validation(task, progress, monitor, mean)
            if progress.share_done >= 1 and mean.count > 1:
                _take_mean_if_better(task, mean, monitor)
            row = validate(task, progress, float(np.mean(losses)))
            if not math.isfinite(row.loss) or not _is_finite(task.model.get_weights()):
                raise _diverged("the validation loss or a weight is not finite")
            if not checkpoint.best_weights or row is best_validation(progress):
                checkpoint.best_weights = task.model.get_weights()
            monitor.validated(row)
            _save(task, checkpoint, out)
            if _has_stalled(progress.history, patience):
                monitor.say(f"Stopped early: no gain in {patience} validations.")
                break
    except KeyboardInterrupt:
        _save(task, checkpoint, out)
        monitor.say(f"Interrupted. Go on with --out {out} --resume.")
        raise


def _is_finite(weights: list[np.ndarray]) -> bool:
    return all(np.isfinite(array).all() for array in weights)


def _diverged(cause: str) -> ModelError:
    return ModelError(
        f"training cannot go on: {cause}. The last checkpoint, if there is one, is unharmed. "
        "Try a lower --learning-rate, and no --bfloat16"
    )


def validate(task: Task, progress: Progress, training_loss: float | None) -> Validation:
    started = time.monotonic()
    loss, score = task.validate()
    progress.seconds += time.monotonic() - started
    row = Validation(
        progress.step,
        progress.samples,
        progress.seconds / 60,
        training_loss,
        loss,
        score.cer,
        score.word_accuracy,
    )
    progress.history.append(row)
    return row


def best_validation(progress: Progress) -> Validation:
    """The latest that is near the lowest CER: on a small set, so slight a lead is mostly luck."""
    trained = [row for row in progress.history if row.step]
    limit = _NEAR_BEST * min(row.cer for row in trained)
    return [row for row in trained if row.cer <= limit][-1]


def _take_mean_if_better(task: Task, mean: WeightMean, monitor: Monitor) -> None:
    """By loss, since the CER of a small validation set cannot tell such near weights apart."""
    last, (last_loss, _) = task.model.get_weights(), task.validate()
    task.model.set_weights(mean.weights)
    mean_loss, _ = task.validate()
    monitor.say(f"Validation loss: last weights {last_loss:.4f}, mean of late ones {mean_loss:.4f}")
    if not mean_loss < last_loss:
        task.model.set_weights(last)


def _has_stalled(history: list[Validation], patience: int) -> bool:
    """The loss counts too, since the CER stays at 100 while a new network finds its feet."""
    trained = [row for row in history if row.step]
    earlier, recent = trained[:-patience], trained[-patience:]
    return bool(earlier) and all(
        row.cer >= min(old.cer for old in earlier) and row.loss >= min(old.loss for old in earlier)
        for row in recent
    )


def _train_until_validation(
    task: Task, progress: Progress, monitor: Monitor, mean: WeightMean
) -> list[float]:
    until_seconds = progress.seconds + _CHECKPOINT_SECONDS
    until_share = min(1.0, progress.share_done + 1 / _FEWEST_VALIDATIONS)
    losses: list[float] = []
    skipped_in_a_row = 0
    while not losses or (progress.seconds < until_seconds and progress.share_done < until_share):
        started = time.monotonic()
        loss, samples = task.train_step(
            learning_rate(progress), progress.share_done >= _SETTLED_FROM
        )
        if not math.isfinite(loss):
            progress.skipped_steps += 1
            skipped_in_a_row += 1
            monitor.say(f"Skipped a step that was not finite ({progress.skipped_steps} so far).")
            if skipped_in_a_row >= _MOST_SKIPPED_IN_A_ROW:
                raise _diverged(f"{skipped_in_a_row} steps in a row were not finite")
            continue
        skipped_in_a_row = 0
        losses.append(loss)
        progress.step += 1
        progress.samples += samples
        if progress.share_done >= _AVERAGED_FROM and progress.step % _AVERAGED_EVERY == 0:
            mean.add(task.model.get_weights())
        progress.seconds += time.monotonic() - started
        monitor.stepped(progress, loss)
    return losses


def _save(task: Task, checkpoint: Checkpoint, out: Path) -> None:
    checkpoint.state = task.model.get_weights() + [v.numpy() for v in task.optimiser.variables]
    if _is_finite(checkpoint.state):
        save_checkpoint(out, checkpoint)
