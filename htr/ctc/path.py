"""The words of the best path, and the spaces between them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from htr.ctc.frames import Frames

_NEVER = -60.0


@dataclass(frozen=True)
class PathWord:
    """A word of the best path."""

    text: str
    starts: tuple[int, ...]  # the first frame of each character
    stop: int  # the frame after its last

    @property
    def start(self) -> int:
        return self.starts[0]


def path_words(frames: Frames) -> list[PathWord]:
    alphabet, blank = frames.alphabet, len(frames.alphabet)
    words, text, stop, previous = [], "", 0, blank
    starts: tuple[int, ...] = ()
    for frame, label in enumerate(frames.log_probs.argmax(axis=1).tolist()):
        if label != blank and alphabet[label] != " ":
            stop = frame + 1
            if label != previous:
                text, starts = text + alphabet[label], (*starts, frame)
        elif label != blank and text:
            words.append(PathWord(text, starts, stop))
            text, starts = "", ()
        previous = label
    return [*words, PathWord(text, starts, stop)] if text else words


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
