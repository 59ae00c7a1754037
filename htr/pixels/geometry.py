"""Measure a word or line of ink: its middle, the height of its letters, its slant and density.

Everything is weighed by the sides of upright strokes, so rules and underlines do not count.
"""

from dataclasses import dataclass

import cv2
import numpy as np

LONE_STROKE = 1.2  # a count of strokes below this is one stroke or dot
_MOST_EDGE_POINTS = 4000
_MOST_BEND = 0.028  # of a straight stroke's height; a bracket bends more
_SMALLEST_MARK_CORE = 16.0  # pixels; only its size tells a comma from an I, so it is not enlarged


@dataclass(frozen=True)
class Geometry:
    """All lengths are in pixels of the measured ink."""

    middle: np.ndarray  # [W]: the row of the letters' middle in each column
    core: float  # height of the band that holds the middle 60% of the strokes
    slant: float  # columns that a stroke leans right for each row that it rises
    pitch: float  # distance between neighbouring strokes, gaps between words left out
    strokes: float  # how many strokes cross the core band


def stroke_sides(ink: np.ndarray) -> np.ndarray:
    """[H, W]: how much each pixel differs from its right neighbour; a stroke adds 2 to its row."""
    sides = np.zeros_like(ink)
    if ink.shape[1] > 1:
        sides[:, :-1] = cv2.absdiff(ink[:, 1:], ink[:, :-1])
    return sides


def pen_width(ink: np.ndarray) -> float:
    """Twice the area over the outline."""
    outline = np.abs(np.diff(ink, axis=0)).sum() + np.abs(np.diff(ink, axis=1)).sum()
    return float(2.5 * ink.sum() / max(float(outline), 1e-6))


def drop_stray_bands(ink: np.ndarray) -> np.ndarray:
    """Blank out rows of ink that belong to the line above or below."""
    inked = np.concatenate([[False], ink.max(axis=1) > 0.3, [False]])
    bands = np.flatnonzero(inked[1:] != inked[:-1]).reshape(-1, 2)
    if len(bands) < 2:
        return ink
    crossings = stroke_sides(ink).sum(axis=1) / 2
    cut_off = (bands[:, 0] == 0) | (bands[:, 1] == len(ink))
    masses = np.array([crossings[top:bottom].sum() for top, bottom in bands])
    main = int(np.argmax(masses * np.where(cut_off, 0.6, 1.0)))
    main_top, main_bottom = bands[main]
    if crossings[main_top:main_bottom].max() < 3.5:  # the parts of i, ? or : are no strays
        return ink
    kept = ink.copy()
    for (top, bottom), mass, at_edge in zip(bands, masses, cut_off, strict=True):
        gap = max(top - main_bottom, main_top - bottom) / (main_bottom - main_top)
        if (
            gap > 1.0
            or (gap > 0.3 and mass > 0.3 * masses[main])
            or (gap > 0.2 and at_edge and mass > 0.15 * masses[main])
        ):
            kept[max(top - 1, 0) : bottom + 1] = 0
    return kept


def measure(ink: np.ndarray) -> Geometry:
    """`ink` must hold some writing and have a blank rim."""
    sides = stroke_sides(ink)
    rows, columns = np.divmod(np.flatnonzero(sides > 0.1 * sides.max()), sides.shape[1])
    skip = 1 + len(rows) // _MOST_EDGE_POINTS
    rows, columns = rows[::skip], columns[::skip]
    weights = sides[rows, columns] * skip
    smallest_core = max(2.2 * pen_width(ink), 2.0)  # keeps a full stop from filling the frame

    middle = _middle_line(rows, columns, weights, ink.shape[1], smallest_core)
    offsets = rows - middle[columns]
    top, upper, median, lower, bottom = _quantiles(offsets, weights, (0.01, 0.2, 0.5, 0.8, 0.99))
    band = max(lower - upper, 1.0)
    core = max(band, (bottom - top) / 4.0, smallest_core)
    strokes = 0.6 * float(weights.sum()) / 2 / band
    if strokes < LONE_STROKE:
        core = max(core, _SMALLEST_MARK_CORE)
    slant = _slant(ink, rows, columns) * strokes / (strokes + 1.5)  # a lone / is not a leaning l

    in_band = (offsets >= upper) & (offsets <= lower)
    upright = np.sort(columns[in_band] + slant * (offsets[in_band] - median))
    inked_width = float(np.minimum(np.diff(upright), 1.2 * core).sum()) + 0.5 * core
    centre = 0.5 * median + 0.25 * (upper + lower)
    return Geometry(
        (middle + centre).astype(np.float32), core, slant, inked_width / max(strokes, 0.5), strokes
    )


def stroke_lean(ink: np.ndarray, geometry: Geometry) -> float | None:
    """As `Geometry.slant`, if the ink is one straight stroke from top to bottom, and else None."""
    ink = ink[2:-2]  # without its rim
    if geometry.strokes >= LONE_STROKE or len(ink) < 3 or ink.max(axis=1).min() < 0.1:
        return None
    rows, middles = np.arange(len(ink)), ink @ np.arange(ink.shape[1]) / ink.sum(axis=1)
    line = np.polyfit(rows, middles, 1)
    is_straight = (middles - np.polyval(line, rows)).std() < _MOST_BEND * len(ink)
    return -float(line[0]) if is_straight else None


def _quantiles(values: np.ndarray, weights: np.ndarray, shares: tuple[float, ...]) -> list[float]:
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return [float(v) for v in np.interp(np.array(shares) * total[-1], total, values[order])]


def _middle_line(
    rows: np.ndarray, columns: np.ndarray, weights: np.ndarray, width: int, smallest_core: float
) -> np.ndarray:
    """A straight fit, then the bends that are longer than a word."""
    total = weights.sum()
    mean_row, mean_column = weights @ rows / total, weights @ columns / total
    across, down = columns - mean_column, rows - mean_row
    variance = weights @ (across * across) / total
    covariance = weights @ (across * down) / total
    slope = covariance / (variance + 1e-6)
    spread = max(float(np.sqrt(weights @ (down - slope * across) ** 2 / total)), smallest_core / 2)
    # In a short word one tall letter looks like a slope, so the fit is drawn towards level.
    slope = covariance / (variance + (5 * spread) ** 2)
    line = mean_row + slope * (np.arange(width) - mean_column)
    reach = 9 * spread
    if width < 3 * reach:
        return np.asarray(line)
    knots = np.linspace(0, width - 1, int(2 * width / reach) + 2)
    nearness = np.exp(-0.5 * ((knots[:, None] - np.arange(width)) / reach) ** 2)  # [knots, W]
    mass = nearness @ np.bincount(columns, weights, width)
    moment = nearness @ np.bincount(columns, weights * (rows - line[columns]), width)
    return np.asarray(
        line + np.interp(np.arange(width), knots, moment / (mass + 0.05 * mass.max()))
    )


def _slant(ink: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> float:
    """The commonest lean of the strokes' sides, found by mean shift."""
    smooth = cv2.GaussianBlur(ink, (3, 3), 0)
    across = cv2.Sobel(smooth, cv2.CV_32F, 1, 0)[rows, columns]
    down = cv2.Sobel(smooth, cv2.CV_32F, 0, 1)[rows, columns]
    angles = np.arctan(down / np.where(across == 0, 1e-6, across))
    strength = np.abs(across)
    angle = 0.15
    for _ in range(4):
        votes = strength * np.exp(-0.5 * ((angles - angle) / 0.35) ** 2)
        angle = float(votes @ angles / (votes.sum() + 1e-6))
    return float(np.clip(np.tan(angle), -0.7, 1.3))
