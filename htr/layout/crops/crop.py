"""The quick way, for an image that is one character, word or line: it passes through as it is."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress

import cv2
import numpy as np

from htr.layout.candidates import Candidate
from htr.layout.crops.bands import stroke_bands
from htr.layout.crops.prompts import Prompts, is_a_prompt, possible_prompts
from htr.layout.crops.rows import find_rows
from htr.layout.crops.sorting import Sorting, sort_rows
from htr.layout.crops.surrounds import find_surrounds
from htr.layout.region import Layout, Region
from htr.pixels.components import Components, grow
from htr.pixels.ink import to_ink
from htr.pixels.view import Placement, shrink, zoom

LARGEST_CROP = 320  # a taller image must look very plain to skip the page's analysis
_GLANCE_HEIGHT = 96
_MOST_LAYERS = 4.2  # strokes over each other in an average column of one line
_TINY = 12  # too few pixels to judge: a full stop, a comma or a dash
_FAINT = 0.12  # of the pen's darkness; a printed line may be as pale
_FAINTEST_EDGE = 8  # grey levels


@dataclass(frozen=True, eq=False)
class Crop:
    """An image with a few rows of writing at most."""

    grey: np.ndarray
    ink: np.ndarray  # of a smaller copy, like `pieces`
    pieces: Components
    rows: list[np.ndarray] = field(default_factory=list)
    prompts: Prompts = field(default_factory=dict)

    def prompt_choices(self) -> list[list[Candidate[bool]]]:
        return [is_a_prompt(self.ink, self.pieces, prompt) for prompt in self.prompts.values()]

    def with_prompts(self, are_prompts: list[bool]) -> "Crop":
        return replace(self, prompts=dict(compress(self.prompts.items(), are_prompts)))

    @property
    def is_one_line(self) -> bool:
        return self._sortings[0].is_one_line

    def as_one_line(self) -> list[Candidate[Layout]]:
        if not len(self.pieces):
            return [Candidate(Layout("word", []))]
        layouts = map(self._layout, self._sortings)
        return [Candidate(layout, [layout.regions[0].image]) for layout in layouts]

    def whole_rows(self) -> list[Region]:
        """From the top, each with the others painted out. Empty unless there are several."""
        strays = self._sortings[0].strays
        mask = self.pieces.select(~strays) if strays.any() else self.pieces.mask
        if len(bands := stroke_bands(mask)) < 2:
            return []
        owners = np.searchsorted((bands[1:, 0] + bands[:-1, 1]) / 2, np.arange(len(mask)))
        return [
            replace(_only(self.grey, self.pieces, mask * (owners == row)[:, None]), row=row)
            for row in range(len(bands))
        ]

    @cached_property
    def _sortings(self) -> list[Sorting]:
        return sort_rows(self.pieces, self.rows, self.prompts)

    def _layout(self, sorting: Sorting) -> Layout:
        grey, pieces = self.grey, self.pieces
        if sorting.strays.any():
            region = _only(grey, pieces, pieces.select(~sorting.strays))
        else:
            region = _region(grey, pieces, self.ink if self.ink.shape == grey.shape else None)
        rival = replace(region, ink=pieces.select(sorting.rivals)) if sorting.rivals.any() else None
        return Layout(kind_of(region.ink), [region], unread=(rival.box,) if rival else ())


def find_crop(grey: np.ndarray, one_line: bool) -> Crop | None:
    """None if the image needs the analysis of a page. `one_line`: the user says that it is."""
    height, large = len(grey), len(grey) > LARGEST_CROP
    small, ink, pieces = _glance(grey)
    if not large and (min(grey.shape) <= _TINY or (not len(pieces) and _is_blank(small))):
        return Crop(grey, ink, pieces)
    if not len(pieces) or (large and not _is_plain(ink, pieces)):
        return None
    with_faint = Components.of((ink > _FAINT).view(np.uint8))
    if (surrounds := find_surrounds(with_faint)) is not None:
        cleared = _only(grey, with_faint, with_faint.mask - surrounds).image
        if len((again := _glance(cleared))[2]):
            grey, (small, ink, pieces) = cleared, again
    trusted = one_line and not large
    letter = pieces.letter_height()
    if not trusted and (_is_loose(pieces, letter, height) or _is_texture(ink, pieces)):
        return None
    if not trusted and _is_picture(small, ink, pieces):
        return None
    if (rows := find_rows(pieces, letter)) is None:
        return Crop(grey, ink, pieces) if trusted else None
    return Crop(grey, ink, pieces, rows, possible_prompts(pieces, rows))


def _glance(grey: np.ndarray) -> tuple[np.ndarray, np.ndarray, Components]:
    """A smaller copy, its ink, and the pieces of that."""
    height, width = grey.shape
    large = height > LARGEST_CROP
    tallest = LARGEST_CROP if large else _GLANCE_HEIGHT * max(1, min(height / width, 3))
    small = shrink(grey, 1 / np.ceil(max(height / tallest, width / 4096)))
    is_blank = not large and _is_blank(small)
    ink = np.zeros(small.shape, np.float32) if is_blank else to_ink(small)
    return small, ink, Components.of((ink > 0.35).view(np.uint8))


def kind_of(ink: np.ndarray) -> str:
    """Whether one row of writing is a char, a word or a line."""
    left, top, width, height = cv2.boundingRect(ink)
    if width > 7 * height:
        return "line" if height > 4 else "word"
    if height < _TINY or width > 1.45 * height:
        return "word"
    body = ink[top : top + height, left : left + width]
    strokes = (np.count_nonzero(body[:, 1:] > body[:, :-1]) + body[:, 0].sum()) / height
    framed_square = 0.75 < ink.shape[1] / ink.shape[0] < 1.33
    return "char" if strokes < 3.6 and (width > 0.35 * height or framed_square) else "word"


def _is_blank(small: np.ndarray) -> bool:
    """Flat, evenly shaded, or noise in which no pixel resembles its neighbour."""
    if cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((3, 3))).max() < _FAINTEST_EDGE:
        return True
    if min(small.shape) <= _TINY:
        return False
    detail = cv2.subtract(small, cv2.blur(small, (9, 9)), dtype=cv2.CV_32F)
    neighbours = cv2.norm(detail[1:], detail[:-1], cv2.NORM_L2SQR) + cv2.norm(
        detail[:, 1:], detail[:, :-1], cv2.NORM_L2SQR
    )
    likeness = 1 - neighbours / (4 * cv2.norm(detail, cv2.NORM_L2SQR) + 1e-6)
    return likeness < 0.1 and small.size < 20_000


def _is_plain(ink: np.ndarray, pieces: Components) -> bool:
    """Large strokes on clear ground, with no desk around them and no small writing beside them."""
    rim = np.concatenate([ink[0], ink[-1], ink[:, 0], ink[:, -1]])
    faint = (ink > 0.05).view(np.uint8) & (1 - grow(pieces.mask, 3))
    small = pieces.height < 0.08 * len(ink)
    return bool(
        rim.mean() < 0.12
        and faint.mean() < 0.01
        and small.sum() <= max(8, 0.5 * len(pieces))
        and pieces.letter_height() > 0.15 * len(ink)
    )


def _is_loose(pieces: Components, letter: float, height: int) -> bool:
    """Small writing in a wide margin or on a steep slope, or nothing but rules."""
    rows, columns = pieces.mask.shape
    if height > 80 and letter < 0.1 * rows:
        return True
    if len(pieces) > 8 and cv2.boundingRect(pieces.mask)[3] > 5 * letter and height > 80:
        return True
    if min(rows, columns) < 32:
        return False
    level = pieces.mask.mean(axis=1) > 0.9
    if not level.any():
        return False
    upright = pieces.mask.mean(axis=0) > 0.9
    rest = pieces.mask & (1 - grow((level[:, None] | upright).view(np.uint8), 1))
    return bool(level.mean() < 0.3 and rest.sum() < 0.1 * pieces.area.sum())


def _is_texture(ink: np.ndarray, pieces: Components) -> bool:
    """Writing leaves clear paper between its strokes; noise, pictures and grids do not."""
    if ink.size < 1500:
        return False
    mask = pieces.mask
    if np.count_nonzero(mask[1:] > mask[:-1]) > _MOST_LAYERS * np.count_nonzero(mask.any(axis=0)):
        return True
    specks = np.count_nonzero(pieces.area < 4)
    return bool(np.count_nonzero(ink > 0.1) > 0.55 * ink.size or specks > 40 + ink.size / 200)


def _is_picture(small: np.ndarray, ink: np.ndarray, pieces: Components) -> bool:
    """Solid shapes in place of strokes, or ground that has shapes of its own."""
    if min(small.shape) < 48 or small.shape[1] > 5 * small.shape[0]:
        return False
    if pieces.slenderness() < 5.8 or _holds_a_sheet(pieces):
        return True
    clear = 1 - grow(pieces.mask, 2)
    window = (len(small) // 4,) * 2
    ground = cv2.boxFilter(small * clear, cv2.CV_32F, window)
    ground /= cv2.boxFilter(clear, cv2.CV_32F, window) + 1e-3
    contrast = cv2.mean(small, clear)[0] - cv2.mean(small, (ink > 0.6).view(np.uint8))[0]
    return cv2.mean(np.abs(small - ground), clear)[0] > 0.07 * abs(contrast)


def _holds_a_sheet(pieces: Components) -> bool:
    """A sheet on a desk is one large shape, and a solid one once its writing is closed up."""
    height, width = pieces.mask.shape
    solid = cv2.morphologyEx(pieces.mask, cv2.MORPH_CLOSE, np.ones((height // 45 + 1,) * 2))
    thickest = 2 * cv2.distanceTransform(solid, cv2.DIST_L2, 3).max()
    return bool(thickest > max(0.5 * pieces.letter_height(), 0.1 * max(height, width)))


def _region(grey: np.ndarray, pieces: Components, shades: np.ndarray | None = None) -> Region:
    rows, columns = pieces.mask.shape
    to_input = zoom(grey.shape[1] / columns, grey.shape[0] / rows)
    return Region(grey, pieces.mask, Placement(to_input, grey.shape), shades=shades)


def _only(grey: np.ndarray, pieces: Components, kept: np.ndarray) -> Region:
    """The crop with the ink that the mask `kept` lacks painted over in the paper's grey."""
    whole = _region(grey, pieces)
    painted = grow(pieces.mask - kept, 2) & (1 - grow(kept, 1))
    painted = cv2.resize(painted, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    image = np.where(painted, np.uint8(np.median(grey[::2, ::2])), grey)
    return Region(image, kept, whole.placement)
