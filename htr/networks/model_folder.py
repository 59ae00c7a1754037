"""A model on disk: `settings.json`, the Keras weights and their ONNX export."""

import json
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path

from htr.atomic import replacing
from htr.errors import ModelError
from htr.pixels.normalise import Normalisation
from htr.resources import MODELS
from htr.text.scripts import SCRIPTS

FORMAT_VERSION = 2
SETTINGS_FILE = "settings.json"
KERAS_FILE = "model.keras"
ONNX_FILE = "model.onnx"
PLOT_FILE = "training.png"
HISTORY_FILE = "history.csv"
CARD_FILE = "README.md"


@dataclass(frozen=True)
class NetworkSize:
    """A CRNN's widths. The defaults are those of format version 1, which did not store them."""

    filters: tuple[int, ...] = (24, 48, 80, 112, 192)
    lstm_units: int = 128


@dataclass(frozen=True)
class ModelSettings:
    """A CRNN's output has a column for each label and then the blank; a classifier has no blank."""

    labels: tuple[str, ...]
    script: str = "latin"
    kind: str = "crnn"  # or "adapter", "characters", "script" (detector) or "lines" (line finder)
    normalisation: Normalisation = field(default_factory=Normalisation)
    size: NetworkSize = field(default_factory=NetworkSize)

    @property
    def alphabet(self) -> str:
        return "".join(self.labels)


@cache
def shipped_models() -> list[str]:
    return sorted(path.parent.name for path in MODELS.glob(f"*/{SETTINGS_FILE}"))


def find_model(name_or_folder: str | Path) -> Path:
    """A shipped model's name wins over a folder of that name; `./english` names the folder."""
    if isinstance(name_or_folder, str) and name_or_folder in shipped_models():
        return MODELS / name_or_folder
    folder = Path(name_or_folder).expanduser()
    if not (folder / SETTINGS_FILE).is_file():
        raise ModelError(
            f"{name_or_folder} is not a model: name a folder that holds {SETTINGS_FILE}, "
            f"or one of {', '.join(shipped_models())}"
        )
    return folder


def save_settings(settings: ModelSettings, folder: Path) -> None:
    stored = {"format_version": FORMAT_VERSION, **asdict(settings)}
    with replacing(folder / SETTINGS_FILE) as draft:
        draft.write_text(json.dumps(stored, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def load_settings(folder: Path) -> ModelSettings:
    path = folder / SETTINGS_FILE
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise ModelError(
                f"{path} has format version {stored['format_version']}, and this release reads "
                f"up to {FORMAT_VERSION}: upgrade the package"
            )
        size = NetworkSize(**stored.get("size", {}))
        return ModelSettings(
            labels=tuple(stored["labels"]),
            script=SCRIPTS[stored["script"]].name,
            kind=stored["kind"],
            normalisation=Normalisation(**stored["normalisation"]),
            size=NetworkSize(tuple(map(int, size.filters)), int(size.lstm_units)),
        )
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ModelError(
            f"{path} is damaged ({type(error).__name__}: {error}): copy or train the model again"
        ) from error


def unreadable(weights: Path) -> ModelError:
    cause = "is damaged" if weights.exists() else "is missing"
    return ModelError(f"{weights} {cause}: copy or train the model again")
