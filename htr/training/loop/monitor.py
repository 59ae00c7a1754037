"""Show a run as it goes: a progress bar, a line for each validation, and TensorBoard logs."""

import sys
from pathlib import Path

from tqdm import tqdm

from htr.networks.definitions.framework import tf
from htr.training.loop.checkpoint import Progress, Validation

_LOG_EVERY = 20  # steps


class Monitor:
    def __init__(self, logs: Path) -> None:
        self._writer = tf.summary.create_file_writer(str(logs))
        self._bar = tqdm(
            total=1.0,
            bar_format="Training {percentage:3.0f}%|{bar}| {elapsed}{postfix}",
            disable=None,
        )

    def say(self, message: str) -> None:
        tqdm.write(message, file=sys.stderr)

    def stepped(self, progress: Progress, loss: float) -> None:
        self._bar.set_postfix_str(f"{progress.samples:,} samples, loss {loss:.3f}", refresh=False)
        self._bar.update(min(progress.share_done, 1.0) - self._bar.n)
        if progress.step % _LOG_EVERY == 0:
            self._log(progress.step, {"training/loss": loss})

    def validated(self, row: Validation) -> None:
        self.say(
            f"{row.minutes:6.1f} min  {row.samples:>9,} samples  validation loss {row.loss:.3f}  "
            f"CER {row.cer:.2f}%  word accuracy {row.word_accuracy:.1f}%"
        )
        self._log(
            row.step,
            {
                "validation/loss": row.loss,
                "validation/cer": row.cer,
                "validation/word_accuracy": row.word_accuracy,
            },
        )
        self._writer.flush()

    def close(self) -> None:
        self._bar.close()
        self._writer.close()

    def _log(self, step: int, values: dict[str, float]) -> None:
        with self._writer.as_default():
            for name, value in values.items():
                tf.summary.scalar(name, value, step=step)
