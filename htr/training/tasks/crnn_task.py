"""The CRNN with its training stream and validation set."""

from collections import defaultdict

import numpy as np

from htr.networks.model_folder import ModelSettings
from htr.pixels.normalise import to_strip
from htr.text.scoring import Score
from htr.text.scripts import SCRIPTS
from htr.training.data.batches import BATCH_COLUMNS, Batch, collapsed, pack, training_batches
from htr.training.data.examples import Example
from htr.training.data.mixture import Ingredient
from htr.training.loop.prefetch import Prefetcher
from htr.training.tasks.crnn_steps import SHARDS, CrnnSteps

_LAST_HARSHNESS = 0.5  # a run ends on samples that are nearer to what it will read


class CrnnTask:
    def __init__(
        self,
        steps: CrnnSteps,
        settings: ModelSettings,
        mixture: list[Ingredient],
        validation: list[Example],
        rng: np.random.Generator,
        batch_columns: int,
    ) -> None:
        self._steps = steps
        self.model, self.optimiser = steps.model, steps.optimiser
        self._settings = settings
        usual, last = (
            training_batches(mixture, settings, rng, batch_columns, harshness, steps.with_twins)
            for harshness in (1.0, _LAST_HARSHNESS)
        )
        self._batches = Prefetcher(usual, 48, last)
        self._validation = plain_batches(validation, settings)

    def train_step(self, rate: float, settled: bool) -> tuple[float, int]:
        shards = [self._batches.take(settled) for _ in range(SHARDS)]
        return self._steps.train(shards, rate, settled), sum(len(shard.labels) for shard in shards)

    def validate(self) -> tuple[float, Score]:
        """By best path, with no dictionary."""
        alphabet, script = self._settings.alphabet, SCRIPTS[self._settings.script]
        total_loss, score = 0.0, Score()
        for batch, examples in self._validation:
            losses, paths = self._steps.evaluate(batch)
            total_loss += float(losses[~np.isposinf(losses)].sum())  # too few frames gives inf
            for example, path in zip(examples, paths, strict=True):
                score.add(example.text, script.from_network(collapsed(path, alphabet)))
        return total_loss / max(score.characters, 1), score


def worst_first(
    steps: CrnnSteps, examples: list[Example], settings: ModelSettings
) -> list[Example]:
    """By loss for each character. A wrong label usually has a high one."""
    losses: list[tuple[float, Example]] = []
    for batch, members in plain_batches(examples, settings):
        losses += zip(
            steps.evaluate(batch)[0] / (2 + (batch.labels >= 0).sum(axis=1)), members, strict=True
        )
    return [example for _, example in sorted(losses, key=lambda pair: -pair[0])]


def plain_batches(
    examples: list[Example], settings: ModelSettings
) -> list[tuple[Batch, list[Example]]]:
    """The examples as reading would see them: not augmented, and not padded."""
    by_width = defaultdict(list)
    for example in examples:
        strip = to_strip(example.writing, settings.normalisation).pixels
        labels = SCRIPTS[settings.script].to_network(example.text)
        known = "".join(label for label in labels if label in settings.labels)
        by_width[strip.shape[1]].append(((strip, known), example))
    batches = []
    for width, rows in by_width.items():
        count = max(1, 2 * BATCH_COLUMNS // width)
        for start in range(0, len(rows), count):
            strips, members = zip(*rows[start : start + count], strict=True)
            batches.append((pack(list(strips), settings.alphabet), list(members)))
    return batches
