"""A loaded model, and the scores that it gives to a line of writing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from htr.ctc.frames import Frames
from htr.ctc.path import PathWord, path_words, with_spaces
from htr.networks.backends import Network, load_network, run_by_width
from htr.networks.model_folder import (
    SETTINGS_FILE,
    ModelSettings,
    find_model,
    load_settings,
    shipped_models,
)
from htr.pixels.normalise import FRAME_WIDTH, Strip
from htr.recognition.calibration import Calibration, ScriptChoice, load_calibration
from htr.text.scripts import LATIN, SCRIPTS, STRUCK, Script


@dataclass(frozen=True, eq=False)
class Scores:
    """One network's view of a line."""

    frames: Frames
    frame_x: np.ndarray  # [frames]: the crop's column at the middle of each frame
    seen: np.ndarray  # [H, W]: the network's input
    features: np.ndarray | None = None  # [frames, channels]: what the convolutions made of it
    struck: tuple[tuple[float, float], ...] = ()  # the crop's columns of each crossed-out word
    left_out: tuple[tuple[float, float], ...] = ()  # those, and what another model is to read

    @cached_property
    def path(self) -> list[PathWord]:
        """The words of the best path."""
        return path_words(self.frames)

    @property
    def text(self) -> str:
        """Of the best path."""
        return " ".join(word.text for word in self.path)

    @property
    def word_columns(self) -> list[tuple[float, float]]:
        """The crop's columns of each word of the best path, up to the middle of its spaces."""
        middles = [float(self.frame_x[(a.stop + b.start) // 2]) for a, b in pairwise(self.path)]
        return list(pairwise([-np.inf, *middles, np.inf])) if self.path else []

    def columns_of(self, start: int, stop: int) -> tuple[float, float]:
        """The same for some characters of `text`, all in one word."""
        number = self.text.count(" ", 0, start)
        offset = self.text.rfind(" ", 0, start) + 1
        left, right = self.word_columns[number]
        x = self.frame_x[list(self.path[number].starts)]
        edges = [left, *((x[1:] + x[:-1]) / 2).tolist(), right]
        return edges[start - offset], edges[stop - offset]

    @property
    def legibility(self) -> float:
        return legibility_of(self.frames.log_probs)

    def between(self, left: float, right: float) -> "Scores":
        """The frames between two of the crop's columns; at least one."""
        start, stop = np.searchsorted(self.frame_x, (left, right)).tolist()
        start = min(start, len(self.frame_x) - 1)
        kept = slice(start, max(stop, start + 1))
        frames = Frames(self.frames.log_probs[kept], self.frames.alphabet)
        return Scores(frames, self.frame_x[kept], self.seen)

    def with_frames_of(self, other: "Scores", left: float, right: float) -> "Scores":
        """Between two of the crop's columns, each frame becomes the `other`'s nearest one."""
        inside = (self.frame_x > left) & (self.frame_x < right)
        nearest = np.abs(self.frame_x[inside, None] - other.frame_x).argmin(axis=1)
        log_probs = self.frames.log_probs.copy()
        log_probs[inside] = other.frames.log_probs[nearest]
        return replace(self, frames=Frames(log_probs, self.frames.alphabet))

    def without(self, labels: str) -> "Scores":
        """These scores, where the labels are known not to be there; the others take their share."""
        alphabet, chances = self.frames.alphabet, np.exp(self.frames.log_probs)
        written = chances[:, :-1].sum(axis=1, keepdims=True)
        chances[:, [alphabet.index(label) for label in labels if label in alphabet]] = 1e-90
        chances[:, :-1] *= written / chances[:, :-1].sum(axis=1, keepdims=True)
        return replace(self, frames=Frames.from_scores(np.log(chances), alphabet))

    def blanked(self) -> "Scores":
        """With a space in place of each stretch that is left out."""
        if not self.left_out:
            return self
        log_probs = self.frames.log_probs.copy()
        for left, right in self.left_out:
            inside = (self.frame_x > left) & (self.frame_x < right)
            log_probs[inside, :-1], log_probs[inside, -1] = -60.0, 0.0
        frames = Frames(log_probs, self.frames.alphabet)
        return replace(self, frames=frames).with_spaces(self.left_out)

    def inner_gaps(self, gaps: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        """Those with a label on each side. A space forced beside a speck would have it read."""
        words = self.path if gaps else []
        if not words:
            return []
        first, last = self.frame_x[[words[0].start, words[-1].stop - 1]]
        return [gap for gap in gaps if first < max(gap[0], 0) / 2 + gap[1] / 2 < last]

    def with_spaces(self, gaps: Sequence[tuple[float, float]]) -> "Scores":
        """`gaps` are the crop's columns, from and to, that are known to part two words."""
        stretches = [
            np.flatnonzero((self.frame_x > left) & (self.frame_x < right))
            for left, right in self.inner_gaps(gaps)
        ]
        return replace(self, frames=with_spaces(self.frames, stretches)) if stretches else self


def legibility_of(log_probs: np.ndarray) -> float:
    """0..1: the geometric mean of the best label's probability where it is not the blank."""
    written = log_probs[:, -1] < np.log(0.9)
    return float(np.exp(log_probs[written].max(axis=1).mean())) if written.any() else 0.0


def struck_apart(scores: Scores) -> Scores:
    """Takes the label for a crossed-out word out of the alphabet, so that no decoder meets it."""
    frames, frame_x = scores.frames, scores.frame_x
    if STRUCK not in frames.alphabet:
        return scores
    column = frames.alphabet.index(STRUCK)
    struck = []
    if (frames.log_probs.argmax(axis=1) == column).any():
        words = path_words(frames)
        ends = [0, *(word.stop for word in words)], [*(w.start for w in words[1:]), len(frame_x)]
        struck = [
            (
                float(frame_x[min(start + 1, word.start)]),
                float(frame_x[max(stop - 2, word.stop - 1)]),
            )
            for word, start, stop in zip(words, *ends, strict=False)
            if not word.text.strip(STRUCK)
        ]
    log_probs = np.delete(frames.log_probs, column, axis=1)
    log_probs[:, -1] = np.logaddexp(log_probs[:, -1], frames.log_probs[:, column])
    plain = Frames(log_probs, frames.alphabet.replace(STRUCK, ""))
    return replace(scores, frames=plain, struck=tuple(struck), left_out=tuple(struck))


@dataclass(frozen=True, eq=False)
class Model:
    folder: Path
    settings: ModelSettings
    network: Network
    calibration: Calibration

    @property
    def script(self) -> Script:
        return SCRIPTS[self.settings.script]

    @property
    def script_choice(self) -> ScriptChoice:
        """Where none was fitted, Latin leads: a wrong script costs English text more."""
        return self.calibration.script_choice or ScriptChoice(2.0 if self.script is LATIN else 0.0)

    def score_strips(self, strips: Sequence[Strip]) -> list[Scores]:
        outputs = run_by_width(self.network, [strip.pixels for strip in strips])
        return [
            struck_apart(
                Scores(
                    Frames.from_scores(logits, self.settings.alphabet),
                    strip.source_x[FRAME_WIDTH // 2 :: FRAME_WIDTH],
                    strip.pixels,
                    features,
                )
            )
            for strip, (logits, features) in zip(strips, outputs, strict=True)
        ]


def load_model(
    name_or_folder: str | Path, backend: str = "onnx", threads: int | None = None
) -> Model:
    """Loads once for each process, and a user's folder again if it is trained anew."""
    folder = find_model(name_or_folder)
    if name_or_folder in shipped_models():
        return _load(folder, 0, backend, threads)
    return _load(folder.resolve(), (folder / SETTINGS_FILE).stat().st_mtime_ns, backend, threads)


@lru_cache(maxsize=12)
def _load(folder: Path, _changed: int, backend: str, threads: int | None) -> Model:
    return Model(
        folder,
        load_settings(folder),
        load_network(folder, backend, threads),
        load_calibration(folder),
    )
