"""First looks at a page: how large its writing is, and at what angle it runs."""

from dataclasses import dataclass

import cv2
import numpy as np

from htr.layout.lines.direction import find_skew
from htr.layout.lines.network import CORE, STRIDE, Maps, look, network_input
from htr.pixels.components import Components, grow, weighted_median
from htr.pixels.view import View

_FIRST_PIXELS, _MOST_PIXELS = 300_000, 2_500_000
_LONGEST_SIDE = 8000
_MOST_ENLARGED = 2.0
_SEEN_CORES = (3.0, 28.0)  # pixels; of writing outside this range the network knows nothing
_CLEAR_LEAD = 1.4  # where two copies show the same lines, the larger one tells their size better
_MOSTLY, _LAST_RESORT = 0.5, 0.05  # header lines may be nearly half of Devanagari's ink
_FAINTEST = 0.1  # ink, as the square of the network's input; less is the paper's grain
_NEAR_ENOUGH = 1.3  # times the best size
_LEVEL_ENOUGH = 0.4  # degrees
_SHORTEST_GUIDE = 6  # core heights: a shorter line does not tell the page's angle
_SHORTEST_ENTRY = 1.5  # core heights
_SEEN_SLOPE = 0.3  # of the true one, at least; the finder draws a short band too level


@dataclass(frozen=True, eq=False)
class Scale:
    view: View  # all of the sheet, at the input's size, with the lines level or upright
    maps: Maps  # of the same area

    @property
    def core(self) -> float:
        """The usual height of small letters, in pixels of `view`."""
        return usual_core(self.maps) * self.view.width / self.maps.view.width

    @property
    def length(self) -> float:
        """Of all the lines that the finder sees, roughly in widths of the view."""
        return _length_written(self.maps)

    def turned(self, grey: np.ndarray, degrees: int) -> "Scale":
        if not degrees:
            return self
        return Scale(
            self.view.turned(degrees), look(grey, self.maps.view.turned(degrees).scaled(STRIDE))
        )


def estimate_scale(grey: np.ndarray, view: View) -> Scale | None:
    """None if there is nothing like writing in the view."""
    first = _limited(view, (_FIRST_PIXELS / (view.width * view.height)) ** 0.5)
    looks = [look(grey, view.scaled(first / 3**n)) for n in range(3)]
    merits = [_length_written(maps) / _CLEAR_LEAD**n for n, maps in enumerate(looks)]
    trust = np.where(_shares_ruled(grey, looks) > _MOSTLY, _LAST_RESORT, 1.0)
    maps = looks[int(np.argmax(merits * trust))]
    if not _length_written(maps) and (closest := _limited(view, 1.0)) > _NEAR_ENOUGH * first:
        maps = look(grey, view.scaled(closest))
    if not _length_written(maps):
        return None
    for _ in range(2):
        seen_at = STRIDE * maps.view.width / view.width
        wanted = _limited(view, seen_at * CORE / (STRIDE * usual_core(maps)))
        skew = _skew(maps)
        if abs(skew) < _LEVEL_ENOUGH and abs(np.log(wanted / seen_at)) < np.log(_NEAR_ENOUGH):
            break
        view = view.turned(skew) if abs(skew) >= _LEVEL_ENOUGH else view
        maps = look(grey, view.scaled(wanted))
        if not _bands(maps).any():
            return None
    return Scale(view, maps)


def usual_core(maps: Maps) -> float:
    """In pixels of the maps. A band counts by its length, so that a heading weighs little."""
    sizes = maps.size[_bands(maps)]
    return float(weighted_median(sizes, 1 / sizes)) if len(sizes) else CORE / STRIDE


def _limited(view: View, factor: float) -> float:
    most = (_MOST_PIXELS / (view.width * view.height)) ** 0.5
    return float(min(factor, most, _MOST_ENLARGED, _LONGEST_SIDE / max(view.width, view.height)))


def _bands(maps: Maps) -> np.ndarray:
    return np.asarray(maps.level + maps.sideways > 0.5)


def _length_written(maps: Maps) -> float:
    """Of all lines together, in widths of the view.

    A small copy may show a whole list as one thick line. That has more area than the true lines,
    but less length.
    """
    least, most = np.divide(_SEEN_CORES, STRIDE)
    trusted = (maps.size > least) & (maps.size < most)
    bands = np.maximum(maps.level + maps.sideways - 0.6, 0) * trusted
    return float((bands / maps.size).sum() / maps.view.width)


def _shares_ruled(grey: np.ndarray, looks: list[Maps]) -> np.ndarray:
    """For each look, how much of the ink of its lines the first and closest takes for rules.

    From afar, the walls of a table pass for the strokes of one large word.
    """
    rule, view = looks[0].rule, looks[0].view
    darkness = network_input(view.scaled(STRIDE).render(grey)[0])[..., 0] ** 2
    ink = cv2.resize(darkness, rule.shape[::-1], interpolation=cv2.INTER_AREA)
    ink[ink < _FAINTEST] = 0
    lines = (maps.writing * grow(_bands(maps).view(np.uint8), 3) for maps in looks)
    weights = [ink * cv2.resize(written, rule.shape[::-1]) for written in lines]
    return np.array([(weight * rule).sum() / (weight.sum() + 1e-6) for weight in weights])


def _skew(maps: Maps) -> float:
    """Rules count too: they are straighter than the writing, and are erased best when level."""
    bands = Components.of(_bands(maps).view(np.uint8))
    skew = find_skew(bands.mask | (maps.rule > 0.5))
    if np.maximum(bands.width, bands.height).max() >= _SHORTEST_GUIDE * usual_core(maps):
        return skew
    # Short entries may line up by chance, so they must also slope that way themselves.
    slopes = _slopes(bands, _SHORTEST_ENTRY * usual_core(maps))
    seen = -np.median((slopes + 45) % 90 - 45) if len(slopes) > 3 else 0.0
    return skew if seen * skew > _SEEN_SLOPE * skew**2 else 0.0


def _slopes(bands: Components, shortest: float) -> np.ndarray:
    """The degrees by which each band of that length falls to the right."""
    rows, columns, band = bands.points
    offsets = columns - bands.centre_x[band] + 1j * (rows - bands.centre_y[band])
    doubled = np.bincount(band, (offsets**2).real) + 1j * np.bincount(band, (offsets**2).imag)
    return np.angle(doubled[np.maximum(bands.width, bands.height) > shortest], deg=True) / 2
