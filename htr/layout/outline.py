"""The baseline of a row of regions, and a polygon around it, in the input image."""

from collections.abc import Sequence

import numpy as np

from htr.layout.region import Region
from htr.pixels.view import transform

Points = tuple[tuple[int, int], ...]

_MOST_POINTS = 1500  # of ink; more would not move the result


def outline(regions: Sequence[Region]) -> tuple[Points, Points]:
    """The baseline, from the start of the writing to its end, and the polygon, clockwise."""
    placement = regions[0].placement
    parts = [np.column_stack(regions[0].ink_points)]
    for region in regions[1:]:
        to_first = np.linalg.solve(placement.to_input, region.placement.to_input)
        parts.append(np.rint(transform(to_first, np.column_stack(region.ink_points))).astype(int))
    columns, rows = np.concatenate(parts).T.astype(int, order="C")
    height = max(4 * float(rows.std()), 4)
    step = 1 + len(rows) // _MOST_POINTS
    baseline = _baseline(columns[::step], rows[::step], columns.min(), columns.max() + 1, height)
    both = np.concatenate([baseline, _polygon(columns, rows, height)])
    placed = np.rint(transform(placement.to_input, both)).clip(0, placement.input_shape[::-1])
    points = tuple((x, y) for x, y in placed.astype(int).tolist())
    return points[: len(baseline)], points[len(baseline) :]


def _baseline(
    columns: np.ndarray, rows: np.ndarray, left: int, right: int, height: float
) -> np.ndarray:
    """A smooth curve through the middle of the ink, moved down to where the ink thins out."""
    degree = int(np.searchsorted((3, 8, 14), (right - left) / height))
    curve, offsets = np.zeros(1), rows.astype(float)
    if degree:
        powers = np.vander((columns - left) / (right - left), degree + 1)
        weights = np.ones(len(rows))
        for _ in range(2):  # the second time, ascenders and descenders count for less
            weighed = powers.T * weights
            curve = np.linalg.solve(weighed @ powers + 1e-6 * np.eye(degree + 1), weighed @ rows)
            offsets = rows - powers @ curve
            weights = 1 / (1 + (offsets / (offsets.std() + 0.5)) ** 2)
    counts = np.bincount(np.rint(offsets - offsets.min()).astype(int))
    # Judged below the middle only, where Devanagari's header line does not count.
    middle = int(np.searchsorted(counts.cumsum(), len(rows) / 2))
    lower = counts[middle:]
    usual = lower @ lower / lower.sum()
    foot = offsets.min() + middle + np.flatnonzero(lower >= 0.6 * usual)[-1] + 1
    along = np.linspace(0, 1, max(2, 3 * degree - 1))
    return np.column_stack([left + along * (right - left), np.polyval(curve, along) + foot])


def _polygon(columns: np.ndarray, rows: np.ndarray, height: float) -> np.ndarray:
    """Over the top of each slice of the ink, and back under it."""
    left, width = columns.min(), np.ptp(columns) + 1
    count = max(1, min(round(width / height), 40))
    slices = (columns - left) * count // width
    tops, bottoms = np.full(count, rows.max() + 1), np.full(count, rows.min() - 1)
    np.minimum.at(tops, slices, rows)
    np.maximum.at(bottoms, slices, rows + 1)
    edges = np.flatnonzero(np.convolve(tops < bottoms, (1, 1)))  # of the inked slices
    beside = np.clip([edges - 1, edges], 0, count - 1)  # a corner clears the slices on both sides
    x = left + edges * width / count
    above = np.column_stack([x, tops[beside].min(axis=0)])
    below = np.column_stack([x, bottoms[beside].max(axis=0)])
    return np.concatenate([above, below[::-1]])
