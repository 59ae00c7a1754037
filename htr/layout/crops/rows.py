"""Tell the one handwritten line of a small crop from cut-off neighbours and printed prompts."""

from typing import NamedTuple

import numpy as np

from htr.pixels.components import Components, weighted_median

_MOST_PIECES = 400
_FEWEST_STROKES = 3.5  # a row with fewer may be the signs above or below a word
_AS_TALL = 0.7
_HEADER_SHARE = 0.88  # of a row's width; ink this solid along its top is Devanagari's header line


class Sorting(NamedTuple):
    """One way to take a crop's rows. The arrays flag its pieces."""

    lines: int  # of handwriting
    strays: np.ndarray  # part of none
    rivals: np.ndarray  # those strays that are as much a line as the one that is kept


def sort_rows(pieces: Components, letter: float) -> list[Sorting]:
    """The likeliest first. There are several if the crop's edges cut through two lines alike."""
    none = np.zeros(len(pieces), bool)
    letters = np.flatnonzero(
        (pieces.height >= max(0.3 * letter, 3)) & (pieces.width < 25 * pieces.height)
    )
    if not 2 <= len(letters) <= _MOST_PIECES:
        return [Sorting(1 if len(letters) < 2 else 2, none, none)]
    rows = _rows(pieces, letters)
    if len(rows) > 4:
        return [Sorting(len(rows), none, none)]
    if len(rows) == 1:
        return [Sorting(1, _crumbs(pieces, rows[0]) | _prompt(pieces, rows[0]), none)]
    cut_off = np.array([_is_cut_off(pieces, row) for row in rows])
    printed = np.array([_is_printed(pieces, row) for row in rows])
    standing = np.array([pieces.strokes[row] @ pieces.height[row] for row in rows])
    best = int(np.argmax(standing * np.where(cut_off, 0.3, 1) * np.where(printed, 0.15, 1)))
    heights = np.array([np.ptp(_band(pieces, row)) for row in rows])
    alike = cut_off & cut_off[best] & ~printed & (heights > _AS_TALL * heights[best])

    def around(main: int) -> Sorting:
        kept = rows[main]
        lines, strays, rivals = 1, _crumbs(pieces, kept) | _prompt(pieces, kept), none.copy()
        for other in set(range(len(rows))) - {main}:
            if cut_off[other] or (printed[other] and not printed[main]):
                strays |= _level_with(pieces, rows[other]) & ~_level_with(pieces, kept)
                rivals[rows[other]] = alike[other]
            else:
                lines += _is_a_line(pieces, rows[other], kept)
        return Sorting(lines, strays, rivals)

    return [around(best), *(around(n) for n in np.flatnonzero(alike).tolist() if n != best)]


def _rows(pieces: Components, letters: np.ndarray) -> list[np.ndarray]:
    """Group letters by height on the page. The parts of a sloping line make one row."""
    top, bottom = pieces.top[letters], pieces.bottom[letters]
    if top.max() < bottom.min() - 0.3 * pieces.height[letters].min():
        return [letters]
    weights = pieces.strokes * np.sqrt(pieces.height)
    rows: list[np.ndarray] = []
    while len(letters) and len(rows) <= 4:
        top, bottom = pieces.top[letters], pieces.bottom[letters]
        shared = np.minimum(bottom[:, None], bottom) - np.maximum(top[:, None], top)
        heights = bottom - top
        likeness = np.maximum(shared, 0) / np.maximum(heights[:, None], heights)
        seed = np.argmax(likeness**2 @ weights[letters])
        level = shared[seed] > 0.3 * np.minimum(heights, heights[seed])
        row, letters = letters[level], letters[~level]
        for index, other in enumerate(rows):
            if _continues(pieces, row, other):
                rows[index] = np.concatenate([other, row])
                break
        else:
            rows.append(row)
    return rows


def _continues(pieces: Components, row: np.ndarray, other: np.ndarray) -> bool:
    """Whether most of `row` stands beside its nearest neighbour in `other`, not over it."""
    gaps = np.maximum(
        pieces.left[row, None] - pieces.right[other], pieces.left[other] - pieces.right[row, None]
    )
    apart = np.maximum(
        pieces.top[row, None] - pieces.bottom[other], pieces.top[other] - pieces.bottom[row, None]
    )
    stacked = ((gaps < 0) & (apart > -0.3 * pieces.height[row, None])).any(axis=1)
    return bool(apart.min() < 0 and pieces.width[row] @ stacked < 0.3 * pieces.width[row].sum())


def _band(pieces: Components, row: np.ndarray) -> tuple[float, float]:
    weights = pieces.area[row]
    return weighted_median(pieces.top[row], weights), weighted_median(pieces.bottom[row], weights)


def _level_with(pieces: Components, row: np.ndarray) -> np.ndarray:
    top, bottom = _band(pieces, row)
    level = (pieces.centre_y >= top - 1) & (pieces.centre_y <= bottom)
    level[row] = True
    return level


def _is_a_line(pieces: Components, row: np.ndarray, main: np.ndarray) -> bool:
    (top, bottom), (main_top, main_bottom) = _band(pieces, row), _band(pieces, main)
    height, main_height = bottom - top, main_bottom - main_top
    gap = max(top - main_bottom, main_top - bottom)
    strokes = pieces.strokes[row].sum()
    if height < 3 * np.median(pieces.pen[row]):  # dots and dashes
        return False
    if height > 0.6 * main_height and gap > 0.6 * main_height:
        return True
    return bool(strokes >= _FEWEST_STROKES and height * min(strokes, 8) > 3 * main_height)


def _is_cut_off(pieces: Components, row: np.ndarray) -> bool:
    """Many of its strokes end on the crop's top or bottom edge."""
    if np.ptp(pieces.centre_x[row]) + pieces.width[row].max() < 0.8 * len(pieces.mask):
        return False  # as narrow as a vowel sign
    for edge in (pieces.labels[0], pieces.labels[-1]):
        touching = np.isin(edge, row + 1)
        ends = np.count_nonzero(touching[1:] & ~touching[:-1])
        if ends >= max(4, 0.4 * pieces.strokes[row].sum()):
            return True
    return False


def _crumbs(pieces: Components, main: np.ndarray) -> np.ndarray:
    """Flags on the last rows of pixels of a line that the crop has nearly cut away."""
    crumbs = np.zeros(len(pieces), bool)
    _, top, _, bottom = pieces.bounds(main)
    above = (pieces.top == 0) & (pieces.bottom < 0.5 * top)
    below = (pieces.bottom == len(pieces.mask)) & (2 * pieces.top > bottom + len(pieces.mask))
    for side in (above, below):
        if side.sum() >= 3:
            crumbs |= side
    return crumbs


def _is_printed(pieces: Components, row: np.ndarray) -> bool:
    """Printed capitals stand close together, between two dead level edges."""
    left, top, right, bottom = pieces.bounds(row)
    if right - left < 2.2 * (bottom - top) or bottom - top < 5:
        return False
    if pieces.strokes[row].sum() < _FEWEST_STROKES:
        return False
    body = pieces.mask[top:bottom, left:right]
    profile = body.sum(axis=1)
    if profile[: len(profile) // 3].max() > _HEADER_SHARE * (right - left):
        return False
    edge = 1 + len(profile) // 16
    level = min(profile[edge], profile[-1 - edge]) > 0.8 * np.median(profile)
    return bool(level and body.any(axis=0).mean() > 0.72 and body.mean() > 0.27)


def _prompt(pieces: Components, row: np.ndarray) -> np.ndarray:
    """Flags on a printed label that ends in a colon, with the handwriting to its right."""
    none = np.zeros(len(pieces), bool)
    if len(pieces) < 5:
        return none
    top, bottom = _band(pieces, row)
    size = bottom - top
    dots = np.flatnonzero(np.maximum(pieces.width, pieces.height) <= 0.4 * size + 1)
    dots = dots[np.argsort(pieces.left[dots])][:_MOST_PIECES]
    drop = pieces.centre_y[dots] - pieces.centre_y[dots, None]
    aligned = np.abs(pieces.centre_x[dots] - pieces.centre_x[dots, None]) <= 0.1 * size
    for upper, lower in dots[np.argwhere(aligned & (drop > 0.25 * size) & (drop < size))][:8]:
        colon = pieces.right[lower]
        before = pieces.right <= colon + 1
        label = np.flatnonzero(
            before
            & (pieces.height > 0.4 * size)
            & (np.abs(pieces.bottom - pieces.bottom[lower]) <= 1 + 0.1 * size)
            & (pieces.top <= pieces.top[upper])
            & (pieces.height < 2.2 * (pieces.bottom[lower] - pieces.top[upper]))
        )
        written = row[~before[row]]
        if not len(label) or not len(written) or colon - pieces.right[label].max() > size:
            continue
        if _is_printed(pieces, label) and not _is_printed(pieces, written):
            return np.asarray(before)
    return none
