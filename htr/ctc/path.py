"""The words of the best path, and the spaces between them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from htr.ctc.frames import Frames

_NEVER = -60.0


@dataclass(frozen=True)
class PathWord:
    """A word of the best path."""

    text: str
    start: int  # its first frame, and the one after its last
    stop: int


def path_words(frames: Frames) -> list[PathWord]:
    path, blank = frames.log_probs.argmax(axis=1), len(frames.alphabet)
    begins = np.flatnonzero((np.diff(path, prepend=-1) != 0) & (path != blank))
    ends = np.flatnonzero((np.diff(path, append=-1) != 0) & (path != blank)) + 1
    labels = [frames.alphabet[label] for label in path[begins]]
    words = []
    for is_space, run in groupby(range(len(labels)), key=lambda place: labels[place] == " "):
        if not is_space:
            places = list(run)
            text = "".join(labels[place] for place in places)
            words.append(PathWord(text, int(begins[places[0]]), int(ends[places[-1]])))
    return words


def with_spaces(frames: Frames, stretches: Iterable[np.ndarray]) -> Frames:
    """Each stretch of frames is made to hold a space, in one of its frames that shows no label."""
    if " " not in frames.alphabet:
        return frames
    log_probs, space = frames.log_probs.copy(), frames.alphabet.index(" ")
    for stretch in stretches:
        free = stretch[np.isin(log_probs[stretch].argmax(axis=1), (space, len(frames.alphabet)))]
        if len(free):
            frame = free[log_probs[free, space].argmax()]
            log_probs[frame], log_probs[frame, space] = _NEVER, 0.0
    return Frames(log_probs, frames.alphabet)
