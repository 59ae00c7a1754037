"""Tick boxes, and the lines that they belong to."""

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.order import gap_between
from htr.layout.paper.binarise import pen_darkness
from htr.layout.structure.tick_shapes import in_files, shapes_near_start
from htr.layout.structure.walls import Grid

_SPACE = 0.45  # letter heights; the letters of a word stand closer
_SLANTING = 0.78  # 1 for strokes at 45 degrees, 0.64 for a ring, and 0 for level or upright ones
_TICKED = 0.04  # the share of a box's inside that a tick covers


def with_tick_boxes(page: LevelPage, lines: list[Patch], squares: list[Grid]) -> list[Patch]:
    """A line that begins or ends with a box loses it, and is marked as checked or not."""
    lines = list(lines)
    corners = (page.from_input(square.corners).reshape(-1, 2) for square in squares)
    boxes = [Box(*cv2.boundingRect(points.astype(np.float32))) for points in corners]
    heads = [
        shape
        for line in lines
        for shape in shapes_near_start(page, line)
        if (rest := _after(shape.box, line))
        and rest.box.x - shape.box.x - shape.box.w > _SPACE * page.letter
    ]
    boxes += [box for box in in_files(heads) if not any(_meet(box, square) for square in boxes)]
    for box in boxes:
        if not 0.6 * page.letter < box.h < 3 * page.letter:
            continue
        labels = [(n, rest) for n, line in enumerate(lines) if (rest := _after(box, line))]
        is_ticked, is_slanting = _contents(page, box)
        if not labels and (is_slanting or not is_ticked):  # or it may hold a digit, as an answer
            labels = [(n, rest) for n, line in enumerate(lines) if (rest := _before(box, line))]
        if not labels:
            continue
        place, label = min(labels, key=lambda pair: gap_between(pair[1].box, box))
        lines[place] = label.marked(checked=is_ticked)
        lines = [line for line in lines if not _near(box, line).all()]
    return lines


def _meet(first: Box, second: Box) -> bool:
    both = Box.around([first, second])
    return both.w < first.w + second.w and both.h < first.h + second.h


def _near(box: Box, line: Patch) -> np.ndarray:
    """Flags on the points that belong to a box, or to a tick that sticks out of it."""
    reach = round(0.15 * box.w)
    around = Box(box.x - reach, box.y - reach, box.w + 2 * reach, box.h + 2 * reach)
    return np.asarray(line.touching(around) & (line.points[0] < box.x + 1.7 * box.w))


def _after(box: Box, line: Patch) -> Patch | None:
    """The line without the box, if the box stands at its head."""
    if not box.y - box.h < line.middle < box.y + 2 * box.h:
        return None
    rest = line.part(~_near(box, line))
    if rest is None or not 0.25 * box.w < rest.box.x - box.x - box.w < 4 * box.w:
        return None
    columns, rows = rest.points
    start = np.median(rows[columns < rest.box.x + 4 * box.w])
    return rest if abs(start - box.y - box.h / 2) < 0.75 * box.h else None


def _before(box: Box, line: Patch) -> Patch | None:
    """The line without the box, if the box stands anywhere past its end, and it has no other."""
    if line.region.checked is not None or not box.y - box.h < line.middle < box.y + 2 * box.h:
        return None
    rest = line.part(~_near(box, line))
    if rest is None or rest.box.x + rest.box.w > box.x - 0.25 * box.w:
        return None
    columns, rows = rest.points
    end = np.median(rows[columns > rest.box.x + rest.box.w - 4 * box.w])
    return rest if abs(end - box.y - box.h / 2) < 0.75 * box.h else None


def _contents(page: LevelPage, box: Box) -> tuple[bool, bool]:
    """Whether it holds a mark, and whether that is all slanting strokes, as a tick or cross is."""
    window = Box(box.x - box.w, box.y - box.h, 3 * box.w, 3 * box.h)
    flat = page.flattened(window, 1.5 * box.w)
    across, down = (np.linspace(-1.5, 1.5, 3 * side) for side in (box.w, box.h))
    inset = np.hypot(across, down[:, None]) < 0.3  # clear of the sides, also of a round box
    floor = max(0.3 * pen_darkness(flat.darkness, flat.grain), 2.0 * flat.grain.mean())
    smooth = cv2.GaussianBlur(flat.darkness.astype(np.float32), (0, 0), 0.03 * box.w)
    rise, run = (slope[inset] for slope in np.gradient(smooth))
    slanting = 2 * np.abs(rise * run).sum() > _SLANTING * (rise**2 + run**2).sum()
    return bool(np.mean(flat.darkness[inset] > floor) > _TICKED), bool(slanting)
