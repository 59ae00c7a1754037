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
    start: int  # its first frame, and the one after its last
    stop: int


def path_words(frames: Frames) -> list[PathWord]:
    alphabet, blank = frames.alphabet, len(frames.alphabet)
    words, text, start, stop, previous = [], "", 0, 0, blank
    for frame, label in enumerate(frames.log_probs.argmax(axis=1).tolist()):
        if label != blank and alphabet[label] != " ":
            start, stop = start if text else frame, frame + 1
            text += alphabet[label] * (label != previous)
        elif label != blank and text:
            words.append(PathWord(text, start, stop))
            text = ""
        previous = label
    return [*words, PathWord(text, start, stop)] if text else words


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
