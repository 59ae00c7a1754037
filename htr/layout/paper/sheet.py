"""Find the sheets of paper in a photo, and the view that undoes the perspective of each."""

from collections.abc import Iterator

import cv2
import numpy as np

from htr.pixels.components import grow, outlines, without_holes
from htr.pixels.view import View, corners, shrink, transform

_SEARCH_SIDE = 320
_SMALLEST_SHEET, _LARGE_SHEET, _FILLING_SHEET = 0.01, 0.08, 0.6  # shares of the photo
_NARROWEST = 14  # pixels of the small copy, in which a line of print is a grey band
_MOST_SHEETS = 30  # more are a pattern, such as tiles
_EDGE_STEP = 0.09  # the least log ratio of paper to desk
_TRIM = 0.012  # keeps the sheet's own edge out of the view


def find_sheet(grey: np.ndarray) -> np.ndarray | None:
    """Four corners, clockwise from the top left; None unless three of its sides are in sight."""
    small = shrink(grey, _SEARCH_SIDE / max(grey.shape))
    bare = without_writing(small)
    for quad in _bright_quads(bare):
        if _is_large(quad, small) and not _leaves_writing_out(small, bare, quad):
            return _enlarged(quad, small, grey)
    return None


def find_separate_sheets(grey: np.ndarray) -> list[np.ndarray]:
    """Sheets that lie apart from each other, or one that is small, or dark as a blackboard is.

    Empty for one that is large and bright, or fills the photo. Those that are found may also be
    mere patches among other writing.
    """
    small = shrink(grey, _SEARCH_SIDE / max(grey.shape))
    taken, is_plain = np.zeros_like(small), True
    sheets: list[np.ndarray] = []
    bare = without_writing(small)  # first, or a word would run together into a dark patch
    for is_dark, shown in enumerate((bare, without_writing(255 - bare))):
        for quad in _bright_quads(shown):
            own = cv2.fillConvexPoly(np.zeros_like(small), np.rint(quad).astype(np.int32), 1)
            if is_dark and _shows_the_ground(small, own):
                continue
            if min(cv2.minAreaRect(quad)[1]) > _NARROWEST and not (own & taken).any():
                taken |= grow(own, 1)
                is_plain = not (sheets or is_dark) and _is_large(quad, small)
                sheets.append(_enlarged(quad, small, grey))
    is_plain |= len(sheets) == 1 and taken.mean() > _FILLING_SHEET
    return [] if is_plain or len(sheets) > _MOST_SHEETS else sheets


def flat_view(sheet: np.ndarray) -> View:
    top, right, bottom, left = np.linalg.norm(sheet - np.roll(sheet, -1, axis=0), axis=1)
    width, height = round(max(top, bottom)), round(max(left, right))
    frame = corners(width, height)
    frame += 2 * _TRIM * (frame - frame.mean(axis=0))
    to_input = cv2.getPerspectiveTransform(frame.astype(np.float32), sheet.astype(np.float32))
    return View(to_input, width, height, transform(to_input, corners(width, height)))


def without_writing(small: np.ndarray) -> np.ndarray:
    return cv2.medianBlur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((5, 5))), 5)


def _shows_the_ground(small: np.ndarray, inside: np.ndarray) -> bool:
    """A thick frame or a bold word has dark edges too, but the same paper within as around it."""
    light = np.log(small.astype(np.float32) + 12)
    if not (around := light[grow(inside, 6) > grow(inside, 2)]).size:
        return False
    return bool(np.median(around) - np.quantile(light[inside > 0], 0.75) < _EDGE_STEP)


def _is_large(quad: np.ndarray, small: np.ndarray) -> bool:
    return bool(cv2.contourArea(quad) >= _LARGE_SHEET * small.size)


def _enlarged(quad: np.ndarray, small: np.ndarray, grey: np.ndarray) -> np.ndarray:
    return np.asarray((quad + 0.5) * np.divide(grey.shape, small.shape)[::-1])


def _bright_quads(bare: np.ndarray) -> Iterator[np.ndarray]:
    """Those that are brighter than their surroundings, the largest first."""
    light = np.log(bare.astype(np.float32) + 12)  # a shadow then leaves each step as it was
    if min(bare.shape) < 60 or np.ptp(light) < 2 * _EDGE_STEP:
        return
    quads = [
        quad
        for mask in _candidates(light)
        for outline in outlines(mask)
        if cv2.contourArea(outline) >= _SMALLEST_SHEET * mask.size
        and (quad := _quadrilateral(outline)) is not None
    ]
    quads.sort(key=cv2.contourArea, reverse=True)
    yield from (quad for quad in quads if _has_edges(light, quad))


def _candidates(light: np.ndarray) -> Iterator[np.ndarray]:
    """Masks that may be the sheet: what is brighter than some level, and what an edge encloses."""
    for level in np.linspace(light.min(), light.max(), 9)[1:-1]:
        yield cv2.morphologyEx((light > level).view(np.uint8), cv2.MORPH_OPEN, np.ones((7, 7)))
    edges = (cv2.morphologyEx(light, cv2.MORPH_GRADIENT, np.ones((3, 3))) > _EDGE_STEP).view(
        np.uint8
    )
    enclosed = without_holes(edges)
    yield cv2.erode(cv2.morphologyEx(enclosed, cv2.MORPH_OPEN, np.ones((9, 9))), np.ones((3, 3)))


def _quadrilateral(outline: np.ndarray) -> np.ndarray | None:
    area, hull = cv2.contourArea(outline), cv2.convexHull(outline)
    if len(hull) < 4:
        return None
    polygon = cv2.approxPolyDP(hull, 1.0, True).reshape(-1, 2).astype(np.float64)
    while len(polygon) > 4:
        fewer = _without_a_side(polygon)
        if fewer is None:
            return None
        polygon = fewer
    if len(polygon) < 4 or area < 0.9 * cv2.contourArea(polygon.astype(np.float32)):
        return None
    spokes = polygon - polygon.mean(axis=0)
    polygon = polygon[np.argsort(np.arctan2(spokes[:, 1], spokes[:, 0]))]
    sides = np.roll(polygon, -1, axis=0) - polygon
    first = np.argmax(sides[:, 0] / np.linalg.norm(sides, axis=1))
    return np.roll(polygon, -first, axis=0).astype(np.float32)


def _without_a_side(polygon: np.ndarray) -> np.ndarray | None:
    """Extend the neighbours of the side whose loss adds least area: restores a cut-off corner."""

    def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.asarray(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])

    side = np.roll(polygon, -1, axis=0) - polygon
    before, after = np.roll(side, 1, axis=0), np.roll(side, -1, axis=0)
    along = cross(side, after) / (cross(before, after) + 1e-9)
    added = np.where(along > 0, np.abs(along * cross(before, side)), np.inf)
    index = int(np.argmin(added))
    if not np.isfinite(added[index]):
        return None
    polygon = polygon.copy()
    polygon[index] += along[index] * before[index]
    return np.delete(polygon, (index + 1) % len(polygon), axis=0)


def _has_edges(light: np.ndarray, quad: np.ndarray) -> bool:
    """Each side must be a step down from paper to desk, unless it runs along the photo's frame."""
    limit = np.array(light.shape[::-1]) - 1
    seen = 0
    for start, stop in zip(quad, np.roll(quad, -1, axis=0), strict=True):
        along = np.linspace(start, stop, 24)[2:-2]
        outward = np.array([stop[1] - start[1], start[0] - stop[0]]) / np.linalg.norm(stop - start)
        visible = ((along + outward >= 0) & (along + outward <= limit)).all(axis=1)
        if visible.mean() < 0.4:
            continue
        inner, outer = (
            np.clip(np.rint(along[visible] + reach * outward), 0, limit).astype(int)
            for reach in (-4, 3)
        )
        steps = light[inner[:, 1], inner[:, 0]] - light[outer[:, 1], outer[:, 0]]
        if np.mean(steps > _EDGE_STEP) < 0.75:
            return False
        seen += 1
    return seen >= 3


def _leaves_writing_out(small: np.ndarray, bare: np.ndarray, quad: np.ndarray) -> bool:
    """True of a label stuck on a page, a patch of sunlight, or one of two sheets."""
    inside = cv2.fillConvexPoly(np.zeros_like(small), np.rint(quad).astype(np.int32), 1)
    paper = bare > 0.6 * np.median(bare[inside > 0])
    outside = cv2.erode(paper.view(np.uint8) & (1 - inside), np.ones((9, 9))) > 0
    if not outside.any():
        return False
    darkness = 1 - small / np.maximum(bare, 1).astype(np.float32)
    marked = darkness > 0.08 + 4 * np.median(np.abs(darkness[outside]))
    return bool(marked[outside].sum() > 20 + 0.15 * marked[inside > 0].sum())
