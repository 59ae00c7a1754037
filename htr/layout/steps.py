"""Pictures of the steps, for a user who asks how a page was read."""

import cv2
import numpy as np

from htr.layout.lines.canvas import Canvas
from htr.layout.region import Region
from htr.pixels.view import corners, shrink

_LONGEST_SIDE = 1400
_COLOURS = ((0, 114, 178), (213, 94, 0), (0, 158, 115), (170, 68, 153))  # RGB


def sheet_picture(grey: np.ndarray, sheets: list[np.ndarray]) -> dict[str, np.ndarray]:
    """The photo with its sheets outlined; without a sheet, the whole image is."""
    small = shrink(grey, _LONGEST_SIDE / max(grey.shape))
    outlines = np.array(sheets or [corners(*grey.shape[::-1])])
    points = list(np.rint(outlines * len(small) / len(grey)).astype(np.int32))
    picture = cv2.cvtColor(small, cv2.COLOR_GRAY2RGB)
    cv2.polylines(picture, points, True, _COLOURS[1], 1 + max(small.shape) // 300)
    return {"Sheet found": picture}


def page_pictures(canvas: Canvas) -> dict[str, np.ndarray]:
    darkness, ink = canvas.darkness, canvas.ink
    lines = cv2.cvtColor(255 - 50 * ink, cv2.COLOR_GRAY2RGB)  # ink of no line stays pale
    for index, (columns, rows) in enumerate(line.points for line in canvas.lines):
        lines[rows - canvas.window.y, columns - canvas.window.x] = _COLOURS[index % len(_COLOURS)]
    pictures = {"Flattened": 255 - darkness, "Binarised": 255 - 255 * ink, "Lines": lines}
    factor = _LONGEST_SIDE / max(ink.shape)
    return {title: shrink(picture, factor) for title, picture in pictures.items()}


def crop_pictures(regions: list[Region]) -> dict[str, np.ndarray]:
    """A single word or line needs no step but this."""
    return {"Binarised": 255 - 255 * regions[0].ink} if len(regions) == 1 else {}
