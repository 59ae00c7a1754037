"""Notes that do not run the way of their page: up or down a margin, or at a slant."""

import cv2
import numpy as np

from htr.pixels.view import View
from htr.training.synthesis.pages.marked_page import KNOWN, turned_marks
from htr.training.synthesis.pages.sheet import MadeUpPage, Style


def add_margin_note(sheet: MadeUpPage, style: Style) -> None:
    rng, width = sheet.rng, min(round(style.core * sheet.rng.uniform(5, 18)), sheet.width // 2)
    note, quarters = MadeUpPage(width, sheet.height, rng), int(rng.choice((1, 3)))
    _write(note, style, *(note.width * rng.uniform((0, 0.2), (0.4, 1))))
    margin = np.s_[:, :width] if rng.random() < 0.5 else np.s_[:, -width:]
    sheet.ink[margin] = np.rot90(note.ink, quarters)
    sheet.marks[:, *margin] = turned_marks(note.marks, quarters)


def add_slanted_note(sheet: MadeUpPage, style: Style, left: int, top: int) -> int:
    """Returns the row at which it ends."""
    rng, top = sheet.rng, max(top, 0)
    height, width = np.rint(style.core * rng.uniform((4, 6), (11, 24))).astype(int).tolist()
    note, degrees = MadeUpPage(height, width, rng), rng.uniform(15, 75) * rng.choice((-1, -1, 1))
    _write(note, style, 0, width)
    quarters = round(degrees / 90)  # its bands count as sideways if it is nearer to upright
    ink, marks = np.rot90(note.ink, -quarters), turned_marks(note.marks, -quarters)
    view = View.whole(ink).turned(degrees - 90 * quarters)
    move, size = np.linalg.inv(view.to_input)[:2], (sheet.width, sheet.height)
    move[:, 2] += (left, top)
    np.maximum(sheet.ink, cv2.warpAffine(ink, move, size), out=sheet.ink)
    for layer, own in zip(sheet.marks[:KNOWN], marks, strict=False):
        np.maximum(layer, cv2.warpAffine(own, move, size, flags=cv2.INTER_NEAREST), out=layer)
    return top + view.height


def _write(note: MadeUpPage, style: Style, start: float, length: float) -> None:
    rng = note.rng
    for y in style.core * np.arange(2, note.height / style.core - 1.5, rng.uniform(2, 4)):
        indent = style.core * rng.exponential(2)
        note.write(style, start + indent, y, length * rng.uniform(0.7, 1), 0.1)
