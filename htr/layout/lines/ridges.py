"""Trace the middle of each line of writing, as a ridge in the line finder's map."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.layout.lines.direction import line_pitch
from htr.layout.lines.network import Maps
from htr.pixels.components import Components, grow

_MOST_RIDGES = 3000
_FAINT, _CLEAR = 0.2, 0.5  # probabilities: all along a ridge, and somewhere on it
_FIRM = 0.7  # the mean along a line; a row of signs or ascenders gives a fainter ridge
_SAME_LINE = 1.1  # core heights between two ridges
_WIDEST_MARK, _TALLEST_SIGN = 3.5, 2.6  # core heights
_SWAY = 1.6  # core heights by which a line may rise or fall across a gap


@dataclass(frozen=True, eq=False)
class Ridge:
    """Its lengths are in pixels of the maps."""

    left: int
    rows: np.ndarray  # the middle's row in each column from `left` on
    core: float

    @property
    def right(self) -> int:
        return self.left + len(self.rows)

    @property
    def is_short(self) -> bool:
        """Whether it could be that of one mark or sign."""
        return len(self.rows) < _WIDEST_MARK * self.core

    def at(self, columns: np.ndarray) -> np.ndarray:
        """Rows at these columns; level beyond the ends."""
        return np.asarray(self.rows[np.clip(columns - self.left, 0, len(self.rows) - 1)])

    def between(self, left: int, right: int) -> "Ridge":
        return replace(self, left=left, rows=self.at(np.arange(left, right)))


def find_ridges(maps: Maps) -> list[Ridge]:
    """A wide gap breaks a line into several."""
    level = cv2.GaussianBlur(maps.level, (5, 3), 0)
    crest = (level >= grow(level, 0, 1)) & (level > _FAINT)
    chains = Components.of(grow(crest.view(np.uint8), 0, 1) & (level > _FAINT))
    ridges: list[Ridge] = []
    pitch = line_pitch((level > _CLEAR).view(np.uint8)) or np.inf
    for index in np.argsort(-chains.width)[:_MOST_RIDGES]:
        left, top, right, bottom = chains.bounds(np.array([index]))
        window = np.s_[top:bottom, left:right]
        heights = level[window] * (chains.labels[window] == index + 1)
        for _ in range(3):  # a chain may run over from one line to the next
            if heights.max() < _CLEAR:
                break
            start, rows = _path(heights)
            columns = start + np.arange(len(rows))
            core = float(np.median(maps.size[window][rows, columns]))
            ridge = Ridge(left + start, _smoothed(top + rows, core), core)
            is_firm = bool(heights[rows, columns].mean() > _FIRM)
            if not any(_repeats(ridge, other, pitch, is_firm) for other in ridges):
                ridges.append(ridge)
            heights[:, columns] *= np.abs(np.arange(len(heights))[:, None] - rows) > max(
                0.6 * core, 2
            )
    return ridges


def _path(heights: np.ndarray) -> tuple[int, np.ndarray]:
    """The first column, and the rows, of the highest way along a chain."""
    totals = heights.T.copy()
    if (
        np.count_nonzero(np.diff(totals > 0, axis=1, prepend=False, append=False), axis=1) == 2
    ).all():
        return 0, heights.argmax(axis=0)  # it has no branch
    for column in range(1, len(totals)):
        totals[column] += grow(totals[column - 1 : column], 1, 0)[0] * (totals[column] > 0)
    column, row = divmod(int(totals.argmax()), totals.shape[1])
    rows = [row]
    while (
        column
        and (near := totals[column - 1, (first := max(rows[-1] - 1, 0)) : rows[-1] + 2]).any()
    ):
        rows.append(first + int(near.argmax()))
        column -= 1
    return column, np.array(rows[::-1])


def _smoothed(rows: np.ndarray, core: float) -> np.ndarray:
    line = rows.astype(np.float32)[None]
    return np.asarray(cv2.blur(line, (int(2 * core) | 1, 1), borderType=cv2.BORDER_REPLICATE)[0])


def _repeats(ridge: Ridge, longer: Ridge, pitch: float, is_firm: bool) -> bool:
    """Whether it runs along a longer ridge, or is only a quote or the signs of that line."""
    is_mark = len(ridge.rows) < _WIDEST_MARK * longer.core
    reach = round(is_mark * _WIDEST_MARK * longer.core)
    left, right = max(ridge.left, longer.left - reach), min(ridge.right, longer.right + reach)
    if right - left < (1 if is_mark else 0.6 * len(ridge.rows)):
        return False
    columns = np.arange(left, right)
    signs = np.clip(0.62 * pitch / longer.core, _SWAY, _TALLEST_SIGN)
    distance = np.abs(ridge.at(columns) - longer.at(columns)).mean() / longer.core
    return bool(distance < (_SAME_LINE if is_firm and not is_mark else signs))


def linked(ridges: list[Ridge]) -> list[list[int]]:
    """The ridges of one column, as lines from the top down. The likeliest pairs join first."""
    lefts, rights, cores = np.array([(r.left, r.right, r.core) for r in ridges]).T
    core = np.maximum(cores, cores[:, None])
    gaps = (lefts - rights[:, None]) / core  # [from, to]
    # A quote or a bracket can draw a ridge's very end aside, so a longer stretch is tried too.
    drops = np.minimum(_drops(ridges, 4), _drops(ridges, 24)) / core
    fits = (gaps > -7) & (drops < np.where(gaps > 0, _SWAY + 0.03 * gaps.clip(0, 15), _SAME_LINE))
    fits &= (lefts > lefts[:, None]) & (rights > rights[:, None])
    following: dict[int, int] = {}
    followers: set[int] = set()
    for first, second in np.argwhere(fits)[
        np.argsort((drops + 0.15 * np.abs(gaps))[fits])
    ].tolist():
        if first not in following and second not in followers:
            following[first] = second
            followers.add(second)
    lines = [[index] for index in range(len(ridges)) if index not in followers]
    for line in lines:
        while line[-1] in following:
            line.append(following[line[-1]])
    paths = [_joined([ridges[index] for index in line]) for line in lines]
    order = np.argsort(_heights(paths)).tolist()
    for inner in sorted(order, key=lambda place: len(paths[place].rows)):
        hosts = [place for place in order if _lies_within(paths[inner], paths[place])]
        if hosts:  # letters in a gap of the band, whose ridge the pairing has passed over
            lines[hosts[0]] += lines[inner]
            order.remove(inner)
    return [lines[place] for place in order]


def _lies_within(inner: Ridge, outer: Ridge) -> bool:
    if not (outer.left < inner.left and inner.right < outer.right):
        return False
    drops = np.abs(inner.rows - outer.at(np.arange(inner.left, inner.right)))
    return bool(drops.mean() < outer.core / 2)


def _drops(ridges: list[Ridge], cores: float) -> np.ndarray:
    """[from, to]: the rows between the end of one and the start of another, over that length."""
    starts = np.array([np.median(r.rows[: int(cores * r.core) + 1]) for r in ridges])
    stops = np.array([np.median(r.rows[-int(cores * r.core) - 1 :]) for r in ridges])
    return np.asarray(np.abs(starts - stops[:, None]))


def _joined(ridges: list[Ridge]) -> Ridge:
    columns = np.concatenate([np.arange(ridge.left, ridge.right) for ridge in ridges])
    rows, order = np.concatenate([ridge.rows for ridge in ridges]), np.argsort(columns)
    path = np.interp(np.arange(columns.min(), columns.max() + 1), columns[order], rows[order])
    return replace(ridges[0], rows=path)


def _heights(lines: list[Ridge]) -> list[float]:
    """A short line is placed by the long one nearest to it, since both may slope."""
    longest = max(len(line.rows) for line in lines)
    guides = [line for line in lines if len(line.rows) > 0.6 * longest]

    def height(line: Ridge) -> float:
        columns = np.linspace(line.left, line.right - 1, 9).astype(int)
        offsets = [float(np.mean(line.at(columns) - guide.at(columns))) for guide in guides]
        nearest = int(np.argmin(np.abs(offsets)))
        return float(guides[nearest].rows.mean()) + offsets[nearest]

    return [height(line) for line in lines]
