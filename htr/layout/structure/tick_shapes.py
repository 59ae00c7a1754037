"""Find tick boxes that have no four clean corners: round, filled, or drawn on a ruled line.

One such shape could be an O or a D, so only a file of them counts.
"""

from typing import NamedTuple

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.paper.binarise import pen_darkness
from htr.pixels.components import grow, outlines, without_holes

_SIDES = (0.8, 3.0)  # letter heights; the bowl of a letter is smaller
_PLUMP, _SQUARE = 0.7, 0.88  # the share of its box that a shape covers; a disc covers 0.79
_PEN_SHARES = (0.3, 0.6)  # what counts as ink; the second leaves out a printed grid
_EVEN = 0.87  # the shorter side over the longer; an O or a 0 is narrower


class Shape(NamedTuple):
    box: Box  # on the level page
    is_square: bool
    is_plain: bool  # empty, as wide as tall, and with nothing that sticks out like the tail of a Q


def shapes_near_start(page: LevelPage, line: Patch) -> list[Shape]:
    """They are looked for on the page itself, since erasing a rule may have opened them."""
    letter, (columns, rows) = page.letter, line.points
    middle = np.median(rows[columns < line.box.x + 6 * letter])
    corner = (line.box.x - 4 * letter, middle - 2.2 * letter)
    window = Box(*map(round, (*corner, 7.5 * letter, 4.4 * letter)))
    flat = page.flattened(window, 1.1 * _SIDES[1] * letter)
    pen = pen_darkness(flat.darkness, flat.grain)
    for share in _PEN_SHARES:
        ink = (flat.darkness > np.maximum(share * pen or 255, 1.5 * flat.grain)).view(np.uint8)
        filled = without_holes(cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((3, 3))))
        if not (ink.mean(axis=0) > 0.9).any():  # the lines of squared paper
            break
    # Ticks and rules are thin, so this takes them off.
    side = round(0.3 * letter) | 1
    bodies = cv2.morphologyEx(filled, cv2.MORPH_OPEN, np.ones((side, side)))
    rules = cv2.morphologyEx(grow(ink, 0, 1), cv2.MORPH_OPEN, np.ones((1, round(3.5 * letter))))
    thin = filled > grow(bodies, 1) | rules
    shapes = []
    for outline in outlines(bodies):
        x, y, w, h = cv2.boundingRect(outline)
        cover, evenness = bodies[y : y + h, x : x + w].mean(), min(w, h) / max(w, h)
        if cover > _PLUMP and evenness > 0.7 and _SIDES[0] < h / letter < _SIDES[1]:
            stray = thin[max(y - side, 0) : y + h + side, max(x - side, 0) : x + w + side].sum()
            middle = (ink > rules)[y + h // 4 : y + h - h // 4, x + w // 4 : x + w - w // 4]
            is_plain = evenness > _EVEN and middle.mean() < 0.02 and stray < 0.02 * w * h
            shapes.append(Shape(Box(window.x + x, window.y + y, w, h), cover > _SQUARE, is_plain))
    return shapes


def in_files(shapes: list[Shape]) -> list[Box]:
    """Those in a file with two plain shapes. If these are round, the file must have a third."""
    boxes = []
    for shape in shapes:
        file = {other.box: other for other in shapes if are_in_a_file(shape.box, other.box)}
        plain = [other for other in file.values() if other.is_plain]
        if len(plain) >= 2 and (len(file) >= 3 or all(other.is_square for other in plain)):
            boxes.append(shape.box)
    return boxes


def are_in_a_file(first: Box, second: Box) -> bool:
    return abs(first.x - second.x) < 0.7 * first.w and are_of_a_size(first, second)


def are_of_a_size(first: Box, second: Box) -> bool:
    return 0.75 < first.h / second.h < 1.33
