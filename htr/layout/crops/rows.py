"""Group the ink of a small image into rows."""

import numpy as np

from htr.pixels.components import Components, weighted_median

MOST_PIECES, _MOST_ROWS = 400, 4
FEWEST_STROKES = 3.5  # a row with fewer may be the signs above or below a word


def find_rows(pieces: Components, letter: float) -> list[np.ndarray] | None:
    """The indices of each row's letters. None if there is too much for a crop."""
    letters = np.flatnonzero(
        (pieces.height >= max(0.3 * letter, 3)) & (pieces.width < 25 * pieces.height)
    )
    if len(letters) < 2:
        return []
    if len(letters) > MOST_PIECES or len(rows := _rows(pieces, letters)) > _MOST_ROWS:
        return None
    return rows


def _rows(pieces: Components, letters: np.ndarray) -> list[np.ndarray]:
    """Group letters by height on the page. The parts of a sloping line make one row."""
    top, bottom = pieces.top[letters], pieces.bottom[letters]
    if top.max() < bottom.min() - 0.3 * pieces.height[letters].min():
        return [letters]
    weights = pieces.strokes * np.sqrt(pieces.height)
    rows: list[np.ndarray] = []
    while len(letters) and len(rows) <= _MOST_ROWS:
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


def band(pieces: Components, row: np.ndarray) -> tuple[float, float]:
    """The usual top and bottom of its letters."""
    weights = pieces.area[row]
    return weighted_median(pieces.top[row], weights), weighted_median(pieces.bottom[row], weights)


def level_with(pieces: Components, row: np.ndarray) -> np.ndarray:
    """Flags on its letters, and on the dots and dashes among them."""
    top, bottom = band(pieces, row)
    level = (pieces.centre_y >= top - 1) & (pieces.centre_y <= bottom)
    level[row] = True
    return level


def is_cut_off(pieces: Components, row: np.ndarray) -> bool:
    """Many of its strokes end on the crop's top or bottom edge."""
    if np.ptp(pieces.centre_x[row]) + pieces.width[row].max() < 0.8 * len(pieces.mask):
        return False  # as narrow as a vowel sign
    for edge in (pieces.labels[0], pieces.labels[-1]):
        touching = np.isin(edge, row + 1)
        ends = np.count_nonzero(touching[1:] & ~touching[:-1])
        if ends >= max(4, 0.4 * pieces.strokes[row].sum()):
            return True
    return False
