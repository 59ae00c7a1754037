"""A photo of several sheets, such as sticky notes or cards, each of which is a page by itself."""

from collections import Counter
from dataclasses import replace

import cv2
import numpy as np

from htr.layout.region import Layout, Region
from htr.pixels.view import View, transform

_BEYOND_THE_EDGE = 0.01  # of the photo's side; a sheet's corners are found on a small copy


def without_sheets(grey: np.ndarray, sheets: list[np.ndarray]) -> np.ndarray:
    """The photo with each painted over in the grey of its surroundings."""
    rest, reach = grey.copy(), _BEYOND_THE_EDGE * max(grey.shape)
    for sheet in sheets:
        spokes = sheet - sheet.mean(axis=0)
        wider = sheet + 2**0.5 * reach * spokes / np.linalg.norm(spokes, axis=1, keepdims=True)
        rim = np.linspace(wider, np.roll(wider, 1, axis=0), 20).reshape(-1, 2).astype(int)
        columns, rows = rim.clip(0, np.subtract(grey.shape[::-1], 1)).T
        cv2.fillConvexPoly(rest, wider.astype(np.int32), int(np.median(grey[rows, columns])))
    return rest


def joined(grey: np.ndarray, sheets: list[np.ndarray], layouts: list[Layout]) -> Layout:
    """One layout of those of the sheets, row by row."""
    written = [n for n, layout in enumerate(layouts) if layout.regions or layout.unread]
    turns = Counter(layout.rotation for layout in layouts for _ in layout.regions)
    rotation = turns.most_common(1)[0][0] if turns else 0
    to_upright = np.linalg.inv(View.whole(grey).turned(rotation).to_input)
    order = _in_rows({n: transform(to_upright, sheets[n]) for n in written})
    whole = Layout("page", [], rotation, layouts[order[0]].steps if order else {})
    for number in order:
        whole = _followed_by(whole, layouts[number])
    return whole


def _in_rows(sheets: dict[int, np.ndarray]) -> list[int]:
    """A row is the highest sheet that is left, with all whose middles lie beside it."""
    left = sorted(sheets, key=lambda n: sheets[n][:, 1].mean())
    order: list[int] = []
    while left:
        bottom = sheets[left[0]][:, 1].max()
        row = [n for n in left if sheets[n][:, 1].mean() < bottom]
        order += sorted(row, key=lambda n: sheets[n][:, 0].mean())
        left = left[len(row) :]
    return order


def _followed_by(first: Layout, second: Layout) -> Layout:
    blocks = 1 + max([region.block for region in first.regions] + list(first.tables), default=-1)
    rows = 1 + max((region.row for region in first.regions), default=-1)

    def moved(region: Region) -> Region:
        return region.marked(block=blocks + region.block, row=rows + region.row)

    return replace(
        first,
        regions=[*first.regions, *map(moved, second.regions)],
        tables=first.tables | {blocks + block: cells for block, cells in second.tables.items()},
        unread=first.unread + second.unread,
    )
