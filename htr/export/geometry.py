"""Boxes, outlines and baselines, kept on the page and along the writing."""

from itertools import groupby

from htr.document import Box, Line, Page

Points = list[tuple[int, int]]

_ABOVE_BASELINE = 0.75  # the usual share of a line's height


def corners(box: Box, page: Page) -> tuple[int, int, int, int]:
    """Left, top, right and bottom, kept on the page: the schemas allow no negative point."""
    left, right = (min(max(int(x), 0), page.width) for x in (box.x, box.x + box.w))
    top, bottom = (min(max(int(y), 0), page.height) for y in (box.y, box.y + box.h))
    return left, top, right, bottom


def rectangle(box: Box, page: Page) -> Points:
    left, top, right, bottom = corners(box, page)
    return _inside([(left, top), (right, top), (right, bottom), (left, bottom)], page)


def outline(line: Line, page: Page) -> Points:
    points = _distinct(_inside(list(line.polygon), page))
    return points if len(points) >= 3 else rectangle(line.box, page)


def baseline(line: Line, page: Page) -> Points:
    """From the start of the writing to its end. A line without one gets one from its box."""
    points = _distinct(_inside(list(line.baseline), page))
    if len(points) >= 2:
        return points
    left, top, right, bottom = corners(line.box, page)
    across, down = (round(_ABOVE_BASELINE * side) for side in (right - left, bottom - top))
    ends = {
        0: [(left, top + down), (right, top + down)],
        90: [(left + across, bottom), (left + across, top)],
        180: [(right, bottom - down), (left, bottom - down)],
        270: [(right - across, top), (right - across, bottom)],
    }
    return _inside(ends[page.rotation], page)


def along_writing(box: Box, rotation: int) -> Box:
    """The box after turning the picture clockwise about its top left corner."""
    for _ in range(rotation // 90):
        box = Box(-box.y - box.h, box.x, box.h, box.w)
    return box


def _inside(points: Points, page: Page) -> Points:
    """kraken refuses a line with a point beyond the last pixel."""
    return [
        (min(max(int(x), 0), page.width - 1), min(max(int(y), 0), page.height - 1))
        for x, y in points
    ]


def _distinct(points: Points) -> Points:
    return [point for point, _ in groupby(points)]
