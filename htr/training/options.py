"""What a training run was asked to do."""

from dataclasses import dataclass
from pathlib import Path

from htr.networks.model_folder import NetworkSize

DEFAULT_MINUTES = 30.0
FEW_SAMPLES = 2000  # with fewer, a run is a fine-tuning on one hand
HEIGHTS = (32, 40, 48, 56, 64)
SIZES = {"small": NetworkSize(), "large": NetworkSize((32, 64, 96, 128, 256), 192)}
KINDS = ("auto", "crnn", "characters", "script", "lines", "adapter")


@dataclass(frozen=True)
class TrainingOptions:
    datasets: tuple[Path, ...]
    out: Path
    validation: tuple[Path, ...] = ()  # if empty, a share of `datasets` is held out
    start_from: str | None = None
    fonts: Path | None = None
    minutes: float | None = None  # with `resume`: how much longer; None keeps the schedule
    steps: int | None = None  # a schedule in steps does not depend on the machine's speed
    resume: bool = False
    seed: int = 0
    learning_rate: float | None = None
    patience: int = 8  # validations without a better CER before the run stops early
    deslant: bool | None = None  # None: as the starting model does, else on
    height: int | None = None  # rows of a CRNN's strip; None: as the starting model has
    kind: str = "auto"
    bfloat16: bool = False
    drop_worst: float = 0.0  # percent of the samples, by their loss under the starting weights
    weights: tuple[tuple[str, float], ...] = ()  # a data set's path or name, and its weight
    mend_case: bool = False
    pitch: float | None = None  # a strip's columns from one stroke to the next
    size: str | None = None  # a key of SIZES; None: as the starting model is, or small
