"""Look closer for writing that is too small to show at the size that suits the page's own hand."""

from collections.abc import Iterator

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.witness.detector import text_probability
from htr.layout.witness.sightings import LETTER, MOST_PIXELS, Sighting, unclaimed
from htr.pixels.components import Components, grow

_CLOSER = 3.5
_SEARCHED_LETTER, _MOST_SEARCHED = 24, 1_500_000  # pixels: the height of a letter, and of the page
_STROKE = np.ones((1, 5), np.uint8)  # it runs across, so that a rule is no stroke
_FAINTEST = 0.15  # of the page's pen, since shrinking makes a thin stroke pale
_CROWDED = 0.15  # the share of a row that strokes cover
_DOT = 0.45  # of a line's own letters
_ROW, _REACH = 1.5, 2.5  # letter heights: of a crowded row, and of a window beyond it
_LINE_SHAPE = 4  # length over height; a pair of quotes is shorter


def small_sightings(page: LevelPage, lines: list[Patch], pen: float) -> Iterator[Sighting]:
    """The detector is slow, so it is shown only where small strokes crowd together."""
    area = page.view.width * page.view.height
    searched = min(_SEARCHED_LETTER / page.letter, (_MOST_SEARCHED / area) ** 0.5)
    pixels, inside = page.view.scaled(searched).render(page.grey)
    claimed = np.zeros_like(pixels)
    for line in lines:
        rows, columns = line.in_picture(searched, claimed.shape)
        is_letter = ~_is_dot(line)
        claimed[rows[is_letter], columns[is_letter]] = 1
    letter = searched * page.letter
    claimed = grow(claimed, 0.3 * letter, 0.08 * letter)
    scale, budget = _CLOSER * LETTER / page.letter, float(MOST_PIXELS)
    for x, y, w, h in _crowds(pixels, inside > claimed, letter, pen):
        if (cost := w * h * (scale / searched) ** 2) > budget:
            continue
        budget -= cost
        left, top, right, bottom = (round(v / searched) for v in (x, y, x + w, y + h))
        closer, _ = page.view.cut(left, top, right, bottom).scaled(scale).render(page.grey)
        if (probability := text_probability(closer, 1.0)) is None:
            return
        taken = cv2.resize(claimed[y : y + h, x : x + w], closer.shape[::-1])
        for sighting in unclaimed(probability, taken, scale):
            shortest = max(_LINE_SHAPE * sighting.height, _ROW * page.letter)
            if sighting.height < page.letter and sighting.box.w > shortest:
                yield sighting.moved(left, top)


def without_dots_in(line: Patch, box: Box) -> Patch:
    """A line takes the letters of small writing beside it for its own dots."""
    inside = line.touching(box)
    return (line.part(~(inside & _is_dot(line))) or line) if inside.any() else line


def _is_dot(line: Patch) -> np.ndarray:
    """Flags on its `points`."""
    pieces = line.region.pieces
    is_low = pieces.height < _DOT * pieces.letter_height()
    return np.asarray(is_low[pieces.labels[line.region.ink_points[::-1]] - 1])


def _crowds(pixels: np.ndarray, free: np.ndarray, letter: float, pen: float) -> Iterator[Box]:
    """Windows around rows of many thin strokes, the most crowded first."""
    ground = cv2.morphologyEx(pixels, cv2.MORPH_CLOSE, _STROKE)
    darkness = cv2.divide(cv2.subtract(ground, pixels), np.maximum(ground, 40), scale=255)
    strokes = ((darkness > _FAINTEST * pen) & free).view(np.uint8)
    cover = cv2.boxFilter(strokes, cv2.CV_32F, (round(_ROW * letter) | 1, 3))
    crowded = (cover > _CROWDED).view(np.uint8)
    windows = Components.of(grow(crowded, _REACH * letter, letter / 2))
    crowding = windows.total(crowded)
    for index in np.argsort(-crowding / windows.area):
        if crowding[index] > 2 * letter:
            left, top, right, bottom = windows.bounds(np.array([index]))
            yield Box(left, top, right - left, bottom - top)
