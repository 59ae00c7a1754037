"""Erase rules that slant: a copybook's guides, or a grid that the writing does not follow."""

import cv2
import numpy as np

from htr.layout.lines.direction import DIRECTIONS, find_direction
from htr.layout.paper.rules import erase_level, faintest_rule

_FAMILIES = 2  # of parallel rules, as a grid has
_APART = 6  # degrees; erasing in one direction follows the rules that are nearer to it than this
_SLANTS = DIRECTIONS[np.abs((DIRECTIONS + 45) % 90 - 45) > _APART]
_FLAGGED = 0.5  # of the shortest rule; the line finder loses a rule among the letters


def without_slanting_rules(
    darkness: np.ndarray, grain: np.ndarray, shortest: float, is_rule: np.ndarray
) -> np.ndarray:
    """Level and upright rules must be gone, so that what `is_rule` still flags gives the slant."""
    floor, slants = faintest_rule(grain), _SLANTS
    for _ in range(_FAMILIES):
        left = (is_rule & (darkness > floor)).view(np.uint8)
        if np.count_nonzero(left) < shortest:
            break
        degrees = find_direction(left, slants)
        if _fullest_line(left, degrees) < _FLAGGED * shortest:
            break
        darkness = _erased(darkness, floor, shortest, degrees)
        slants = slants[np.abs(slants - degrees) > _APART]
    return darkness


def _fullest_line(flags: np.ndarray, degrees: float) -> int:
    """The length that is flagged along one line of this direction."""
    columns, rows = cv2.findNonZero(flags).reshape(-1, 2).T
    offsets = rows * np.cos(np.radians(degrees)) - columns * np.sin(np.radians(degrees))
    return int(np.bincount((offsets - offsets.min()).astype(int)).max())


def _erased(darkness: np.ndarray, floor: np.ndarray, shortest: float, degrees: float) -> np.ndarray:
    if degrees > 45:
        return _erased(darkness.T, floor.T, shortest, 90 - degrees).T.copy()
    # Each column is moved by whole rows until the rules are level, so the writing is not blurred.
    height, width = darkness.shape
    drops = np.rint(np.tan(np.radians(degrees)) * np.arange(width)).astype(int)
    places = np.arange(height)[:, None] + drops.max() - drops, np.arange(width)
    level, level_floor = np.zeros((2, height + np.ptp(drops), width), np.uint8)
    level[places], level_floor[places] = darkness, floor
    return erase_level(level, level_floor, shortest, may_be_headers=False)[places]
