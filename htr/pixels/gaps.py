"""Find the blanks between the words of a line. All columns are the crop's."""

from collections.abc import Sequence

import numpy as np

from htr.pixels.components import spans
from htr.pixels.normalise import Writing

LEAST_GAP, WIDE_GAP, _WIDEST_LETTER = 0.5, 2.2, 1.8  # core heights
_LONGEST_LABEL = 3.0  # core heights of ink
_BETWEEN_NUMBERS = (0.65, 1.0)  # heights of a digit
_CLEARLY_WIDER = 2.5  # times the narrowest gap between two digits


def wide_gaps(writing: Writing) -> list[tuple[float, float]]:
    """The crop's columns, from and to, of blanks too wide to lie inside a word.

    Letters that are all spaced out, as on a form, do not count.
    """
    pieces, core = ink_runs(writing), writing.geometry.core / writing.scale
    lefts, rights = pieces[:-1, 1], pieces[1:, 0]
    least = WIDE_GAP * core
    if len(pieces) > 2 and np.median(np.diff(pieces)) < _WIDEST_LETTER * core:
        least = max(least, 2 * float(np.median(rights - lefts)))
    wide = rights - lefts > least
    return list(zip(lefts[wide].tolist(), rights[wide].tolist(), strict=True))


def gaps_between_numbers(writing: Writing, pairs: np.ndarray) -> list[tuple[float, float]]:
    """The blanks that part numbers. `pairs` is [N, 2]: where two digits were read in a row.

    Evenly spaced digits may fill the boxes of a form, so their gaps must be wider.
    """
    inked = writing.ink > 0.25
    ends = spans(writing.inked_columns, 0)
    blanks = writing.origin[0] + np.column_stack([ends[:-1, 1], ends[1:, 0]]) / writing.scale
    middles = blanks.mean(axis=1)
    is_between = (middles > pairs[:, :1]) & (middles < pairs[:, 1:])  # [pairs, blanks]
    if not len(inner := np.flatnonzero(is_between.any(axis=0))):
        return []
    digits = ends[np.union1d(inner, inner + 1)]
    heights = [np.count_nonzero(inked[:, left:right].any(axis=1)) for left, right in digits]
    widths = np.diff(blanks).ravel() * writing.scale / np.quantile(heights, 0.75)
    least = np.clip(_CLEARLY_WIDER * (is_between * widths).max(axis=1).min(), *_BETWEEN_NUMBERS)
    return [(left, right) for left, right in blanks[inner[widths[inner] > least]].tolist()]


def ink_runs(writing: Writing, gap: float = LEAST_GAP) -> np.ndarray:
    """[N, 2]: the columns, from and to, of the ink between blanks wider than `gap` cores."""
    # The first and last columns.
    ends = spans(writing.inked_columns, gap * writing.geometry.core - 1) - (0, 1)
    return np.asarray(writing.origin[0] + ends / writing.scale)


def upright_points(writing: Writing, slant: float) -> tuple[np.ndarray, np.ndarray]:
    """For each pixel of ink, how far it is below the middle, and its column without the slant."""
    rows, across = np.divmod(np.flatnonzero(writing.ink > 0.25), writing.ink.shape[1])
    below = (rows - writing.geometry.middle[across]) / writing.scale
    return below, writing.origin[0] + across / writing.scale + slant * below


def blankest(
    writing: Writing, gaps: Sequence[tuple[float, float]], slant: float = 0.0
) -> list[float]:
    """In each gap, the column from which a cut at this slant is farthest from ink.

    A label can fire far from its letter's end, so the middle between two labels may lie on ink.
    """
    if not gaps:
        return []
    inked = upright_points(writing, slant)[1]
    ink = np.bincount(np.rint((inked - inked.min()) * writing.scale).astype(int))
    reach = max(round(writing.geometry.core), 1)
    nearby = np.convolve(ink, np.bartlett(2 * reach + 1))[reach:-reach]
    columns = np.array(gaps) @ np.linspace((1, 0), (0, 1), 33).T
    levels = np.interp((columns - inked.min()) * writing.scale, np.arange(len(ink)), nearby)
    lowest = [row[level <= level.min()] for row, level in zip(columns, levels, strict=True)]
    return [float(row[len(row) // 2]) for row in lowest]


def sparsely_labelled(ink: np.ndarray, labels: np.ndarray, core: float) -> np.ndarray:
    """Flags on the runs of ink that are far too long for the labels at these sorted columns."""
    firsts, stops = np.searchsorted(labels, ink + LEAST_GAP * core / 2 * np.array([-1, 1])).T
    return np.asarray(ink[:, 1] - ink[:, 0] > _LONGEST_LABEL * core * np.maximum(stops - firsts, 1))


def out_of_reach(ink: np.ndarray, labels: Sequence[Sequence[float]], reach: float) -> np.ndarray:
    """Flags on the runs of ink with no span of labels near. A label may fire beside its ink."""
    left, right = np.reshape(labels, (-1, 2)).T
    return np.asarray(~((left < ink[:, 1:] + reach) & (right > ink[:, :1] - reach)).any(axis=1))
