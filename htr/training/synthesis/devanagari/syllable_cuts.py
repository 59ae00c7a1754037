"""Cut real Devanagari words into syllables, each with the signs that lean over its neighbours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import cv2
import numpy as np

from htr.ctc.frames import Frames
from htr.networks.backends import Network, run_by_width
from htr.networks.model_folder import ModelSettings
from htr.pixels.geometry import pen_width
from htr.pixels.normalise import Writing, measure_writing, to_strip
from htr.text.devanagari import syllables, to_drawn_order
from htr.training.data.letter_cuts import CutExample

_CORE = 18  # rows of the core band in every syllable
_MIDDLE = 2 * _CORE
_REACH = 14  # columns that a seam may stray from its cut
_MOST_CROSSED = 2.4  # pen widths: the header line, and perhaps a rule
_WORST_LOSS = 0.7


@dataclass(frozen=True)
class Syllable:
    text: str
    ink: np.ndarray  # float32 [H, W], upright
    start: int  # the columns between which it holds the header line
    stop: int
    header: int  # row
    pen: float


def legible_syllables(
    examples: Sequence[CutExample], network: Network, settings: ModelSettings
) -> list[Syllable]:
    """Those that the network still reads when they stand alone. Many cuts miss by a stroke."""
    found = [
        (syllable, to_strip(writing, settings.normalisation).pixels)
        for cut in examples
        for syllable in _cut_syllables(cut)
        if (writing := measure_writing(syllable.ink))
    ]
    legible = []
    outputs = run_by_width(network, [strip for _, strip in found])
    for (syllable, _), (logits,) in zip(found, outputs, strict=True):
        frames = Frames.from_scores(logits, settings.alphabet)
        if -frames.log_likelihood(to_drawn_order(syllable.text)) < _WORST_LOSS:
            legible.append(syllable)
    return legible


def _cut_syllables(cut: CutExample) -> Iterator[Syllable]:
    """Only those that come away without cutting through a letter or sign."""
    writing, texts = cut.example.writing, syllables(cut.example.text)
    if "".join(texts) != cut.example.text:
        return
    ink = _upright(writing)
    pen, header = pen_width(ink), _header_row(ink)
    ends = list(accumulate(len(to_drawn_order(text)) for text in texts))[:-1]
    columns = (_MIDDLE + cut.cuts[ends] * _CORE / writing.geometry.core).astype(int)
    inner = [_seam(ink, column, pen) for column in columns]
    inked = np.flatnonzero(ink.max(axis=0) > 0.25)
    edges = [np.full(len(ink), column) for column in (inked[0], inked[-1] + 1)]
    for text, (left, right) in zip(texts, pairwise([edges[0], *inner, edges[1]]), strict=True):
        if left is None or right is None or right[_MIDDLE] - left[_MIDDLE] < 0.4 * _CORE:
            continue
        span = np.arange(left.min(), right.max())
        own = ink[:, span] * ((span >= left[:, None]) & (span < right[:, None]))
        yield Syllable(text, own, left[header] - span[0], right[header] - span[0], header, pen)


def _upright(writing: Writing) -> np.ndarray:
    """Level, without slant, at a fixed size, and with `_MIDDLE` blank columns on each side."""
    shape, width = writing.geometry, writing.ink.shape[1]
    step = shape.core / _CORE
    below_middle = (np.arange(2 * _MIDDLE)[:, None] - _MIDDLE) * step
    columns = np.arange(-_MIDDLE, width / step + _MIDDLE) * step
    map_x = columns - shape.slant * below_middle
    map_y = np.interp(columns, np.arange(width), shape.middle) + below_middle
    return cv2.remap(
        writing.ink, map_x.astype(np.float32), map_y.astype(np.float32), cv2.INTER_LINEAR
    )


def _header_row(ink: np.ndarray) -> int:
    top, bottom = (_MIDDLE - round(share * _CORE) for share in (0.8, 0.3))
    return top + int(np.argmax(ink[top:bottom].sum(axis=1)))


def _seam(ink: np.ndarray, column: int, pen: float) -> np.ndarray | None:
    """A column for each row: the way down near `column` through the least ink."""
    if not _REACH <= column < ink.shape[1] - _REACH:
        return None
    offsets = np.arange(-_REACH, _REACH + 1)
    # It must pass the letters' bodies at the cut, and may go round the signs above and below.
    in_body = np.abs(np.arange(len(ink)) - _MIDDLE)[:, None] < _CORE / 3
    costs = ink[:, column + offsets] + np.where(in_body, 0.006 * offsets**2, 0.001 * abs(offsets))
    for row in range(1, len(costs)):
        costs[row] += cv2.erode(costs[row - 1 : row], np.ones((1, 3), np.uint8))[0]
    places = [int(np.argmin(costs[-1]))]
    for totals in costs[-2::-1]:
        first = max(places[-1] - 1, 0)
        places.append(first + int(np.argmin(totals[first : places[-1] + 2])))
    seam = column + offsets[places[::-1]]
    return seam if ink[np.arange(len(ink)), seam].sum() < _MOST_CROSSED * pen else None
