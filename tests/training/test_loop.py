from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from htr import HTRError
from htr.text.scoring import Score
from htr.training.loop.checkpoint import (
    Checkpoint,
    Progress,
    checkpoint_folder,
    checkpoint_path,
    load_checkpoint,
)
from htr.training.loop.monitor import Monitor
from htr.training.loop.prefetch import Prefetcher
from htr.training.loop.schedule import learning_rate, run_schedule


class ScriptedTask:
    """Its one weight is the number of validations so far."""

    def __init__(self, error_rates):
        self.error_rates, self.done = error_rates, 0
        self.model = SimpleNamespace(get_weights=lambda: [np.array(self.done)])
        self.optimiser = SimpleNamespace(variables=[])

    def train_step(self, rate, settled):
        return 1.0, 1

    def validate(self):
        self.done += 1
        errors = self.error_rates[self.done - 1]
        return errors, Score(characters=100, character_edits=errors)


def test_a_stalled_run_stops_early_and_keeps_its_best(tmp_path):
    checkpoint_folder(tmp_path).mkdir()
    task = ScriptedTask([50, 20, 30, 25, 21, 1, 1, 1, 1, 1])
    run_schedule(
        task, Checkpoint(Progress(1e-3, None, 100), [], []), tmp_path, 3, Monitor(tmp_path / "logs")
    )
    stored = load_checkpoint(tmp_path)
    assert [row.cer for row in stored.progress.history] == [50, 20, 30, 25, 21]
    assert (stored.best_weights, stored.state) == ([2], [5])


def test_later_weights_win_over_a_slightly_lower_error_rate(tmp_path):
    checkpoint_folder(tmp_path).mkdir()
    task = ScriptedTask([90, 50, 60, 51, 53, 1, 1, 1, 1, 1])
    run_schedule(
        task, Checkpoint(Progress(1e-3, None, 100), [], []), tmp_path, 3, Monitor(tmp_path / "logs")
    )
    assert load_checkpoint(tmp_path).best_weights == [4]


class WalkingTask:
    """Its one weight is the number of steps so far, and its loss the distance from `best`."""

    def __init__(self, best):
        self.best, self.weights = best, [np.array(0.0)]
        self.model, self.optimiser = self, SimpleNamespace(variables=[])

    def get_weights(self):
        return self.weights

    def set_weights(self, weights):
        self.weights = weights

    def train_step(self, rate, settled):
        self.weights = [self.weights[0] + 1]
        return 1.0, 1

    def validate(self):
        distance = abs(float(self.weights[0]) - self.best)
        return distance, Score(characters=1000, character_edits=round(distance))


@pytest.mark.parametrize(("best", "kept"), [(351, 350), (390, 400)])
def test_a_run_ends_on_the_mean_of_its_last_quarter_if_that_is_better(tmp_path, best, kept):
    checkpoint_folder(tmp_path).mkdir()
    checkpoint = Checkpoint(Progress(1e-3, None, 400), [], [])
    run_schedule(WalkingTask(best), checkpoint, tmp_path, 8, Monitor(tmp_path / "logs"))
    stored = load_checkpoint(tmp_path)
    assert stored.best_weights == stored.state == [kept]
    assert stored.progress.history[-1].loss == abs(best - kept)


def test_the_rate_rises_holds_and_falls_to_zero():
    rates = [
        learning_rate(Progress(1.0, None, 1000, step=step)) for step in (0, 100, 250, 625, 1000)
    ]
    assert rates == pytest.approx([1 / 60, 1, 1, 0.5, 0])


def test_a_damaged_checkpoint_is_named(tmp_path):
    checkpoint_folder(tmp_path).mkdir()
    checkpoint_path(tmp_path).write_bytes(b"PK\x03\x04cut")
    with pytest.raises(HTRError, match=r"state\.npz is damaged"):
        load_checkpoint(tmp_path)


def test_the_last_batches_follow_those_that_were_made_ahead():
    batches = Prefetcher(count(), ahead=2, last=count(100))
    taken = [batches.take(settled) for settled in (False, False, True, True, True, True)]
    assert taken == [0, 1, 2, 3, 100, 101]
