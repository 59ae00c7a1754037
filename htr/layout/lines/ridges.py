"""Trace the middle of each line of writing, as a ridge in the ink smeared along the page."""

from dataclasses import dataclass

import cv2
import numpy as np

from htr.layout.lines.direction import line_pitch
from htr.pixels.components import Components, grow
from htr.pixels.view import shrink

_MOST_RIDGES = 1500
_LETTER = 8  # a letter's height in the smeared picture


@dataclass(frozen=True, eq=False)
class Ridge:
    left: int
    rows: np.ndarray  # the middle's row in each column from `left` on
    strength: float

    @property
    def right(self) -> int:
        return self.left + len(self.rows)

    def at(self, columns: np.ndarray) -> np.ndarray:
        """Rows at these columns; level beyond the ends."""
        return np.asarray(self.rows[np.clip(columns - self.left, 0, len(self.rows) - 1)])


def find_ridges(pieces: Components, letter: float) -> list[Ridge]:
    """One ridge for each line of a single column of text."""
    density = _density(pieces.mask, letter)
    ridges = _trace(density, pieces.mask.shape, letter)
    # How far, in letters, a line may stray from level: further where the lines are far apart.
    sway = float(np.clip(0.45 * (line_pitch(pieces.mask) or 0) / letter, 0.9, 1.7))
    return _link(_prune(ridges, pieces, density, letter, sway), letter, sway)


def _density(ink: np.ndarray, letter: float) -> np.ndarray:
    # The sides of upright strokes: header lines, underlining and blots add little.
    sides = cv2.morphologyEx(ink * np.uint8(255), cv2.MORPH_GRADIENT, np.ones((1, 3), np.uint8))
    small = shrink(sides, _LETTER / letter).astype(np.float32)
    scale = letter * len(small) / len(ink)
    return cv2.GaussianBlur(
        small, (0, 0), sigmaX=1.3 * scale, sigmaY=0.3 * scale, borderType=cv2.BORDER_CONSTANT
    )


def _trace(density: np.ndarray, shape: tuple[int, ...], letter: float) -> list[Ridge]:
    crest = (density >= grow(density, 0, 2)) & (density > 1)
    if not crest.any():
        return []
    crest &= density > 0.12 * np.quantile(density[crest], 0.75)
    chains = Components.of(crest.view(np.uint8))
    step_y, step_x = np.divide(shape, density.shape)
    ridges = []
    for index in np.flatnonzero(chains.width * step_x >= min(letter, shape[1] / 2)):
        left, top, right, bottom = chains.bounds(np.array([index]))
        own = chains.labels[top:bottom, left:right] == index + 1
        heights = density[top:bottom, left:right] * own
        rows = (top + heights.argmax(axis=0) + 0.5) * step_y
        columns = np.arange(int(left * step_x), int(right * step_x))
        path = np.interp(columns, (np.arange(left, right) + 0.5) * step_x, rows)
        ridges.append(Ridge(int(columns[0]), path, float(heights.max(axis=0).mean())))
    return ridges


def _prune(
    ridges: list[Ridge], pieces: Components, density: np.ndarray, letter: float, sway: float
) -> list[Ridge]:
    """Drop ridges made by the loops, capitals and vowel signs of a stronger line."""
    step_y, step_x = np.divide(pieces.mask.shape, density.shape)
    kept: list[Ridge] = []
    taken = np.zeros(len(pieces), bool)
    ridges = sorted(ridges, key=lambda r: -r.strength * len(r.rows) ** 0.5)[:_MOST_RIDGES]
    stations = np.arange(0, pieces.mask.shape[1], max(1, int(letter / 3)))
    paths = np.full((len(ridges) + 1, len(stations)), np.inf)  # the rows of the kept ridges
    for ridge in ridges:
        touched = pieces_on(ridge, pieces, 0.2 * letter)
        passed = np.flatnonzero((stations >= ridge.left) & (stations < ridge.right))
        if not touched.any() or not len(passed):
            continue
        own = touched & ~taken
        own_share = pieces.area[own].sum() / pieces.area[touched].sum()
        columns = stations[passed]
        rows = ridge.at(columns)
        others = paths[: len(kept) + 1, passed] - rows
        offsets = others[np.abs(others).argmin(axis=0), np.arange(len(passed))]
        flanked = np.abs(offsets) < 2.5 * letter
        if flanked.mean() > (0.6 if len(ridge.rows) > 4 * letter else 0.3):
            distance = np.median(np.abs(offsets[flanked])) / letter
            x = (columns[flanked] / step_x).astype(int)
            crest, valley, beyond = (
                density[((rows[flanked] + part * offsets[flanked]) / step_y).astype(int), x].mean()
                for part in (0, 0.45, 1)
            )
            distinct = valley < 0.6 * crest and crest > 0.6 * beyond
            letters = own & (pieces.height > 0.55 * letter)
            if (
                distance < (0.6 if distinct else 0.8)
                or (
                    distance < sway
                    and len(ridge.rows) < 5 * letter
                    and not (distinct and letters.any() and own_share > 0.5)
                )
                or (own_share < 0.35 and (valley > 0.65 * crest or crest < 0.5 * beyond))
                or (distance < 1.35 and crest < 0.45 * beyond and letters.sum() < 3)
                or (own_share < 0.9 and not letters.any() and crest < 0.6 * beyond)
            ):
                continue
        elif not own.any():
            continue
        paths[len(kept), passed] = rows
        kept.append(ridge)
        taken |= touched
    return kept


def pieces_on(ridge: Ridge, pieces: Components, reach: float) -> np.ndarray:
    """Flags on the pieces that come within `reach` of the ridge."""
    offsets = np.linspace(-reach, reach, 5)[:, None]
    rows = np.clip(ridge.rows + offsets, 0, len(pieces.mask) - 1).astype(int)
    labels = pieces.labels[rows, np.arange(ridge.left, ridge.right)]
    return np.asarray(np.bincount(labels.ravel(), minlength=len(pieces) + 1)[1:] > 0)


def _link(ridges: list[Ridge], letter: float, sway: float) -> list[Ridge]:
    """Join ridges that continue each other across a gap, the likeliest pairs first."""
    if not ridges:
        return []
    lefts, rights = np.array([(r.left, r.right) for r in ridges]).T
    end = int(4 * letter)
    starts = np.array([np.median(r.rows[:end]) for r in ridges])
    stops = np.array([np.median(r.rows[-end:]) for r in ridges])
    gaps = (lefts - rights[:, None]) / letter  # [from, to]
    drops = np.abs(starts - stops[:, None]) / letter
    fits = (gaps > -3) & (drops < sway + 0.02 * np.clip(gaps, 0, 10))
    fits &= gaps > -0.5 * np.minimum(rights - lefts, (rights - lefts)[:, None]) / letter
    fits &= (lefts > lefts[:, None]) & (rights > rights[:, None])
    following: dict[int, int] = {}
    followers: set[int] = set()
    for first, second in np.argwhere(fits)[np.argsort((drops + 0.15 * np.abs(gaps))[fits])]:
        if first not in following and second not in followers:
            following[first] = second
            followers.add(second)
    linked = []
    for index in sorted(set(range(len(ridges))) - followers):
        ridge = ridges[index]
        while index in following:
            index = following[index]
            ridge = _join(ridge, ridges[index])
        linked.append(ridge)
    return linked


def _join(first: Ridge, second: Ridge) -> Ridge:
    middle = (first.right + second.left) // 2
    head, tail = first.rows[: middle - first.left], second.rows[max(middle - second.left, 0) :]
    bridge = np.linspace(first.rows[-1], second.rows[0], max(second.left - first.right, 0))
    return Ridge(
        first.left, np.concatenate([head, bridge, tail]), max(first.strength, second.strength)
    )
