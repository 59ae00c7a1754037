"""Choose the pieces of a line that need a second look, and join its scores to the first ones."""

import math
from collections.abc import Mapping
from itertools import groupby, pairwise

import numpy as np

from htr.ctc.frames import Frames
from htr.ctc.path import PathWord
from htr.decoding.lexicon import WORD, Lexicon
from htr.pixels.gaps import blankest
from htr.pixels.normalise import Writing
from htr.recognition.analysis import WHOLE_LINE, Columns, WordRun
from htr.recognition.model import Scores

_SURE = math.log(0.7)


def pieces_of(ours: Scores, writing: Writing, lexicon: Lexicon) -> list[WordRun]:
    """They come from the best path, so that every decoder can use the same ones."""
    words = ours.path
    inner = [(left.stop + right.start) // 2 for left, right in pairwise(words)]
    edges = pairwise([0, *inner, len(ours.frame_x)])
    sure = [
        _is_sure(word, ours.frames.piece(start, stop), lexicon)
        for word, (start, stop) in zip(words, edges, strict=False)
    ]
    if not any(sure):
        return [WordRun(WHOLE_LINE, None)]
    runs = [list(run) for _, run in groupby(range(len(words)), key=sure.__getitem__)]
    spans = [slice(words[run[0]].start, words[run[-1]].stop) for run in runs]
    gaps = [(ours.frame_x[a.stop - 1], ours.frame_x[b.start]) for a, b in pairwise(spans)]
    cuts = pairwise([-math.inf, *blankest(writing, gaps, writing.geometry.slant), math.inf])
    return [
        WordRun(columns, span if sure[run[0]] else None)
        for run, span, columns in zip(runs, spans, cuts, strict=True)
    ]


def second_view(ours: Scores, pieces: list[WordRun], looks: Mapping[Columns, Scores]) -> Scores:
    """The whole line: our own frames for the sure pieces, and the second `looks` for the others."""
    if pieces == [WordRun(WHOLE_LINE, None)] and not ours.left_out:
        return looks[WHOLE_LINE]
    alphabet = ours.frames.alphabet
    rows: list[np.ndarray] = []
    frame_x: list[np.ndarray] = []
    for piece in pieces:
        if rows:
            rows.append(_space_at(ours, piece.columns[0]))
            frame_x.append(np.array(piece.columns[:1]))
        if piece.own_frames:
            rows.append(ours.frames.log_probs[piece.own_frames])
            frame_x.append(ours.frame_x[piece.own_frames])
        else:
            theirs = looks[piece.columns]
            rows.append(theirs.frames.log_probs)
            frame_x.append(theirs.frame_x.clip(*piece.columns))
    joined = Frames(np.concatenate(rows), alphabet)
    return Scores(joined, np.concatenate(frame_x), ours.seen, left_out=ours.left_out).blanked()


def _space_at(ours: Scores, column: float) -> np.ndarray:
    """One frame with our own doubt of that space, since the dictionary may join the two pieces."""
    place, frames = np.searchsorted(ours.frame_x, column), ours.frames
    gaps = [(left.stop, right.start) for left, right in pairwise(ours.path)]
    # Adapting to the page's hand may have closed the only gap since the pieces were cut.
    start, stop = min(gaps, key=lambda gap: max(gap[0] - place, place - gap[1]), default=(0, 0))
    space = frames.alphabet.index(" ")
    no_space = max(frames.chance_of_no_space(start, stop), 1e-26)
    row = np.full((1, len(frames.alphabet) + 1), -60.0)
    row[0, [space, -1]] = np.log([max(1 - no_space, 1e-26), no_space])
    return row


def _is_sure(word: PathWord, frames: Frames, lexicon: Lexicon) -> bool:
    is_listed = all(lexicon.find(part) >= 0 for part in WORD.findall(word.text))
    return is_listed and frames.log_likelihood(word.text) > _SURE
