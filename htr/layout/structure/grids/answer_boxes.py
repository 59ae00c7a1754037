"""Tell a square that holds a number from a ticked one. A 4 or a 7 slants as much as a tick does."""

from itertools import compress

import cv2
import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.level import LevelPage
from htr.layout.paper.binarise import binarise, pen_darkness
from htr.layout.structure.grids.ruling import Ruling
from htr.layout.structure.tick_shapes import are_in_a_file
from htr.pixels.components import Components, grow

_CLEAR_NUMBER = 0.6  # its legibility; a tick reads as a V or an X, and so has none
_SHORTEST = 0.3  # of the square's height


def squares_on(page: LevelPage, ruling: Ruling) -> list[Box]:
    corners = (page.from_input(square.corners).reshape(-1, 2) for square in ruling.squares)
    return [Box(*cv2.boundingRect(points.astype(np.float32))) for points in corners]


def without_numbers(squares: list[Box], holds_one: list[bool]) -> list[Box]:
    """A 1 cannot be told from a slash, so it goes by the other squares of its file."""
    numbers = list(compress(squares, holds_one))
    return [
        square
        for square in squares
        if square not in numbers and sum(are_in_a_file(square, other) for other in numbers) < 2
    ]


def holds_a_number(page: LevelPage, square: Box) -> list[Candidate[bool]]:
    """Only what stands clear of the square's sides can be one."""
    rim = square.w // 4
    window = Box(square.x - rim, square.y - rim, square.w + 2 * rim, square.h + 2 * rim)
    flat = page.flattened(window, square.w)
    if not (pen := pen_darkness(flat.darkness, flat.grain)):
        return [Candidate(False)]
    pieces = Components.of(binarise(flat.darkness, flat.grain, pen, square.w))
    inside = np.pad(np.ones((square.h - 2, square.w - 2), np.uint8), rim + 1)
    loose = (pieces.total(inside) == pieces.area) & (pieces.width < 0.85 * square.w)
    if not (loose & (pieces.height > _SHORTEST * square.h)).any():
        return [Candidate(False)]
    own = grow(pieces.select(loose), 1)
    return [Candidate(False), Candidate(True, [255 - flat.darkness * own], _CLEAR_NUMBER)]
