"""The scraps of its neighbours at the sides of a word that was cut out. They read as marks."""

from typing import NamedTuple

import cv2
import numpy as np

from htr.pixels.components import Components

_BODY = (0.05, 0.95)  # shares of a word's ink, from the top
# In letter heights:
_LONGEST = 10.0  # a whole line is often cut out flush with its first letter or its full stop
_WIDEST, _DOT = 0.7, 0.25
_APART = 0.25
_FLUSH = 0.05  # between an edge and ink that reaches it


class Scraps(NamedTuple):
    """The arrays flag a crop's pieces."""

    all: np.ndarray
    unread: list[np.ndarray]  # for each side, those that may as well be a sign or a digit


def find_scraps(pieces: Components) -> Scraps:
    """A narrow piece touches a side and stands apart, though the crop was not fitted to it.

    That shows if the word itself reaches that side too, or has room on the other three.
    """
    height, width = pieces.mask.shape
    sides = np.array([pieces.left, width - pieces.right])  # [2, pieces]: how far each is from it
    scraps, unread = np.zeros(len(pieces), bool), []
    if len(pieces) < 2 or sides.all():
        return Scraps(scraps, [])
    letter = pieces.letter_height()
    touching = (sides == 0) & (pieces.width < _WIDEST * letter)
    is_word = ~touching.any(axis=0) & (pieces.height > _DOT * letter)
    if width > _LONGEST * letter or not (touching.any() and is_word.any()):
        return Scraps(scraps, [])
    reaches = sides[:, is_word].min(axis=1)
    in_row = np.abs(pieces.centre_y / height - 0.5) < 0.3  # the next line may reach in
    room = np.minimum(pieces.top, height - pieces.bottom)[in_row].min(initial=height)
    for side, reach, other_reach in zip(touching, reaches, reaches[::-1], strict=True):
        is_unfitted = reach < _FLUSH * letter or min(room, other_reach) > 0
        if side.any() and is_unfitted and _is_beside(pieces, side, is_word, letter):
            scraps |= side
            if np.maximum(pieces.width, pieces.height)[side].max() > _DOT * letter:
                unread.append(side)
    return Scraps(scraps, unread)


def _is_beside(pieces: Components, some: np.ndarray, word: np.ndarray, letter: float) -> bool:
    """What is over or under the word is its own: a dot, a sign or the bar of a T."""
    mask, own = pieces.select(word), pieces.select(some) > 0
    top, bottom = np.quantile(np.nonzero(mask)[0], _BODY)
    is_level = (some & (pieces.bottom > top) & (pieces.top < bottom)).any()
    gap = cv2.distanceTransform(1 - mask, cv2.DIST_L2, 3)[own].min()
    return bool(is_level and gap > _APART * letter)
