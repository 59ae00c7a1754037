"""Find the separate characters in an image: one, a row, or a chart of them."""

import numpy as np

from htr.layout.crops.sketch import LARGEST_CROP
from htr.layout.paper.sheet import find_sheet, flat_view
from htr.layout.region import Region
from htr.pixels.components import Components, grow, weighted_median
from htr.pixels.ink import to_ink
from htr.pixels.view import Placement, View

_LONGEST_SIDE = 1000
_MOST_PIECES = 1000
_LARGEST_TILE = 40  # a square image this small is one character, however broken its strokes


def find_characters(grey: np.ndarray) -> list[Region]:
    """In reading order. A dot, a sign or a detached stem stays with its character."""
    sheet = find_sheet(grey) if min(grey.shape) > LARGEST_CROP else None
    view = View.whole(grey) if sheet is None else flat_view(sheet)
    view = view.scaled(min(1, _LONGEST_SIDE / max(view.width, view.height)))
    pixels, _ = view.render(grey)
    ink = to_ink(pixels)
    pieces = Components.of((ink > 0.35).view(np.uint8))
    if not len(pieces) or np.count_nonzero(pieces.area < 4) > max(40, ink.size / 400):
        return []
    placement = view.placement(grey)
    groups = _group(pieces)
    is_tile = max(grey.shape) <= _LARGEST_TILE and grey.shape[1] < 1.2 * grey.shape[0]
    if is_tile or (len(groups) == 1 and len(groups[0]) == len(pieces)):
        return [Region(pixels, pieces.mask, placement)]
    return [
        _cut(ink, pieces, group, placement, row)
        for row, members in enumerate(_rows(pieces, groups))
        for group in members
    ]


def _group(pieces: Components) -> list[np.ndarray]:
    sides = np.maximum(pieces.width, pieces.height)
    size = weighted_median(pieces.height, pieces.area * pieces.height.astype(float))
    speck = 0.3 * weighted_median(pieces.pen, pieces.area) ** 2
    visible = np.flatnonzero(pieces.area >= min(speck, pieces.area.max()))
    visible = visible[np.argsort(-pieces.area[visible])][:_MOST_PIECES]
    left, top, right, bottom = pieces.bounds(visible)
    if max(right - left, bottom - top) <= 32 and right - left < 1.2 * (bottom - top):
        return [visible]  # too few pixels for two characters
    groups = [np.array([index]) for index in visible]
    boxes = np.array([pieces.bounds(group) for group in groups], float)
    index = len(groups) - 1
    while index >= 0 and len(groups) > 1:  # the smallest parts look for a home first
        costs = _join_costs(boxes[index], boxes, size)
        costs[index] = np.inf
        home = int(np.argmin(costs))
        if np.isfinite(costs[home]):
            groups[home] = np.concatenate([groups[home], groups[index]])
            boxes[home] = pieces.bounds(groups[home])
            del groups[index]
            boxes = np.delete(boxes, index, axis=0)
        index -= 1
    return [group for group in groups if sides[group].max() > 0.3 * size] or groups


def _join_costs(box: np.ndarray, boxes: np.ndarray, size: float) -> np.ndarray:
    """How far `box` is from each box with which it could be one character; else infinity."""
    extent, extents = box[2:] - box[:2], boxes[:, 2:] - boxes[:, :2]
    gap = np.maximum(boxes[:, :2] - box[2:], box[:2] - boxes[:, 2:])  # negative: overlap
    union = np.maximum(boxes[:, 2:], box[2:]) - np.minimum(boxes[:, :2], box[:2])
    across, down = gap.T
    narrower, lower = np.minimum(extents, extent).T
    stacked = (across < -0.4 * narrower) & (
        (down < 0) | ((down < 0.45 * size) & (lower < 0.55 * size)) | (down < 0.08 * size)
    )
    dot = (extent.max() < 0.3 * size) & (gap.max(axis=1) < 0.4 * size)
    beside = (down < 0) & (union[:, 0] < 1.35 * union[:, 1])
    stem = (narrower < 0.3 * size) & (across < 0.22 * size)
    # A wide letter, such as आ or स, in two strokes that all but touch.
    touching = (down < 0) & (across < 0.06 * size) & (union[:, 0] < 2.1 * union[:, 1])
    joins = (stacked & (union[:, 1] < 2.3 * size)) | dot | (beside & stem) | touching
    return np.where(joins, np.maximum(gap, 0).sum(axis=1) + 0.01 * across, np.inf)


def _rows(pieces: Components, groups: list[np.ndarray]) -> list[list[np.ndarray]]:
    """From the left, each character continues the row whose last one is most level with it."""
    rows: list[list[np.ndarray]] = []
    for group in sorted(groups, key=lambda group: pieces.left[group].min()):
        _, top, _, bottom = pieces.bounds(group)
        lasts = [pieces.bounds(row[-1]) for row in rows]
        shared = [
            (min(bottom, end) - max(top, start)) / min(bottom - top, end - start)
            for _, start, _, end in lasts
        ]
        if shared and max(shared) > 0.35:
            rows[int(np.argmax(shared))].append(group)
        else:
            rows.append([group])
    return sorted(rows, key=lambda row: pieces.centre_y[np.concatenate(row)].mean())


def _cut(
    ink: np.ndarray, pieces: Components, group: np.ndarray, placement: Placement, row: int
) -> Region:
    left, top, right, bottom = pieces.bounds(group)
    margin = 3 + (bottom - top) // 8
    window = np.s_[top:bottom, left:right]
    own = np.pad(np.isin(pieces.labels[window], group + 1).view(np.uint8), margin)
    image = 255 - 255 * np.pad(ink[window], margin) * grow(own, 1)
    return Region(image.astype(np.uint8), own, placement.moved(left - margin, top - margin), row)
