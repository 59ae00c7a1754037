"""Show PP-OCR the unsure pieces of a line, and only those."""

import math
from collections.abc import Callable
from itertools import groupby, pairwise

import numpy as np

from htr.decoding.constraints import PathWord, path_words
from htr.decoding.frames import Frames
from htr.decoding.lexicon import WORD, Lexicon
from htr.recognition.model import Scores

# The crop's columns from and to -> PP-OCR's scores there, over our alphabet.
Look = Callable[[float, float], Scores]

_SURE = math.log(0.7)


def second_look(ours: Scores, lexicon: Lexicon, look: Look) -> Scores:
    """A view of the whole line, in which the sure words keep our own frames.

    The pieces come from the best path, so that every decoder can use the same view.
    """
    frames, words = ours.frames, path_words(ours.frames)
    inner = [(left.stop + right.start) // 2 for left, right in pairwise(words)]
    edges = [0, *inner, len(ours.frame_x)]
    sure = [
        _is_sure(word, frames, start, stop, lexicon)
        for word, (start, stop) in zip(words, pairwise(edges), strict=False)
    ]
    if not any(sure) and not ours.left_out:
        return look(-math.inf, math.inf)
    columns = [-math.inf, *ours.frame_x[inner].tolist(), math.inf]
    space = np.full((1, len(frames.alphabet) + 1), -60.0)
    space[0, frames.alphabet.index(" ")] = 0.0
    rows: list[np.ndarray] = []
    frame_x: list[np.ndarray] = []
    for is_sure, run in groupby(range(len(words)), key=sure.__getitem__):
        places = list(run)
        first, last = places[0], places[-1] + 1
        if rows:
            rows.append(space)
            frame_x.append(np.array([columns[first]]))
        if is_sure:
            own = slice(words[first].start, words[last - 1].stop)
            rows.append(frames.log_probs[own])
            frame_x.append(ours.frame_x[own])
        else:
            theirs = look(columns[first], columns[last])
            rows.append(theirs.frames.log_probs)
            frame_x.append(theirs.frame_x.clip(columns[first], columns[last]))
    if not rows:
        return look(-math.inf, math.inf)
    joined = Frames(np.concatenate(rows), frames.alphabet)
    return Scores(joined, np.concatenate(frame_x), ours.seen, left_out=ours.left_out).blanked()


def _is_sure(word: PathWord, frames: Frames, start: int, stop: int, lexicon: Lexicon) -> bool:
    if any(lexicon.find(part) < 0 for part in WORD.findall(word.text)):
        return False
    piece = frames.piece(start, stop)
    return piece.log_likelihood(word.text) > _SURE
