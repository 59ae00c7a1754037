"""Tick boxes, and the lines that they belong to."""

from collections import defaultdict

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch, merged
from htr.layout.order import gap_between, place_among
from htr.layout.paper.binarise import pen_darkness
from htr.layout.structure.signs import SPACE, Sign, ink_of_box
from htr.layout.structure.tick_shapes import are_of_a_size, in_files, shapes_near_start
from htr.text.signs import TICKED_BOX, box_sign

_SLANTING = 0.78  # 1 for strokes at 45 degrees, 0.64 for a ring, and 0 for level or upright ones
_TICKED = 0.04  # the share of a box's inside that a tick covers
_CLEAR = 0.35  # letter heights between a box and the writing beside it, at least
_FARTHEST_LABEL = 4  # box widths


def find_tick_boxes(
    page: LevelPage, lines: list[Patch], cells: list[Patch], squares: list[Box]
) -> list[Sign]:
    heads = [
        shape
        for line in lines
        for shape in shapes_near_start(page, line)
        if (rest := _beside(shape.box, line))
        and _heads(shape.box, rest, page.letter)
        and gap_between(shape.box, rest.box) > SPACE * page.letter
    ]
    boxes = squares + [b for b in in_files(heads) if not any(_meet(b, own) for own in squares)]
    letter, signs = page.letter, []
    boxes = [box for box in boxes if 0.6 * letter < box.h < 3 * letter]
    for box in boxes:
        is_ticked, is_slanting = _contents(page, box)
        beside = [rest for line in lines + cells if (rest := _beside(box, line))]
        may_be_an_answer = is_ticked and not is_slanting  # such as a letter
        is_single = sum(are_of_a_size(box, other) for other in boxes) < 2
        room = (2 if is_single else 1) * _CLEAR * letter  # or it may be the last 0 of a price
        may_be_a_letter = not all(_is_clear(box, line, room) for line in lines + cells) or (
            is_single and any(gap_between(box, line.box) < 0 for line in beside)
        )
        is_head = any(_heads(box, line, letter) for line in beside)
        if is_head or not (may_be_an_answer or may_be_a_letter):
            signs.append(Sign(box, box_sign(is_ticked)))
    return signs


def with_tick_boxes(page: LevelPage, lines: list[Patch], boxes: list[Sign]) -> list[Patch]:
    """A line's only box, at its head or end, becomes `checked`. Other boxes stay in their line."""
    for box, _ in boxes:
        lines = [rest for line in lines if (rest := line.part(~ink_of_box(box, line)))]
    owned: dict[Patch | None, list[Sign]] = defaultdict(list)
    for sign in boxes:
        owned[_label_of(sign.box, lines, page.letter)].append(sign)
    lines = [_with_its_boxes(page, line, owned[line]) for line in lines]
    for box, _ in owned[None] if lines else ():
        alone = _drawn(page, box, lines[0])
        lines.insert(place_among(lines, alone, page.letter), alone)
    return lines


def _with_its_boxes(page: LevelPage, line: Patch, boxes: list[Sign]) -> Patch:
    if len(boxes) == 1 and gap_between(boxes[0].box, line.box) > 0:
        return line.marked(checked=boxes[0].text == TICKED_BOX)
    # They are drawn anew, since the line finder leaves out many a box.
    return merged([line, *(_drawn(page, box, line) for box, _ in boxes)])


def _drawn(page: LevelPage, box: Box, line: Patch) -> Patch:
    """In the line's pen."""
    ink = np.ones((box.h, box.w), np.uint8)
    ink[1:-1, 1:-1] = 0
    return page.cut(box, ink * round(line.pen), ink, ink).marked(witnessed=True)


def _label_of(box: Box, lines: list[Patch], letter: float) -> Patch | None:
    """The line that follows the box closely, or else the nearest one that begins before it."""
    level = [line for line in lines if _is_level(box, line)]
    labels = [line for line in level if _heads(box, line, letter)]
    labels = labels or [line for line in level if line.box.x < box.x]
    return min(labels or level, key=lambda line: gap_between(line.box, box), default=None)


def _meet(first: Box, second: Box) -> bool:
    both = Box.around([first, second])
    return both.w < first.w + second.w and both.h < first.h + second.h


def _beside(box: Box, line: Patch) -> Patch | None:
    """The line without the box, if the two are level."""
    if not box.y - box.h < line.middle < box.y + 2 * box.h:
        return None
    rest = line.part(~ink_of_box(box, line))
    return rest if rest and _is_level(box, rest) else None


def _is_level(box: Box, line: Patch) -> bool:
    middle = line.middle_near(box, _FARTHEST_LABEL * box.w)
    return abs(middle - box.y - box.h / 2) < 0.75 * box.h


def _heads(box: Box, line: Patch, letter: float) -> bool:
    return _CLEAR * letter < line.box.x - box.x - box.w < _FARTHEST_LABEL * box.w


def _is_clear(box: Box, line: Patch, room: float) -> bool:
    """A square letter has other letters close beside it."""
    columns, rows = line.points
    beyond = np.abs(columns - box.x - box.w / 2) - box.w / 2
    close = (np.abs(rows - box.y - box.h / 2) < box.h / 2) & (beyond < room)
    if not close.any():
        return True
    own = ink_of_box(box, line)
    return not (close & ~own).any() and not (own & (beyond > 0.65 * box.w)).any()


def _contents(page: LevelPage, box: Box) -> tuple[bool, bool]:
    """Whether it holds a mark, and whether that is all slanting strokes, as a tick or cross is."""
    window = Box(box.x - box.w, box.y - box.h, 3 * box.w, 3 * box.h)
    flat = page.flattened(window, 1.5 * box.w)
    across, down = (np.linspace(-1.5, 1.5, 3 * side) for side in (box.w, box.h))
    inset = np.hypot(across, down[:, None]) < 0.3  # clear of the sides, also of a round box
    floor = max(0.3 * pen_darkness(flat.darkness, flat.grain), 2.0 * flat.grain.mean())
    rules = np.maximum(*(np.median(flat.darkness, axis, keepdims=True) for axis in (0, 1)))
    darkness = (flat.darkness - rules).clip(0)
    smooth = cv2.GaussianBlur(darkness.astype(np.float32), (0, 0), 0.03 * box.w)
    rise, run = (slope[inset] for slope in np.gradient(smooth))
    slanting = 2 * np.abs(rise * run).sum() > _SLANTING * (rise**2 + run**2).sum()
    return bool(np.mean(darkness[inset] > floor) > _TICKED), bool(slanting)
