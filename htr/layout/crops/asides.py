"""Writing in a crop that is far paler or smaller than the rest, which the CRNN would not see."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.crops.bands import stroke_bands
from htr.layout.crops.sketch import PAGES_LETTER, Sketch
from htr.layout.left_over import uncovered
from htr.layout.region import Layout, Region
from htr.pixels.components import SLENDER, Components, grow
from htr.pixels.ink import to_ink

_PALE = 0.6  # of the pen's darkness
_SMALL = 0.45  # of the letters' height, and of the step from one stroke to the next
_APART, _STACKED = 0.3, 0.06  # letter heights: half the widest gap within an aside, and to the rest
_FULL_SIZE = 0.75  # of the letters of the lines that are found: what is so tall is not small
_FEWEST_STROKES, _MORE_THAN_A_SIGN = 3, 6
_MOST_ASIDES = 4
_LOWEST = 4  # pixels
_ROOM = 0.12  # letter heights, between it and the image's top or bottom
_ABOVE_THE_TAILS = 0.75  # of a row's height
_CLEAR = 0.7  # legibility


@dataclass(frozen=True, eq=False)
class Aside:
    region: Region  # cut out at the image's own size
    mask: np.ndarray  # in the sketch
    darkness: float  # as a share of the pen's
    is_small: bool
    is_short: bool = False  # a pale character or two in the line, such as a sum's answer

    @property
    def seems_written(self) -> bool:
        """Even if it cannot be read."""
        return (
            self.is_small
            and self.darkness > _PALE / 2
            and _strokes(self.region.ink) >= _MORE_THAN_A_SIGN
        )

    def choices(self, asides: list["Aside"]) -> list[list[Candidate[bool]]]:
        """It is writing if it passes them all. Dirt does not read clearly.

        What shows through reads better in a mirror. One word may not, so its whole row is tried.
        A digit shows neither, but more than a digit or two would show through.
        """
        if all(aside.is_short for aside in asides):
            return []
        clear = [Candidate(False, handicap=-_CLEAR), Candidate(True, [self.region.image])]
        if self.is_small:
            return [clear]
        level = self.mask.any(axis=1)
        row = [one.region.image for one in asides if not one.is_small and one.mask[level].any()]
        mirrors = [
            Candidate(False, [np.flip(c, axis).copy() for c in row], 0.02) for axis in (1, 0)
        ]
        return [clear, [Candidate(True, row), *mirrors]]


def find_asides(sketch: Sketch) -> list[Aside]:
    """Each may as well be dirt, a dotted line or show-through."""
    if not len(sketch.pieces):
        return []
    letter, pieces = sketch.pieces.letter_height(), sketch.faint_pieces
    if letter < PAGES_LETTER * len(pieces.mask) or len(pieces) < 2:
        return []
    is_pale = pieces.total(sketch.ink > _PALE) < 0.02 * pieces.area
    is_minor = is_pale | (pieces.height < _SMALL * letter)
    if is_minor.all() or pieces.width[is_minor & (pieces.height >= _LOWEST)].sum() < letter / 3:
        return []
    rest = pieces.select(~is_minor)
    is_minor &= pieces.total(grow(rest, _APART * letter / 2, _STACKED * letter)) == 0
    clusters = pieces.clusters(is_minor, _APART * letter, _STACKED * letter)
    rows = (row for members in clusters for row in _in_rows(pieces, members))
    asides = list(filter(None, (_aside(sketch, row, rest, letter) for row in rows)))
    return asides if len(asides) <= _MOST_ASIDES else []


def _in_rows(pieces: Components, members: np.ndarray) -> list[np.ndarray]:
    """Small lines stand closer to each other than the large letters' own parts do."""
    bands = stroke_bands(pieces.select(np.isin(np.arange(len(pieces)), members)))
    rows = np.searchsorted((bands[1:, 0] + bands[:-1, 1]) / 2, pieces.centre_y[members])
    return [members[rows == row] for row in np.unique(rows)]


def _aside(sketch: Sketch, members: np.ndarray, rest: np.ndarray, letter: float) -> Aside | None:
    """What is left of a neighbour's letters lies along the edge, and is none."""
    pieces = sketch.faint_pieces
    (left, top, right, bottom), tallest = pieces.bounds(members), pieces.height[members].max()
    room = min(top, len(rest) - bottom)
    if tallest < _LOWEST or room < _ROOM * letter or rest[top:bottom, left:right].any():
        return None
    mask = pieces.select(np.isin(np.arange(len(pieces)), members))
    region, darkness = _cut_out(sketch, mask), float(np.quantile(sketch.ink[mask > 0], 0.95))
    beside = np.flatnonzero(rest[top:bottom].any(axis=0))
    is_short = len(beside) and bottom - top > max(_FULL_SIZE * letter, (right - left) / 2)
    if is_short and darkness < _PALE and region.pieces.slenderness() > SLENDER:
        return Aside(region, mask, darkness, is_small=False, is_short=True)
    if (strokes := _strokes(region.ink)) < _FEWEST_STROKES:
        return None
    # A vowel sign is as low, and so is a word with no tall letter. Their strokes are no closer.
    is_close = _step(region.ink) < _SMALL * _step(rest) * sketch.placement.step
    if len(beside):
        is_small = is_close and not beside[0] < left < beside[-1]
    else:
        is_small = is_close or strokes >= _MORE_THAN_A_SIGN
    is_small = bool(is_small and tallest < _SMALL * letter)
    return Aside(region, mask, darkness, is_small) if is_small or darkness < _PALE else None


def in_one_hand(sketch: Sketch, asides: list[Aside]) -> np.ndarray:
    """The image with the pale ones as dark as the pen, and the small ones painted out."""
    grey = sketch.grey
    for aside in asides:
        where = sketch.enlarged(grow(aside.mask, 2)) > 0
        paper = np.median(grey[where & (sketch.enlarged(aside.mask) == 0)])
        gain = 0.0 if aside.is_small else 1 / (0.1 + aside.darkness)
        grey = np.where(where, paper + gain * (grey - paper), grey).clip(0, 255).astype(np.uint8)
    return grey


def has_own_places(layout: Layout, asides: list[Aside]) -> bool:
    """Whether small writing is in a table's cell, or is small only beside a drawing."""
    letters = [r.letter * r.placement.step for r in layout.regions if r.letter is not None]
    heights = [aside.region.box.h for aside in asides if aside.is_small]
    return bool(layout.tables or (letters and heights and min(heights) > _FULL_SIZE * max(letters)))


def with_small_ones(layout: Layout, asides: list[Aside]) -> Layout:
    """Each joins the row that it is level with, or gets one of its own."""
    regions = list(layout.regions)
    for region in (aside.region for aside in asides if aside.is_small):
        x, y, w, h = region.box
        middle = (x + w / 2, y + h / 2)
        place = sum(other.box.y < middle[1] for other in regions)
        before = regions[place - 1] if place else None
        if before and _is_in_row(middle, before.box):
            regions.insert(place, region.marked(row=before.row, belongs_at=middle))
        else:
            later = [other.marked(row=other.row + 1) for other in regions[place:]]
            regions[place:] = [region.marked(row=before.row + 1 if before else 0), *later]
    if len(regions) == len(layout.regions):
        return layout
    return replace(layout, kind="page" if regions[-1].row else "line", regions=regions)


def _is_in_row(point: tuple[float, float], row: Box) -> bool:
    """What lies under the row's letters, beside a tail, is not."""
    across, down = np.subtract(point, row[:2]) / row[2:]
    return bool(down < (_ABOVE_THE_TAILS if 0 < across < 1 else 1))


def with_warnings(layout: Layout, illegible: list[Aside]) -> Layout:
    """The box of a crop's one region is around all of its ink, and so accounts for nothing."""
    lines = [region.box for region in layout.regions] if len(layout.regions) > 1 else []
    boxes = [aside.region.box for aside in illegible if aside.seems_written]
    lost = boxes and uncovered(boxes, [*layout.unread, *lines])
    return replace(layout, unread=(*layout.unread, *lost))


def _strokes(mask: np.ndarray) -> float:
    """Across the body of the writing. The ragged edge of a line adds to a row or two alone."""
    return float(np.sort(np.count_nonzero(mask[:, 1:] > mask[:, :-1], axis=1))[-_LOWEST:][0])


def _step(mask: np.ndarray) -> float:
    """From one stroke to the next."""
    return float(np.count_nonzero(mask.any(axis=0)) / max(_strokes(mask), 1))


def _cut_out(sketch: Sketch, mask: np.ndarray) -> Region:
    x, y, w, h = cv2.boundingRect(sketch.enlarged(grow(mask, 2)))
    image = sketch.grey[y : y + h, x : x + w].copy()
    ink = (to_ink(image) > 0.35).view(np.uint8)
    return Region(image, ink, replace(sketch.placement, to_input=np.eye(3)).moved(x, y))
