"""Read video frames quickly, by following a word or line from one frame to the next.

Searching a whole frame for writing costs many times as much as reading a crop of it.
"""

from dataclasses import replace

import cv2
import numpy as np

from htr.document import DOUBTFUL_BELOW, Box, Page
from htr.layout.crops.sketch import LARGEST_CROP
from htr.reader import Reader

_FRAMES_A_SEARCH = 15  # so that writing which appears elsewhere is found too


class Tracker:
    def __init__(self) -> None:
        self._last: Page | None = None
        self._frames_left = 0

    def read(self, reader: Reader, grey: np.ndarray) -> Page:
        self._frames_left -= 1
        page = self._near_the_last(reader, grey) if self._frames_left > 0 else None
        if page is None:
            page, self._frames_left = reader.read(grey).pages[0], _FRAMES_A_SEARCH
        self._last = page
        return page

    def _near_the_last(self, reader: Reader, grey: np.ndarray) -> Page | None:
        """None if there is no single line to follow, or it may have left its place."""
        last = self._last
        if (
            not last
            or len(last.lines) != 1
            or last.rotation
            or grey.shape != (last.height, last.width)
        ):
            return None
        window = _window(last.lines[0].box, last)
        crop = grey[window.y : window.y + window.h, window.x : window.x + window.w]
        scale = max(window.h / LARGEST_CROP, 1)
        size = (max(round(window.w / scale), 1), round(window.h / scale))
        page = reader.read(cv2.resize(crop, size, interpolation=cv2.INTER_AREA)).pages[0]
        if len(page.lines) != 1 or page.confidence < min(last.confidence - 0.2, DOUBTFUL_BELOW):
            return None

        def placed(box: Box) -> Box:
            x, y, w, h = (round(scale * value) for value in box)
            return Box(window.x + x, window.y + y, w, h)

        (line,) = page.lines
        if _is_cut(placed(line.box), window, last):
            return None
        words = tuple(replace(word, box=placed(word.box), zones=None) for word in line.words)
        lines = (replace(line, box=placed(line.box), words=words),)
        return replace(page, width=last.width, height=last.height, lines=lines)


def _window(box: Box, frame: Page) -> Box:
    beside, above = box.h, box.h // 2 + 4
    left, top = max(box.x - beside, 0), max(box.y - above, 0)
    right = min(box.x + box.w + beside, frame.width)
    bottom = min(box.y + box.h + above, frame.height)
    return Box(left, top, right - left, bottom - top)


def _is_cut(box: Box, window: Box, frame: Page) -> bool:
    """Whether the writing comes close to a side of the window behind which the frame goes on."""
    right, bottom = window.x + window.w, window.y + window.h
    gaps_and_rests = (
        (box.x - window.x, window.x),
        (box.y - window.y, window.y),
        (right - box.x - box.w, frame.width - right),
        (bottom - box.y - box.h, frame.height - bottom),
    )
    return any(gap < 0.15 * box.h and rest > 0 for gap, rest in gaps_and_rests)
