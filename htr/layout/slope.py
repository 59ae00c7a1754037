"""Turn a line level that slopes across the page, such as a note in a corner."""

from dataclasses import replace

import cv2
import numpy as np

from htr.layout.region import Region
from htr.pixels.view import Placement, View

_STEEP = 10  # degrees; the recogniser follows a gentler slope by itself
_LONG = 5  # spread along the line over that across it; a short word has no clear direction
_FEWEST_STROKES = 3
_MARGIN = 4


def steep_slope(region: Region) -> float:
    """Degrees clockwise, or 0 if it is level enough."""
    shape = cv2.moments(region.ink, binaryImage=True)
    across, down, both = shape["mu20"], shape["mu02"], shape["mu11"]
    degrees = np.degrees(np.arctan2(2 * both, across - down)) / 2
    narrow, wide = np.linalg.eigvalsh([[across, both], [both, down]])
    if not _STEEP < abs(degrees) < 60 or wide < _LONG**2 * narrow:
        return 0.0
    return float(degrees) if region.strokes >= _FEWEST_STROKES else 0.0  # a 1 or a / only leans


def levelled(region: Region) -> Region:
    if not (degrees := steep_slope(region)):
        return region
    view = View.whole(region.ink).turned(-degrees)
    x, y, w, h = cv2.boundingRect(_ink_in(view, region))
    view = view.cut(x - _MARGIN, y - _MARGIN, x + w + _MARGIN, y + h + _MARGIN)
    placement = Placement(region.placement.to_input @ view.to_input, region.placement.input_shape)
    image, inside = view.render(region.image)
    image[inside == 0] = 255
    return replace(region, image=image, ink=_ink_in(view, region), placement=placement)


def _ink_in(view: View, region: Region) -> np.ndarray:
    shades, inside = view.render(region.ink * np.uint8(255))
    return np.asarray((shades > 100) & inside)
