"""An open notebook shows two pages, with a shaded fold between them."""

from itertools import product

import cv2
import numpy as np

from htr.layout.lines.scale import Scale
from htr.layout.paper.sheet import without_writing
from htr.pixels.components import grow
from htr.pixels.view import View, corners, transform

_SEARCH_SIDE = 400
_SHADE, _CREST = 41, 11  # pixels across, in the small copy; a hand's shadow has no such crest
_DEEP, _SHARP = 0.03, 0.01  # the least log ratio of the paper to the fold, over those widths
_DARKEST = 0.2  # no more than this counts, or one dark spot would outweigh a whole fold
_PROBES = 40  # on each line that is tried
_NARROWEST_PAGE, _MOST_LEAN = 0.08, 0.2  # shares of the view's width and height
_SHORTEST, _UNBROKEN = 0.6, 0.9  # shares of the view's height, and of the writing's
_CLEAR = 0.5  # core heights on each side, which no line may enter


def facing_pages(
    grey: np.ndarray, view: View, scale: Scale, tables: list[np.ndarray]
) -> list[View]:
    """The two pages, or none unless a fold parts the lines. `tables` are the corners of grids."""
    maps = scale.maps
    turn = 90 * bool((maps.sideways > 0.5).sum() > (maps.level > 0.5).sum())
    upright = view.turned(turn)
    factor = _SEARCH_SIDE / max(view.width, view.height)
    small = upright.scaled(factor)
    letters = np.argwhere((maps.level + maps.sideways > 0.5) & (maps.writing > 0.5))[:, ::-1]
    if not len(letters) or min(small.width, small.height) < 2 * _SHADE:
        return []
    to_small = np.linalg.inv(small.to_input)
    written = transform(to_small @ maps.view.to_input, letters + 0.5)
    if (fold := _find_fold(small.render(grey)[0], written[:, 1])) is None:
        return []

    def beyond(points: np.ndarray) -> np.ndarray:
        return np.asarray(points[:, 0] - np.interp(points[:, 1], (0, small.height), fold))

    grids = [beyond(transform(to_small, table.reshape(-1, 2))) for table in tables]
    if not all(map(_is_on_one_side, grids)) or _is_on_one_side(beyond(written)):
        return []
    if np.abs(beyond(written)).min() < _CLEAR * factor * scale.core:
        return []
    return [page.turned(-turn) for page in _parted(upright, fold / factor)]


def _is_on_one_side(offsets: np.ndarray) -> bool:
    return bool(offsets.min() * offsets.max() > 0)


def _find_fold(small: np.ndarray, written: np.ndarray) -> np.ndarray | None:
    """Its columns at the top and at the bottom. `written` holds the rows of the writing."""
    light = np.log(without_writing(small).astype(np.float32) + 12)
    shade, crest = (
        cv2.morphologyEx(light, cv2.MORPH_BLACKHAT, np.ones((1, across)))
        for across in (_SHADE, _CREST)
    )
    is_shaded = (shade > _DEEP) & (crest > _SHARP)
    height, width = small.shape
    if is_shaded.any(axis=1).mean() < _SHORTEST:
        return None
    margin, lean = round(_NARROWEST_PAGE * width), int(_MOST_LEAN * height)
    ends = np.array(list(product(range(margin, width - margin), range(-lean, lean + 1, 2))))
    ends = ends.cumsum(axis=1)[np.abs(ends.sum(axis=1) - width / 2) < width / 2 - margin]
    merits = shade.clip(max=_DARKEST) + crest.clip(max=_DARKEST / 4)
    best = ends[_along(merits, ends, _PROBES).sum(axis=0).argmax()]
    on_it = _along(grow(is_shaded.view(np.uint8), 2, 0), best, height)
    beside_writing = on_it[max(int(written.min()), 0) : int(written.max()) + 1]
    is_whole = on_it.mean() > _SHORTEST and beside_writing.mean() > _UNBROKEN
    return best + 0.5 if is_whole else None


def _along(values: np.ndarray, ends: np.ndarray, count: int) -> np.ndarray:
    """[count, ...]: evenly spaced values on each line. `ends` is [..., 2]."""
    rows, (tops, bottoms) = np.linspace(0, len(values) - 1, count).astype(int), ends.T
    return np.asarray(values[rows, np.linspace(tops, bottoms, count).astype(int).T].T)


def _parted(view: View, fold: np.ndarray) -> list[View]:
    pages = []
    for side in ([1, 2], [0, 3]):  # the corners that move to the fold
        outline = corners(view.width, view.height)
        outline[side, 0] = fold
        page = View(view.to_input, view.width, view.height, transform(view.to_input, outline))
        pages.append(page.cut(int(outline[:, 0].min()), 0, int(outline[:, 0].max()), view.height))
    return pages
