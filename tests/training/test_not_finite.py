"""A loss or gradient that is not finite reaches no weight, statistic or checkpoint."""

import math

import numpy as np
import pytest

from htr import HTRError
from htr.networks.definitions.crnn import build_crnn
from htr.networks.definitions.framework import tf
from htr.networks.model_folder import NetworkSize
from htr.training.data.batches import Batch
from htr.training.loop.checkpoint import Checkpoint, Progress, checkpoint_folder, load_checkpoint
from htr.training.loop.monitor import Monitor
from htr.training.loop.schedule import run_schedule
from htr.training.tasks.crnn_steps import SHARDS, CrnnSteps, tempered
from tests.training.test_loop import ScriptedTask


def test_a_poisoned_step_changes_nothing_and_the_next_one_learns():
    steps = CrnnSteps(build_crnn(32, 3, True, NetworkSize((2, 2, 2, 2, 4), 4)))
    strips = np.random.default_rng(0).random((2, 32, 24, 1), np.float32)
    labels = np.array([[0, 1], [1, -1]], np.int32)

    def state():
        return steps.model.get_weights() + [v.numpy() for v in steps.optimiser.variables]

    before = state()
    assert math.isnan(steps.train([Batch(strips * 1e30, labels)] * SHARDS, 0.01, False))
    for old, new in zip(before, state(), strict=True):
        np.testing.assert_array_equal(old, new)
    assert math.isfinite(steps.train([Batch(strips, labels)] * SHARDS, 0.01, False))
    assert not any(np.array_equal(old, new) for old, new in zip(before[:5], state(), strict=False))


def test_a_sample_that_cannot_be_fitted_pulls_far_less_than_a_nearly_right_one():
    losses, labels = tf.Variable([0.1, 30.0]), np.zeros((2, 6), np.int32)
    with tf.GradientTape() as tape:
        total = tf.reduce_sum(tempered(losses, labels))
    nearly_right, ruined = tape.gradient(total, losses).numpy()
    assert nearly_right > 0.9 and 0 < ruined < 0.15


def run(task, tmp_path):
    checkpoint_folder(tmp_path).mkdir()
    checkpoint = Checkpoint(Progress(1e-3, None, 20), [], [])
    run_schedule(task, checkpoint, tmp_path, 20, Monitor(tmp_path / "logs"))


def with_losses(*losses):
    task, coming = ScriptedTask([9] * 20), iter(losses)
    task.train_step = lambda rate, settled: (next(coming, losses[-1]), 1)
    return task


def test_a_skipped_step_is_counted(tmp_path):
    run(with_losses(1.0, math.nan, math.nan, 1.0), tmp_path)
    progress = load_checkpoint(tmp_path).progress
    assert (progress.step, progress.skipped_steps) == (20, 2)
    assert {row.training_loss for row in progress.history} == {1.0}


def test_a_run_that_cannot_recover_stops(tmp_path):
    with pytest.raises(HTRError, match="20 steps in a row were not finite"):
        run(with_losses(1.0, 1.0, 1.0, math.nan), tmp_path)
    assert load_checkpoint(tmp_path).progress.step == 2


def test_a_broken_validation_does_not_overwrite_the_checkpoint(tmp_path):
    with pytest.raises(HTRError, match="not finite"):
        run(ScriptedTask([9, math.nan]), tmp_path)
    assert load_checkpoint(tmp_path).state == [1]
