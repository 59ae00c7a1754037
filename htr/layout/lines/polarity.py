"""Tell pen on paper from chalk on a board."""

import cv2
import numpy as np

from htr.layout.lines.scale import Scale, estimate_scale, usual_core
from htr.layout.paper.bars import with_bars_reversed
from htr.layout.paper.binarise import is_chalk, leaning_to_light
from htr.pixels.components import grow
from htr.pixels.view import View

_SIDE = 700
_AMPLE = 0.8  # see `Scale.length`
_DARK = 0.15  # see `_darkness_of_lines`; a broad pen gives only about 0.4
_LEAST_WRITING = 0.001  # darkness times length


def dark_on_light(grey: np.ndarray, view: View) -> tuple[np.ndarray, Scale | None]:
    """The image, inverted if its writing is light, and the scale of that writing.

    The image's fine detail gives a guess. Where writing is scant, a desk or the edge of a sheet has
    more detail than it has, so the guess is checked where the line finder sees something.
    """
    if is_chalk(view.scaled(min(1, _SIDE / max(view.width, view.height))).render(grey)[0]):
        grey = 255 - grey
    grey = with_bars_reversed(grey)
    scale = estimate_scale(grey, view)
    length = scale.length if scale else 0.0
    if length > _AMPLE or (darkness := _darkness_of_lines(grey, scale)) > _DARK:
        return grey, scale
    inverted = 255 - grey
    other = estimate_scale(inverted, view)
    written = _darkness_of_lines(inverted, other) * other.length if other else 0.0
    return (inverted, other) if written > max(darkness * length, _LEAST_WRITING) else (grey, scale)


def _darkness_of_lines(grey: np.ndarray, scale: Scale | None) -> float:
    """1 if all the fine detail along the lines is dark, and -1 if it is all light."""
    if scale is None:
        return -1.0
    maps = scale.maps
    pixels = maps.view.scaled(2).render(grey)[0]
    lines = grow((maps.level + maps.sideways > 0.5).view(np.uint8), usual_core(maps) / 2)
    return -leaning_to_light(pixels, cv2.resize(lines, pixels.shape[::-1]))
