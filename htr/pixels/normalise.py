"""The one normalisation, for training and reading: a grey crop becomes a strip of upright ink."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import cv2
import numpy as np

from htr.pixels.components import runs
from htr.pixels.geometry import Geometry, drop_stray_bands, measure
from htr.pixels.ink import drop_specks, to_ink

FRAME_WIDTH = 4  # strip columns for each frame of the network's output
MARGIN = 4
_WIDTH_STEP = 8
_LONGEST_GAP = 20  # blank columns beyond this tell the network nothing
_STROKE = 0.35  # ink; the blur between two close strokes stays under it
_EDGE_SQUEEZE = 0.55  # ascenders and descenders get fewer rows than the core band
_LARGEST_CORE = 20.0  # larger writing is shrunk first, or the warp would skip thin strokes
_MOST_PIXELS = 4_000_000
_WIDEST_STRIP = 16_000


@dataclass(frozen=True)
class Normalisation:
    """What a model was trained to see; stored in its folder."""

    height: int = 32
    core: float = 11.0  # rows given to the core band
    pitch: float = 6.8  # columns from one stroke to the next
    deslant: bool = True
    least_step: int = 0  # columns from one separate stroke to the next; closer ones are moved apart


@dataclass(frozen=True)
class Writing:
    """Ink cropped to the writing and measured. Crop pixel = `origin` + ink pixel / `scale`."""

    ink: np.ndarray  # float32 [H, W]
    geometry: Geometry
    origin: tuple[float, float]
    scale: float

    @cached_property
    def inked_columns(self) -> np.ndarray:
        """Of `ink`."""
        return np.flatnonzero(self.ink.max(axis=0) > 0.25)

    def middle_at(self, columns: np.ndarray) -> np.ndarray:
        """The crop's row of the letters' middle, in each of these columns of the crop."""
        (x, y), middle = self.origin, self.geometry.middle
        rows = np.interp((columns - x) * self.scale, np.arange(len(middle)), middle)
        return np.asarray(y + rows / self.scale)


@dataclass(frozen=True)
class Strip:
    """The network's input."""

    pixels: np.ndarray  # float32 [height, W]; ink is 1
    source_x: np.ndarray  # [W]: the crop's column that each column shows at the letters' middle


def normalise(grey: np.ndarray, settings: Normalisation) -> Strip | None:
    """None if the crop holds no ink."""
    writing = find_writing(grey)
    return None if writing is None else to_strip(writing, settings)


def to_strip(writing: Writing, settings: Normalisation) -> Strip:
    map_x, map_y = sampling_grid(writing, settings)
    pixels = resample(writing.ink, map_x, map_y)
    kept = useful_columns(pixels, settings.least_step)
    source_x = writing.origin[0] + map_x[len(map_x) // 2, kept] / writing.scale
    pixels = add_margins(pixels[:, kept])
    return Strip(pixels, source_x.take(np.arange(pixels.shape[1]) - MARGIN, mode="clip"))


def find_writing(grey: np.ndarray, ink: np.ndarray | None = None) -> Writing | None:
    """`ink` is `to_ink(grey)`, for a caller that has it already."""
    scale = min(1.0, (_MOST_PIXELS / grey.size) ** 0.5, 30_000 / max(grey.shape))
    if ink is None or scale < 1:
        ink = to_ink(_shrink(grey, scale))
    return measure_writing(drop_stray_bands(drop_specks(ink)), scale)


def measure_writing(ink: np.ndarray, scale: float = 1.0) -> Writing | None:
    origin = np.zeros(2)
    while True:
        left, top, width, height = cv2.boundingRect((ink > 0.25).view(np.uint8))
        if width == 0:
            return None
        ink = cv2.copyMakeBorder(ink, 2, 2, 2, 2, cv2.BORDER_CONSTANT, value=0)
        ink = ink[top : top + height + 4, left : left + width + 4]
        origin += np.array([left - 2, top - 2]) / scale
        geometry = measure(ink)
        if geometry.core <= 1.2 * _LARGEST_CORE:
            return Writing(ink, geometry, (float(origin[0]), float(origin[1])), scale)
        factor = _LARGEST_CORE / geometry.core
        ink = _shrink(ink, factor)
        # Shrinking greys a thin pen.
        ink = np.minimum(ink / max(float(np.quantile(ink[ink > 0], 0.9)), 1e-3), 1)
        scale *= factor


def between_columns(writing: Writing, *stretches: tuple[float, float]) -> Writing | None:
    """The writing in those stretches of the crop's columns, measured anew. None if it is blank."""
    x, y = writing.origin
    columns = x + np.arange(writing.ink.shape[1]) / writing.scale
    kept = np.any([(columns >= left) & (columns < right) for left, right in stretches], axis=0)
    if not kept.any():
        return None
    first, last = np.flatnonzero(kept)[[0, -1]].tolist()
    first, stop = max(first - 2, 0), last + 3  # with room for a blank rim
    piece = measure_writing(writing.ink[:, first:stop] * kept[first:stop], writing.scale)
    x += first / writing.scale
    return piece and replace(piece, origin=(x + piece.origin[0], y + piece.origin[1]))


def sampling_grid(
    writing: Writing, settings: Normalisation, zoom: float = 1.0, stretch: float = 1.0
) -> tuple[np.ndarray, np.ndarray]:
    """Where in the ink each strip pixel comes from: two float32 [2 * height, W] maps.

    Rows are sampled twice over and averaged, since the squeezed edges would otherwise alias.
    """
    shape = writing.geometry
    row_step = shape.core / settings.core / zoom
    # Narrow hands get more frames and wide ones fewer, if there are enough strokes to tell.
    trust = 0.85 * shape.strokes / (shape.strokes + 2)
    aspect = (shape.pitch / settings.pitch / (shape.core / settings.core)) ** trust
    column_step = shape.core / settings.core * float(np.clip(aspect, 0.45, 2.5)) / stretch

    below_middle = (_sampled_rows(settings.height) * row_step)[:, None]
    slant = shape.slant if settings.deslant else 0.0
    height, width = writing.ink.shape
    overhang = abs(slant) * height / 2 + 2 * column_step
    column_step = max(column_step, (width + 2 * overhang) / _WIDEST_STRIP)
    columns = np.arange(-overhang, width + overhang, column_step, dtype=np.float32)
    middle = np.interp(columns, np.arange(width), shape.middle).astype(np.float32)
    return columns - np.float32(slant) * below_middle, middle + below_middle


@cache
def _sampled_rows(height: int) -> np.ndarray:
    """From the middle, in steps of the core band's rows."""
    half = height / 2
    rows = np.linspace(-half + 0.25, half - 0.25, 2 * height, dtype=np.float32)
    return np.asarray(rows * (1 + _EDGE_SQUEEZE * (rows / half) ** 2))


def resample(ink: np.ndarray, map_x: np.ndarray, map_y: np.ndarray) -> np.ndarray:
    doubled = cv2.remap(ink, map_x, map_y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_CONSTANT)
    return np.asarray((doubled[0::2] + doubled[1::2]) * np.float32(0.5))


def useful_columns(pixels: np.ndarray, least_step: int) -> np.ndarray:
    """Indices of the columns from the first ink to the last, with long gaps shortened."""
    darkest = pixels.max(axis=0)
    inked = darkest > 0.12
    found = np.flatnonzero(inked)
    if not len(found):
        return np.arange(min(pixels.shape[1], FRAME_WIDTH))
    near = cv2.dilate(inked.view(np.uint8)[None], np.ones((1, _LONGEST_GAP + 1), np.uint8))[0]
    kept = found[0] + np.flatnonzero(near[found[0] : found[-1] + 1])
    return kept.repeat(_repeats(darkest[kept], least_step)) if least_step else kept


def _repeats(darkest: np.ndarray, least_step: int) -> np.ndarray:
    """For each column. CTC needs a blank frame in a doubled label, and 111 has no room for it."""
    strokes, repeats = runs(darkest > _STROKE).tolist(), np.ones(len(darkest), int)
    for (start, stop), (next_start, next_stop) in pairwise(strokes):
        if (lack := least_step - (next_start + next_stop - start - stop) // 2) > 0:
            repeats[stop + darkest[stop:next_start].argmin()] += lack
    return repeats


def add_margins(pixels: np.ndarray) -> np.ndarray:
    """Widths come in steps, so that strips can share a batch with no change to their result."""
    width = pixels.shape[1]
    after = MARGIN + (-(width + 2 * MARGIN)) % _WIDTH_STEP
    return cv2.copyMakeBorder(pixels, 0, 0, MARGIN, after, cv2.BORDER_CONSTANT, value=0)


def _shrink(image: np.ndarray, factor: float) -> np.ndarray:
    if factor >= 1:
        return image
    size = (max(1, round(image.shape[1] * factor)), max(1, round(image.shape[0] * factor)))
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA)
