"""What surrounds the writing of a crop. A frame or a margin would be read as a 1 or a bracket."""

import cv2
import numpy as np

from htr.layout.rings import find_rings
from htr.pixels.components import Components, grow, runs

_LOWEST = 20  # pixels; in a lower image, any stem is straight
_LEAN = 0.07  # columns to a row
_OVERHANG = 0.04  # of the image's height, by which a wall passes the writing at each end
_APART = 0.12  # of the same, between the two
_RING = 0.6  # of the ink's height
_LEAST_CONTENT = 0.15  # of the ring's own ink


def find_surrounds(pieces: Components) -> np.ndarray | None:
    """The mask of a ring or frame around all of the writing, or of the walls beside it."""
    if len(pieces.mask) < _LOWEST:
        return None
    left, top, right, bottom = pieces.bounds(np.arange(len(pieces)))
    is_around = (pieces.width > 0.9 * (right - left)) & (pieces.height > 0.9 * (bottom - top))
    if is_around.any() and (rings := find_rings(pieces.mask, _RING * (bottom - top))).any():
        # A letter may be a loop too, and a word between two rules closes several.
        is_ring = pieces.total(rings) > 0.8 * pieces.area
        is_filled = pieces.area[~is_ring].sum() > _LEAST_CONTENT * pieces.area[is_ring].sum()
        return rings if is_filled and is_ring[is_around].all() else None
    return _walls(pieces.mask) if pieces.height.max() == len(pieces.mask) else None


def _walls(mask: np.ndarray) -> np.ndarray | None:
    """Straight lines from the top edge to the bottom one, such as a margin or a cell's side."""
    height, width = mask.shape
    walls = np.zeros_like(mask)
    for start, stop in runs(grow(mask, 1 + _LEAN * height / 2, 0).min(axis=0) > 0):
        window = slice(max(start - 1, 0), stop + 1)
        walls[:, window] = _straight_line(mask[:, window])
    if not walls.any():
        return None
    level = np.ones((1, max(width // 2, height)))
    rules = cv2.morphologyEx(grow(mask, 0, 1), cv2.MORPH_OPEN, level, borderValue=0)
    writing = mask & (1 - grow(walls | rules, 1))
    _, top, _, rows = cv2.boundingRect(writing)
    has_room = min(top, height - top - rows) > _OVERHANG * height if rows else width > height
    is_apart = not (grow(walls, 1 + _APART * height, 0) & writing).any()  # or it is a tall t
    # A gap in a rule that crosses the wall would leave a dash.
    return walls & (1 - cv2.erode(rules, np.ones((3, 1)))) if has_room and is_apart else None


def _straight_line(strip: np.ndarray) -> np.ndarray:
    """The strip's ink if it is a straight line, where nothing crosses it too. Else nothing."""
    widths, rows = strip.sum(axis=1), np.arange(len(strip))
    usual = float(np.median(widths))
    plain = (np.abs(widths - usual) <= 1) & (widths > 0)
    if not widths.all() or plain.mean() < 0.8:
        return np.zeros_like(strip)
    columns = np.arange(strip.shape[1])
    middles = (strip @ columns)[plain] / widths[plain]
    line = np.polyval(np.polyfit(rows[plain], middles, 1), rows)
    is_straight = np.abs(middles - line[plain]).max() < 1
    return np.asarray(strip & (np.abs(columns - line[:, None]) <= usual / 2 + 1) & is_straight)
