"""Trace straight strokes, and the frames that they form where they meet."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from htr.pixels.components import Components, grow
from htr.pixels.view import transform

RUN = 13  # a wall runs straight for at least this many pixels
_LONG_RUN = 3 * RUN


@dataclass(frozen=True, eq=False)
class Grid:
    corners: np.ndarray  # [rows + 1, columns + 1, 2]
    # [2 * rows + 1, 2 * columns + 1]: at [2r + 1, 2c], whether cell r, c has a wall on its left.
    walls: np.ndarray
    strikes: tuple[np.ndarray, ...] = ()  # [N, 2] each: a stroke that crosses out a row


@dataclass(frozen=True, eq=False)
class Wall:
    """For an upright wall, `along` counts rows and `across` columns."""

    along: np.ndarray
    across: np.ndarray
    thickness: float  # 0 for the open side of a table

    @property
    def path(self) -> np.ndarray:
        return np.column_stack([self.along, self.across])

    def at(self, along: np.ndarray) -> np.ndarray:
        return np.asarray(np.interp(along, self.along, self.across))

    def covers(self, start: float, stop: float) -> bool:
        return bool(min(stop, self.along[-1]) - max(start, self.along[0]) > 0.6 * (stop - start))


@dataclass(frozen=True, eq=False)
class Frame:
    """Level and upright walls that meet, in the picture that is searched."""

    level: list[Wall]
    upright: list[Wall]
    strikes: tuple[Wall, ...] = ()  # level strokes that run through the writing, and are no walls

    @cached_property
    def corners(self) -> np.ndarray:
        x = np.tile([wall.across.mean() for wall in self.upright], (len(self.level), 1))
        for _ in range(2):
            y = np.array([wall.at(row) for wall, row in zip(self.level, x, strict=True)])
            x = np.array([wall.at(file) for wall, file in zip(self.upright, y.T, strict=True)]).T
        return np.stack([x, y], axis=-1)

    @property
    def widths(self) -> np.ndarray:
        return np.diff(self.corners[0, :, 0])

    @property
    def heights(self) -> np.ndarray:
        return np.diff(self.corners[:, 0, 1])

    def grid(self, to_input: np.ndarray) -> Grid:
        rows, columns, _ = self.corners.shape
        walls = np.ones((2 * rows - 1, 2 * columns - 1), bool)
        for family, stops, flags in (
            (self.level, self.corners[..., 0], walls),
            (self.upright, self.corners[..., 1].T, walls.T),
        ):
            for number, (wall, ends) in enumerate(zip(family, stops, strict=True)):
                flags[2 * number, 1::2] = list(map(wall.covers, ends[:-1], ends[1:]))
        points = transform(to_input, self.corners.reshape(-1, 2) + 0.5)
        strikes = tuple(transform(to_input, strike.path + 0.5) for strike in self.strikes)
        return Grid(points.reshape(self.corners.shape), walls, strikes)

    def drawn(self, shape: tuple[int, ...], upright_only: bool = False) -> np.ndarray:
        mask = np.zeros(shape, np.uint8)
        for wall in self.upright + ([] if upright_only else [*self.level, *self.strikes]):
            if not wall.thickness:
                continue
            path = wall.path[:, ::-1] if wall in self.upright else wall.path
            thickness = round(wall.thickness) + 2
            cv2.polylines(mask, [np.rint(path).astype(np.int32)], False, 1, thickness)
        return mask


def straight_strokes(ink: np.ndarray) -> Components:
    """The level strokes. A line drawn by hand may waver, and stop just short of another."""
    return Components.of(_level_runs(ink, RUN) | grow(_level_runs(ink, _LONG_RUN), 4, 0))


def unbroken_strokes(ink: np.ndarray, marks: np.ndarray) -> Components:
    """The same. Unlike in `marks`, a pale one has a gap in `ink` beside each dark stroke on it."""
    closed = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((1, RUN)))
    return straight_strokes(ink | (closed & marks & _level_runs(marks, _LONG_RUN)))


def _level_runs(ink: np.ndarray, length: int) -> np.ndarray:
    return cv2.morphologyEx(grow(ink, 0, 1), cv2.MORPH_OPEN, np.ones((1, length)), borderValue=0)


def find_frames(ink: np.ndarray, level: Components, upright: Components) -> list[Frame]:
    """A wall meets at least two others. The strokes of letters seldom do, and are short."""
    rows, columns = np.nonzero(level.mask & cv2.transpose(upright.mask))
    keys = level.labels[rows, columns].astype(np.int64) << 32 | upright.labels[columns, rows]
    pairs = _firm(np.column_stack(np.divmod(np.unique(keys), 1 << 32)) - 1)  # [meetings, 2]
    frames = []
    while len(pairs):
        group, size = pairs[:, 0] == pairs[0, 0], 0
        while size < (size := group.sum()):
            group = np.any([np.isin(side, side[group]) for side in pairs.T], axis=0)
        across, down = map(np.unique, pairs[group].T)
        long = np.isin(pairs[:, 0], _long_ones(level, across, np.ptp(upright.centre_y[down])))
        long &= np.isin(pairs[:, 1], _long_ones(upright, down, np.ptp(level.centre_y[across])))
        # A B that stands on a wall meets only that one and its own strokes.
        across, down = map(np.unique, _firm(pairs[long]).T)
        frame = Frame(walls_of(level, across, ink), walls_of(upright, down, ink.T))
        if min(len(frame.level), len(frame.upright)) >= 2:
            frames.append(frame)
        pairs = pairs[~group]
    return frames


def _firm(pairs: np.ndarray) -> np.ndarray:
    """The meetings of the strokes that have at least two with each other."""
    while len(pairs):
        firm = np.all([np.bincount(side)[side] >= 2 for side in pairs.T], axis=0)
        if firm.all():
            break
        pairs = pairs[firm]
    return pairs


def _long_ones(strokes: Components, chosen: np.ndarray, span: float) -> np.ndarray:
    """`span` is from the first to the last of the strokes that these meet."""
    lengths = strokes.width[chosen]
    # The longest of several may be a margin or a fold, which runs on far beyond the table.
    full = np.clip(span, *np.sort(lengths)[-2:]) if len(lengths) > 3 else lengths.max()
    return np.asarray(chosen[lengths >= 0.5 * full])


def walls_of(strokes: Components, chosen: np.ndarray, ink: np.ndarray) -> list[Wall]:
    walls = []
    for index in chosen:
        left, top, right, bottom = strokes.bounds(np.array([index]))
        window = np.s_[top:bottom, left:right]
        own = (strokes.labels[window] == index + 1) & (ink[window] > 0)
        counts = own.sum(axis=0)
        thickness = float(np.median(counts))
        # Where a letter or another wall touches it, its middle cannot be told.
        bare = np.flatnonzero((counts > 0) & (counts <= thickness + 1))
        if len(bare) and thickness < 0.25 * (right - left):
            middles = np.arange(top, bottom) @ own[:, bare] / counts[bare]
            along = np.arange(left, right)
            walls.append(Wall(along, np.interp(along, bare + left, middles), thickness))
    return sorted(walls, key=lambda wall: wall.across.mean())
