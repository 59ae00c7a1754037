"""Erase ruled lines, grids and margins, and keep the strokes that cross them."""

from collections.abc import Iterator

import cv2
import numpy as np

from htr.layout.paper.rule_band import RuleBand
from htr.pixels.components import Components, grow

_RUN = 15  # a rule stays in one row of pixels for at least this many columns
_RULED = 3  # rules make ruled paper
_MOSTLY, _ALL_ALONG = 0.5, 0.9  # shares of a line's length


def erase_rules(
    darkness: np.ndarray,
    grain: np.ndarray,
    shortest: float,
    may_be_headers: bool = True,
    middles: np.ndarray | None = None,
) -> np.ndarray:
    """`darkness` of a level page without its thin lines longer than `shortest`.

    `middles` flags the middle bands of the writing. A line that keeps to one crosses words out.
    """
    floor = faintest_rule(grain)
    upright = erase_level(cv2.transpose(darkness), cv2.transpose(floor), shortest, False)
    return erase_level(cv2.transpose(upright), floor, shortest, may_be_headers, middles)


def faintest_rule(grain: np.ndarray) -> np.ndarray:
    return cv2.add(cv2.multiply(grain, 0.35), 5)


def erase_level(
    darkness: np.ndarray,
    floor: np.ndarray,
    shortest: float,
    may_be_headers: bool,
    middles: np.ndarray | None = None,
) -> np.ndarray:
    smooth = cv2.blur(darkness, (5, 1))
    long = cv2.morphologyEx(grow(smooth, 0, 1), cv2.MORPH_OPEN, np.ones((1, _RUN), np.uint8))
    # Only the crest of each line: letters that sit on a rule then stay apart from it.
    along = cv2.blur(np.minimum(long, smooth), (2 * _RUN + 1, 1))
    crest = (along >= grow(along, 0, 2)) & (along > floor) & (long > floor)
    curves = _curves(crest.view(np.uint8), shortest)
    bands = [band for curve in curves if (band := RuleBand.along(darkness, *curve, shortest))]
    rules = [band for band in bands if band.is_surely_a_rule()]
    strikes = _strikes(rules, middles, darkness.shape[1])
    rules = [band for band in rules if not any(map(band.is_part_of, strikes))]
    if len(rules) >= _RULED:  # then a line as long as the rules is one, unless it is all letters
        length = np.median([rule.present.sum() for rule in rules])
        others = [b for b in bands if b not in rules and b.present.sum() > 0.9 * length]
        spaced = [b for b in others if b.share_in(middles) <= _ALL_ALONG or b in strikes]
        rules += filter(None, (band.where_barest() for band in spaced))
    # Devanagari hangs from its header line, or from a rule. Latin letters stand on theirs.
    standing, hanging = sum((rule.strokes_beside().sum(axis=1) for rule in rules), np.zeros(2))
    keep_headers = may_be_headers and bool(hanging > 1.4 * standing)
    result = darkness.copy()
    for rule in rules:
        rule.erase_from(result, keep_headers)
    return result


def _strikes(lines: list[RuleBand], middles: np.ndarray | None, width: int) -> list[RuleBand]:
    """Writing may wander over a rule, so a line as long as the rules or page must keep to it."""
    lengths = [line.present.sum() for line in lines if line.share_in(middles) <= _MOSTLY]
    full = _MOSTLY * np.median(lengths) if len(lengths) >= _RULED else _ALL_ALONG * width
    return [
        line
        for line in lines
        if line.share_in(middles) > (_MOSTLY if line.present.sum() < full else _ALL_ALONG)
    ]


def _curves(crest: np.ndarray, shortest: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Smooth curves through the long chains of crest pixels, extended across the page."""
    joined = cv2.morphologyEx(grow(crest, 0, 1), cv2.MORPH_CLOSE, np.ones((1, 9), np.uint8))
    chains = Components.of(joined)
    long = np.flatnonzero(chains.width > 0.5 * shortest)
    for index in long[np.argsort(-chains.width[long])][:400]:
        left, top, right, bottom = chains.bounds(np.array([index]))
        window = np.s_[top:bottom, left:right]
        rows, columns = np.nonzero((chains.labels[window] == index + 1) & (crest[window] > 0))
        for _ in range(3):  # writing may chain one rule to the next
            on_line = _straightest(columns, rows)
            if on_line.sum() < 0.3 * shortest or on_line.sum() < 0.6 * np.ptp(columns[on_line]):
                break
            path, on_line = _fit(columns + left, rows + top, on_line, crest.shape[1], shortest)
            on_page = np.flatnonzero((path >= 0) & (path <= len(crest) - 1))
            yield on_page, path[on_page]
            columns, rows = columns[~on_line], rows[~on_line]
            if len(columns) < 0.5 * shortest:
                break


def _straightest(columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Flags on the points of the fullest straight line, since letters join a rule's chain too."""
    rise = min(np.ptp(rows), 40)
    slopes = np.arange(-rise, rise + 1) / (np.ptp(columns) + 1)
    heights = np.rint(rows + rise - slopes[:, None] * (columns - columns.min())).astype(int)
    cells = heights.max() + 1
    votes = np.bincount((heights + cells * np.arange(len(slopes))[:, None]).ravel())
    slope, height = divmod(int(np.convolve(votes, (1, 2, 1))[1:-1].argmax()), cells)
    return np.asarray(np.abs(heights[slope] - height) <= 1)


def _fit(
    columns: np.ndarray, rows: np.ndarray, near: np.ndarray, width: int, shortest: float
) -> tuple[np.ndarray, np.ndarray]:
    """Grow a curve from the points flagged `near`: its row in every column, and its points."""
    across = np.arange(width)
    for most in (1, 2, 2, 4, 4):
        left, span = columns[near].min(), np.ptp(columns[near]) + 1
        degree = min(most, 1 if span < shortest else 2 if span < 2 * shortest else 4)
        curve = np.polyfit((columns[near] - left) / span, rows[near], degree)
        at = (across - left) / span
        end = np.clip(at, 0, 1)
        slope = np.polyval(np.polyder(curve), np.clip(at, 0.1, 0.9))
        path = np.polyval(curve, end) + slope * (at - end)
        grown = np.abs(path[columns] - rows) <= 1.6
        if grown.sum() < near.sum() or (most > 1 and grown.sum() == near.sum()):
            break
        near = grown
    return path, near
