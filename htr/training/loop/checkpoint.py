"""A run's whole state in one file, so that `--resume` goes on where it stopped."""

import json
import zipfile
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np

from htr.atomic import replacing
from htr.errors import ModelError

FORMAT_VERSION = 2


@dataclass(frozen=True)
class Validation:
    """One row of a run's history. Losses are for each character; rates are percentages."""

    step: int
    samples: int
    minutes: float
    training_loss: float | None
    loss: float
    cer: float
    word_accuracy: float


@dataclass
class Progress:
    learning_rate: float
    planned_seconds: float | None
    planned_steps: int | None
    seconds: float = 0.0
    step: int = 0
    samples: int = 0
    history: list[Validation] = field(default_factory=list)
    skipped_steps: int = 0  # whose loss or gradient was not finite; not in format version 1

    @property
    def share_done(self) -> float:
        by_time = self.seconds / self.planned_seconds if self.planned_seconds else 0.0
        return max(by_time, self.step / self.planned_steps if self.planned_steps else 0.0)


@dataclass
class Checkpoint:
    progress: Progress
    state: list[np.ndarray]  # the network's weights, then the optimiser's
    best_weights: list[np.ndarray]


def checkpoint_folder(out: Path) -> Path:
    """It also holds the settings that the weights belong to."""
    return out / "checkpoint"


def checkpoint_path(out: Path) -> Path:
    return checkpoint_folder(out) / "state.npz"


def save_checkpoint(out: Path, checkpoint: Checkpoint) -> None:
    header = json.dumps({"format_version": FORMAT_VERSION, **asdict(checkpoint.progress)})
    arrays = {f"state_{i}": array for i, array in enumerate(checkpoint.state)}
    arrays |= {f"best_{i}": array for i, array in enumerate(checkpoint.best_weights)}
    with replacing(checkpoint_path(out)) as draft:
        np.savez(draft, header=header, **arrays)  # type: ignore[arg-type]


def load_checkpoint(out: Path) -> Checkpoint:
    path = checkpoint_path(out)
    if not path.is_file():
        raise ModelError(f"{out} holds no checkpoint to resume: start without --resume")
    try:
        with path.open("rb") as file, np.load(file) as stored:
            header = json.loads(str(stored["header"]))
            if header.pop("format_version") > FORMAT_VERSION:
                raise ModelError(f"{path} was written by a newer release: upgrade the package")
            header["history"] = [Validation(**row) for row in header["history"]]
            state, best = (
                [stored[name] for name in stored.files if name.startswith(prefix)]
                for prefix in ("state_", "best_")
            )
            return Checkpoint(Progress(**header), state, best)
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise ModelError(f"{path} is damaged ({error}): delete it and start again") from error
