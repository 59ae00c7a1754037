"""A first, small look at a page: where its writing is, how large, and which way it runs."""

from dataclasses import dataclass

import cv2
import numpy as np

from htr.layout.lines.direction import find_skew, levelness, line_pitch
from htr.layout.paper.binarise import binarise, flatten, pen_darkness
from htr.layout.paper.rules import erase_rules
from htr.pixels.components import Components
from htr.pixels.view import View

_SURVEY_PIXELS = 700_000
_LETTERS = (22.0, 36.0)  # the range of letter heights in the view that lines are cut from
_MOST_PIXELS = 9_000_000
_SMALLEST_LETTER = 4.5  # in pixels of the input; anything smaller is speckle
_MANY_PIECES = 150
_SHAPELESS = 1.3  # see `direction.levelness`
_LEVEL_ENOUGH = 0.4  # degrees


@dataclass(frozen=True)
class Survey:
    view: View  # around the writing, with the lines level or upright
    letter: float  # in pixels of that view
    levelness: float  # see `direction.levelness`
    shortest_rule: float


def survey(grey: np.ndarray, view: View, closer_looks: int = 1) -> Survey | None:
    """None if there is nothing like writing in the view."""
    factor = min(1.0, (_SURVEY_PIXELS / (view.width * view.height)) ** 0.5)
    factor = min(factor, 8000 / max(view.width, view.height))
    small = view.scaled(factor)
    window = max(15.0, (small.width * small.height) ** 0.5 / 28)
    shortest_rule = max(0.25 * max(small.width, small.height), 60)
    darkness, grain = _darkness(grey, small, window)
    pen = pen_darkness(darkness, grain)
    if not pen:
        return None
    skew = find_skew(binarise(darkness, grain, pen, window))
    if abs(skew) > _LEVEL_ENOUGH:
        view = view.turned(skew)
        darkness, grain = _darkness(grey, view.scaled(factor), window)
    darkness = erase_rules(darkness, grain, shortest_rule)
    # What is left of an erased rule is faint, and must not pass for pencil.
    pen = max(pen_darkness(darkness, grain), 0.4 * pen)
    pieces = Components.of(binarise(darkness, grain, pen, window))
    longest = np.maximum(pieces.width, pieces.height)
    shortest = np.minimum(pieces.width, pieces.height)
    marks = (longest > 2.5 * pieces.pen) & (longest < 30 * shortest)
    marks &= (shortest < 0.5 * max(darkness.shape)) | (len(pieces) < 10)
    if not marks.any():
        return None
    speckled = len(pieces) > _MANY_PIECES and pieces.area[marks].sum() < 0.4 * pieces.area.sum()
    speckled &= pieces.letter_height() < 6
    pieces = Components.of(pieces.select(marks))
    level = levelness(pieces.mask, _letter_size(pieces))
    if speckled or (len(pieces) > _MANY_PIECES and 1 / _SHAPELESS < level < _SHAPELESS):
        # Speckle or texture runs no way at all. Any writing in it is far larger than its grains.
        larger = np.maximum(pieces.width, pieces.height) > 4 * np.median(longest)
        if not larger.any():
            return None
        pieces = Components.of(pieces.select(larger))
        level = levelness(pieces.mask, _letter_size(pieces))
        if len(pieces) > _MANY_PIECES and 1 / _SHAPELESS < level < _SHAPELESS:
            return None
    letter = _line_letter(pieces if level >= 1 else Components.of(cv2.transpose(pieces.mask)))
    sizeable = np.maximum(pieces.width, pieces.height) >= 0.5 * letter
    margin = (3 * letter + 4) * np.array([-1, -1, 1, 1])
    around = view.cut(*(int(edge) for edge in (pieces.bounds(sizeable) + margin) / factor))
    if closer_looks and factor < 0.8 and letter < 10 and _area(around) < 0.3 * _area(view):
        return survey(grey, around, closer_looks - 1)
    letter /= factor
    if letter < _SMALLEST_LETTER:
        return None
    scale = min(
        float(np.clip(letter, *_LETTERS)) / letter, 2.5, (_MOST_PIXELS / _area(around)) ** 0.5
    )
    scale = min(scale, 30_000 / max(around.width, around.height))
    if 0.75 < scale < 1.25:  # not worth the blur of resampling
        scale = 1.0
    return Survey(around.scaled(scale), letter * scale, level, shortest_rule * scale / factor)


def _area(view: View) -> int:
    return view.width * view.height


def _darkness(grey: np.ndarray, view: View, window: float) -> tuple[np.ndarray, np.ndarray]:
    pixels, inside = view.render(grey)
    flat = flatten(pixels, window)
    return flat.darkness * inside, flat.grain


def _letter_size(pieces: Components) -> float:
    """The height of a letter, whichever way the lines run: a piece is at least as long as that."""
    sizes = np.minimum(pieces.width, pieces.height)
    return max(float(np.average(sizes, weights=np.sqrt(pieces.area))), 3.0)


def _line_letter(pieces: Components) -> float:
    """Lines that touch make tall pieces, so the distance between lines sets a limit."""
    letter, pitch = pieces.letter_height(), line_pitch(pieces.mask)
    if pitch is None or pitch < 0.3 * letter or (pitch < letter and len(pieces) < 12):
        return letter
    return min(letter, 0.55 * pitch)
