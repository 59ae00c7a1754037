"""On a coloured card, one pen may be lighter than the paper and another darker."""

import cv2
import numpy as np

from htr.layout.witness.detector import text_probability
from htr.layout.witness.sightings import MOST_PIXELS, unclaimed
from htr.pixels.components import grow
from htr.pixels.view import shrink

_SEARCH_SIDE = 900
# In pixels of the small copy:
_GROUND_WINDOW, _BROADEST_STROKE, _HALO, _FEWEST = 41, 11, 4, 40
_CLEAR = 25  # grey levels between a stroke and its ground
_WEAKEST = 0.3  # of the dark pen; the paper between close strokes is a little lighter too
_SAME_PAPER = 0.25  # of the ground's level
_LEAST_BARE = 0.4  # of the ground's window
_STAMP_HEIGHT, _STAMP_WIDTH = 0.1, 0.4  # shares of the image


def with_light_pen_darkened(grey: np.ndarray) -> np.ndarray:
    """The same array unless one paper has writing of both kinds."""
    small = shrink(grey, _SEARCH_SIDE / max(grey.shape))
    ground = cv2.medianBlur(small, _GROUND_WINDOW)
    lighter, darker = cv2.subtract(small, ground), cv2.subtract(ground, small)
    # A camera's sharpening gives each stroke a weaker rim of the opposite kind.
    is_light = grow(lighter, _HALO) > grow(darker, _HALO)
    dark = (darker > _CLEAR) & ~is_light
    if np.count_nonzero(dark) < _FEWEST:
        return grey
    paper = np.median(ground[dark])
    # Among bold, close lines the median is no paper but a blend, and few pixels have that grey.
    is_bare = (cv2.absdiff(small, ground) < _CLEAR / 2).astype(np.float32)
    on_paper = cv2.blur(is_bare, (_GROUND_WINDOW,) * 2) > _LEAST_BARE
    on_paper &= np.abs(ground - paper) < _SAME_PAPER * paper
    narrow = cv2.morphologyEx(small, cv2.MORPH_TOPHAT, np.ones((_BROADEST_STROKE,) * 2))
    least = max(_CLEAR, _WEAKEST * _pen(darker[dark]))
    light = (np.minimum(lighter, narrow) > least) & is_light & on_paper
    # The eye of a broad letter is lighter than its ground too, but not than the paper further off.
    plain = _without_stamps(light) & (cv2.subtract(small, grow(ground, _GROUND_WINDOW)) > _CLEAR)
    if not (_is_writing(lighter, plain) and _is_writing(darker, dark & on_paper)):
        return grey
    level, where = (
        cv2.resize(layer, grey.shape[::-1])
        for layer in (ground, grow(light.view(np.uint8), _HALO) * is_light)
    )
    return np.where(where, cv2.subtract(level, cv2.absdiff(grey, level)), grey)


def _pen(contrasts: np.ndarray) -> float:
    return float(np.quantile(contrasts, 0.9))


def _without_stamps(light: np.ndarray) -> np.ndarray:
    """In a lower corner, a camera stamps the date or its own name in white."""
    rows, columns = int(_STAMP_HEIGHT * len(light)) + 1, int(_STAMP_WIDTH * light.shape[1]) + 1
    kept = light.copy()
    kept[-rows:, :columns] = kept[-rows:, -columns:] = False
    return kept


def _is_writing(contrast: np.ndarray, strokes: np.ndarray) -> bool:
    """Glints and the grain of a desk have strokes too, so the text detector decides."""
    if np.count_nonzero(strokes) < _FEWEST:
        return False
    alone = contrast * grow(strokes.view(np.uint8), 1)
    picture = 255 - cv2.convertScaleAbs(alone, alpha=255 / _pen(contrast[strokes]))
    probability = text_probability(picture, min(1.0, (MOST_PIXELS / picture.size) ** 0.5))
    sightings = () if probability is None else unclaimed(probability, np.zeros_like(picture), 1.0)
    return any(sighting.box.w > sighting.height for sighting in sightings)
