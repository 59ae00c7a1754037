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
from htr.layout.crops.scraps import find_scraps
from htr.layout.crops.sketch import LARGEST_CROP, PAGES_LETTER, TINY, Sketch
from htr.layout.crops.sorting import Sorting, sort_rows
from htr.layout.crops.surrounds import find_surrounds
from htr.layout.interlinear.words import Squeezed, find_squeezed
from htr.layout.level import Patch
from htr.layout.region import Layout, Region
from htr.pixels.components import Components, grow

_MOST_LAYERS = 4.2  # strokes over each other in an average column of one line


@dataclass(frozen=True, eq=False)
class Crop:
    """An image with a few rows of writing at most."""

    sketch: Sketch
    rows: list[np.ndarray] = field(default_factory=list)
    prompts: Prompts = field(default_factory=dict)

    def prompt_choices(self) -> list[list[Candidate[bool]]]:
        return [is_a_prompt(self.sketch, prompt) for prompt in self.prompts.values()]

    def with_prompts(self, are_prompts: list[bool]) -> "Crop":
        return replace(self, prompts=dict(compress(self.prompts.items(), are_prompts)))

    @property
    def is_one_line(self) -> bool:
        return self._sortings[0].is_one_line

    def as_one_line(self) -> list[Candidate[Layout]]:
        if not len(self.sketch.pieces):
            return [Candidate(Layout("word", []))]
        layouts = map(self._layout, self._sortings)
        return [Candidate(layout, [layout.regions[0].image]) for layout in layouts]

    def whole_rows(self) -> list[Region]:
        """From the top, each with the others painted out. Empty unless there are several."""
        if len(bands := stroke_bands(self._mask)) < 2:
            return []
        owners = np.searchsorted((bands[1:, 0] + bands[:-1, 1]) / 2, np.arange(len(self._mask)))
        return self._as_rows([self._mask * (owners == row)[:, None] for row in range(len(bands))])

    def squeezed_words(self) -> list[Squeezed]:
        """What the image's edge cuts through is a neighbour's."""
        if len(self.rows) < 2 or not self._mask.any():
            return []
        shown = (255 - 255 * self.sketch.ink).astype(np.uint8)
        found = find_squeezed([Patch(Region(shown, self._mask, self.sketch.placement), 0, 0)])
        boxes = {word: word.patch.box for word in found}
        return [word for word, (_, y, _, h) in boxes.items() if 0 < y < len(shown) - h]

    def rows_with(self, words: list[Squeezed]) -> list[Region]:
        """As `whole_rows`, with each of these in a row of its own."""
        masks = [word.line.region.pieces.select(word.flags) for word in words]
        masks += [self._mask - np.max(masks, axis=0)] if words else []
        return self._as_rows(sorted(masks, key=lambda mask: np.nonzero(mask)[0].mean()))

    def _as_rows(self, masks: list[np.ndarray]) -> list[Region]:
        return [replace(self.sketch.only(mask), row=row) for row, mask in enumerate(masks)]

    @cached_property
    def _mask(self) -> np.ndarray:
        """Of the ink that may be part of a line."""
        pieces, strays = self.sketch.pieces, self._sortings[0].strays
        return pieces.select(~strays) if strays.any() else pieces.mask

    @cached_property
    def _sortings(self) -> list[Sorting]:
        scraps = find_scraps(self.sketch.pieces)
        return [
            Sorting(one.is_one_line, one.strays | scraps.all, [*one.unread, *scraps.unread])
            for one in sort_rows(self.sketch.pieces, self.rows, self.prompts)
        ]

    def _layout(self, sorting: Sorting) -> Layout:
        sketch, pieces, strays = self.sketch, self.sketch.pieces, sorting.strays
        region = sketch.only(pieces.select(~strays)) if strays.any() else sketch.region()
        unread = (replace(region, ink=pieces.select(row)).box for row in sorting.unread)
        return Layout(kind_of(region.ink), [region], unread=tuple(unread))


def find_crop(sketch: Sketch, one_line: bool) -> Crop | None:
    """None if the image needs the analysis of a page. `one_line`: the user says that it is."""
    height, large = len(sketch.grey), len(sketch.grey) > LARGEST_CROP
    if sketch.is_blank or (min(sketch.grey.shape) <= TINY and not large):
        return Crop(sketch)
    if not len(sketch.pieces) or (large and not _is_plain(sketch.ink, sketch.pieces)):
        return None
    sketch = _without_surrounds(sketch)
    trusted, ink, pieces = one_line and not large, sketch.ink, sketch.pieces
    letter = pieces.letter_height()
    if not trusted and (_is_loose(pieces, letter, height) or _is_texture(ink, pieces)):
        return None
    if not trusted and _is_picture(sketch.small, ink, pieces):
        return None
    if (rows := find_rows(pieces, letter)) is None:
        return Crop(sketch) if trusted else None
    return Crop(sketch, rows, possible_prompts(pieces, rows))


def _without_surrounds(sketch: Sketch) -> Sketch:
    """As it is if they are all that it holds."""
    if (surrounds := find_surrounds(sketch.faint_pieces)) is None:
        return sketch
    cleared = Sketch.of(sketch.painted_out(surrounds, sketch.faint_pieces.mask - surrounds))
    return cleared if len(cleared.pieces) else sketch


def kind_of(ink: np.ndarray) -> str:
    """Whether one row of writing is a char, a word or a line."""
    left, top, width, height = cv2.boundingRect(ink)
    if width > 7 * height:
        return "line" if height > 4 else "word"
    if height < TINY or width > 1.45 * height:
        return "word"
    body = ink[top : top + height, left : left + width]
    strokes = (np.count_nonzero(body[:, 1:] > body[:, :-1]) + body[:, 0].sum()) / height
    framed_square = 0.75 < ink.shape[1] / ink.shape[0] < 1.33
    return "char" if strokes < 3.6 and (width > 0.35 * height or framed_square) else "word"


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
    if height > 80 and letter < PAGES_LETTER * rows:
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
