"""A loaded model, and the scores that it gives to a line of writing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from htr.decoding.frames import Frames
from htr.recognition.backends import Network, load_network, run_by_width
from htr.recognition.calibration import Calibration, load_calibration
from htr.recognition.model_folder import SETTINGS_FILE, ModelSettings, find_model, load_settings
from htr.recognition.normalise import FRAME_WIDTH, Strip
from htr.text.scripts import SCRIPTS, Script


@dataclass(frozen=True, eq=False)
class Scores:
    """One network's view of a line."""

    frames: Frames
    frame_x: np.ndarray  # [frames]: the crop's column at the middle of each frame
    seen: np.ndarray  # [H, W]: the network's input
    features: np.ndarray | None = None  # [frames, channels]: what the convolutions made of it

    @property
    def legibility(self) -> float:
        """0..1: the geometric mean of the best label's probability where it is not the blank."""
        log_probs = self.frames.log_probs
        written = log_probs[:, -1] < np.log(0.9)
        return float(np.exp(log_probs[written].max(axis=1).mean())) if written.any() else 0.0

    def without(self, labels: str) -> "Scores":
        """These scores, where the labels are known not to be there; the others take their share."""
        alphabet, chances = self.frames.alphabet, np.exp(self.frames.log_probs)
        written = chances[:, :-1].sum(axis=1, keepdims=True)
        chances[:, [alphabet.index(label) for label in labels if label in alphabet]] = 1e-90
        chances[:, :-1] *= written / chances[:, :-1].sum(axis=1, keepdims=True)
        return replace(self, frames=Frames.from_scores(np.log(chances), alphabet))


@dataclass(frozen=True, eq=False)
class Model:
    folder: Path
    settings: ModelSettings
    network: Network
    calibration: Calibration

    @property
    def script(self) -> Script:
        return SCRIPTS[self.settings.script]

    def score_strips(self, strips: Sequence[Strip]) -> list[Scores]:
        outputs = run_by_width(self.network, [strip.pixels for strip in strips])
        return [
            Scores(
                Frames.from_scores(logits, self.settings.alphabet),
                strip.source_x[FRAME_WIDTH // 2 :: FRAME_WIDTH],
                strip.pixels,
                features,
            )
            for strip, (logits, features) in zip(strips, outputs, strict=True)
        ]


def load_model(
    name_or_folder: str | Path, backend: str = "onnx", threads: int | None = None
) -> Model:
    """Loads once for each process, and again if the folder is trained anew."""
    folder = find_model(name_or_folder).resolve()
    return _load(folder, (folder / SETTINGS_FILE).stat().st_mtime_ns, backend, threads)


@lru_cache(maxsize=12)
def _load(folder: Path, _changed: int, backend: str, threads: int | None) -> Model:
    return Model(
        folder,
        load_settings(folder),
        load_network(folder, backend, threads),
        load_calibration(folder),
    )
