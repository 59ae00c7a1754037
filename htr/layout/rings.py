"""Take off the ring that is drawn around a word or a number, which would be read as brackets."""

from dataclasses import replace

import cv2
import numpy as np

from htr.layout.region import Region
from htr.pixels.components import Components, grow, outlines, without_holes

_SMALLEST_RING = 1.0  # letter heights
_SMALLEST_CONTENT = 0.3  # of the ring's height; an O may hold a dot
_CONVEX = 0.9  # the area that a ring encloses, over that of its hull
_MOST_CONTACTS = 4  # an underlined Devanagari word is closed too, but by its own strokes
_WORD_SHAPE = 1.2  # width over height


def without_rings(region: Region, letter: float) -> Region:
    if not (rings := find_rings(region.ink, letter)).any():
        return region
    ink = region.ink & (1 - rings)
    image = np.where(grow(rings, 2) > ink, np.uint8(255), region.image)
    return replace(region, image=image, ink=ink)


def find_rings(ink: np.ndarray, letter: float) -> np.ndarray:
    """The mask of the rings and frames."""
    filled, radius, rings = without_holes(ink), _SMALLEST_RING * letter / 2, np.zeros_like(ink)
    if not (middles := _depth(filled) > radius).any():
        return rings
    # An opening takes off the letters that touch a ring from outside, and its overshoot.
    reached = cv2.distanceTransform((~middles).view(np.uint8), cv2.DIST_L2, 3) < 1.5 * radius
    for outline in outlines(filled & reached):
        if cv2.contourArea(outline) > _CONVEX * cv2.contourArea(cv2.convexHull(outline)):
            rings |= _ring(ink, outline)
    return rings


def _ring(ink: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """The ink along the outline; none if it holds no writing, and so is a letter itself."""
    inside = cv2.fillPoly(np.zeros_like(ink), [outline], 1)
    depth, pieces = _depth(inside), Components.of(ink & inside)
    rim = 1.5 * pieces.pen[np.argmax(pieces.width + pieces.height)] + 1.5
    ring, content = ink & inside & (depth < rim), ink & (depth >= rim)
    contacts = len(Components.of(content & (depth < rim + 1.5)))
    _, _, width, height = cv2.boundingRect(outline)
    holds_loose_writing = np.count_nonzero(pieces.height > _SMALLEST_CONTENT * height) > 1
    # The flourish inside a capital also joins its outline, but a word's ring is wider.
    holds_a_word = width > _WORD_SHAPE * height and contacts <= _MOST_CONTACTS
    holds_a_word &= bool(content.sum() > ring.sum() / 2)
    return np.asarray(ring & (holds_loose_writing or holds_a_word))


def _depth(mask: np.ndarray) -> np.ndarray:
    return cv2.distanceTransform(np.pad(mask, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
