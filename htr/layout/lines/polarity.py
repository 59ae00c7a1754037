"""Tell pen on paper from chalk on a board."""

import cv2
import numpy as np

from htr.layout.lines.scale import Scale, estimate_scale, usual_core
from htr.layout.paper.binarise import is_chalk, leaning_to_light
from htr.pixels.components import grow
from htr.pixels.view import View

_SIDE = 700
_SURELY, _LIKELY = 0.8, 0.5  # see `_darkness_of_lines`


def dark_on_light(grey: np.ndarray, view: View) -> tuple[np.ndarray, Scale | None]:
    """The image, inverted if its writing is light, and the scale of that writing.

    The image's fine detail gives a guess. Where writing is scant, a desk or the edge of a sheet has
    more detail than it has, so the guess is checked where the line finder sees something.
    """
    if is_chalk(view.scaled(min(1, _SIDE / max(view.width, view.height))).render(grey)[0]):
        grey = 255 - grey
    scale = estimate_scale(grey, view)
    if (scale and not scale.is_scant) or (darkness := _darkness_of_lines(grey, scale)) > _SURELY:
        return grey, scale
    inverted = 255 - grey
    other = estimate_scale(inverted, view)
    if _darkness_of_lines(inverted, other) > max(darkness, _LIKELY):
        return inverted, other
    return grey, scale


def _darkness_of_lines(grey: np.ndarray, scale: Scale | None) -> float:
    """1 if all the fine detail along the lines is dark, and -1 if it is all light."""
    if scale is None:
        return -1.0
    maps = scale.maps
    pixels = maps.view.scaled(2).render(grey)[0]
    lines = grow((maps.level + maps.sideways > 0.5).view(np.uint8), usual_core(maps) / 2)
    return -leaning_to_light(pixels, cv2.resize(lines, pixels.shape[::-1]))
