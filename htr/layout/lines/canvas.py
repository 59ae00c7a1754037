"""The level, flattened page at the size that it is worked on, and the lines cut from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.ink.binding import is_binding
from htr.layout.ink.drawn_lines import is_scrap_of_a_line, parted_from_drawn_lines
from htr.layout.ink.mapped_ink import MappedInk
from htr.layout.ink.owners import line_ink
from htr.layout.ink.pens import in_one_pen
from htr.layout.left_over import left_over
from htr.layout.level import LevelPage, Patch
from htr.layout.lines.columns import find_blocks
from htr.layout.lines.grid import Grid
from htr.layout.lines.network import CORE, Maps
from htr.layout.lines.ridges import Ridge, find_ridges, linked
from htr.layout.lines.scale import Scale
from htr.layout.lines.slanting_rules import without_slanting_rules
from htr.layout.paper.binarise import flatten
from htr.layout.paper.clutter import is_clutter
from htr.layout.paper.rules import erase_rules
from htr.pixels.components import Components

_CORES = (11.0, 15.0)  # the range of core heights at which lines are cut
_MOST_PIXELS = 9_000_000
_LETTERS = (1.1, 2.4)  # a typical piece of writing is so many core heights tall
_LONGEST_ARROW, _SHORTEST_RULE = 20, 12  # core heights


@dataclass(frozen=True, eq=False)
class Canvas:
    page: LevelPage
    window: Box  # the part of the page that has writing; the arrays cover only that
    darkness: np.ndarray  # with shadows and rules taken off, and pale lines darkened
    ruled: np.ndarray  # the darkness with only the shadows taken off
    ink: np.ndarray
    lines: list[Patch]  # in reading order
    hangs: bool = False  # rules run along the tops of the letters, and may be left as header lines
    left_over: Sequence[Box] = ()  # on the level page: writing that no line took


def cut_lines(grey: np.ndarray, scale: Scale, may_hang: bool = True) -> Canvas:
    maps, factor = scale.maps, _working_size(scale)
    view, core = scale.view.scaled(factor), factor * scale.core
    if not (ridges := find_ridges(maps)):
        return _blank(LevelPage(grey, view, 1.5 * core))
    step = np.array([view.width / maps.view.width, view.height / maps.view.height])
    window = _around(ridges, maps, step, (view.width, view.height))
    columns, rows = (
        ((start + 0.5 + np.arange(length)) / size).astype(int)
        for start, length, size in zip(window[:2], window[2:], step, strict=True)
    )
    grid = Grid(rows, columns, step[0])
    shown = view.cut(window.x, window.y, window.x + window.w, window.y + window.h)
    pixels, inside = shown.render(grey)
    flat = flatten(pixels, 1.6 * core)
    ruled = flat.darkness * inside
    unruled, hangs = ruled, False
    if np.count_nonzero(is_rule := maps.rule > 0.5) > 6 * core / grid.step:
        hangs = may_hang and _hang_from_rules(ridges, maps)
        shortest = _SHORTEST_RULE * core
        unruled = erase_rules(ruled, flat.grain, shortest, hangs, _middles(maps, core, grid))
        unruled = without_slanting_rules(unruled, flat.grain, shortest, grid.spread(is_rule))
    darkness, mask, gains = in_one_pen(unruled, flat.grain, core, ridges, maps, grid)
    if not len(ink := Components.of(mask)):
        return _blank(LevelPage(grey, view, 1.5 * core))
    at = grid.of(ink)
    is_writing, on_a_band = maps.writing[at] > 0.5, maps.level[at] + maps.sideways[at] > 0.5
    ink, is_drawn = parted_from_drawn_lines(ink, is_writing, on_a_band, core)
    piece, in_maps = ink.points[2], grid.of(ink)
    is_written = np.bincount(piece, maps.writing[in_maps]) > 0.5 * ink.area
    letter = float(np.clip(ink.letter_height(is_written) / core, *_LETTERS)) * core
    rim = cv2.erode(inside, np.ones((5, 5)), borderType=cv2.BORDER_CONSTANT, borderValue=0) == 0
    seen = MappedInk(ink, darkness, in_maps, maps, float(np.median([r.core for r in ridges])))
    clutter = is_clutter(ink, is_written, seen.mean(maps.rule) > 0.3, flat.paper, rim, letter)
    clutter |= is_drawn | is_binding(seen, ridges, letter)
    clutter |= is_scrap_of_a_line(ink, ruled, unruled, core)
    owners, ridges = line_ink(seen, clutter, ridges)
    is_left = is_written & ~clutter & (np.bincount(piece, owners >= 0) == 0)
    left = [
        box._replace(x=box.x + window.x, y=box.y + window.y)
        for box in left_over(ink, is_left, letter)
    ]
    page = LevelPage(grey, view, letter)
    canvas = Canvas(page, window, darkness, ruled, ink.mask, [], hangs, left)
    for own_y, own_x in _in_reading_order(ink, owners, ridges, letter, grid):
        line = _patch(canvas, own_y, own_x)
        is_darkened = gains[rows[own_y], columns[own_x]] > 1
        line = line.marked(pale=bool(is_darkened.mean() > 0.5))
        canvas.lines.append(replace(line, darkened=is_darkened) if is_darkened.any() else line)
    return canvas


def _middles(maps: Maps, core: float, grid: Grid) -> np.ndarray:
    """The lines' middle bands. They break off at an arrow's shaft, which is no rule either."""
    bridge = np.ones((1, round(_LONGEST_ARROW * core / grid.step) | 1), np.uint8)
    bands = (maps.level > 0.3).view(np.uint8)
    return grid.spread(cv2.morphologyEx(bands, cv2.MORPH_CLOSE, bridge, borderValue=0))


def _in_reading_order(
    ink: Components, owners: np.ndarray, ridges: list[Ridge], letter: float, grid: Grid
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of each line's ink. `owners` has each point's ridge, or -1."""
    y, x, owners = (values[owners >= 0] for values in (*ink.points[:2], owners))
    written = np.zeros_like(ink.mask)
    written[y, x] = 1
    pieces = Components.of(written)
    for block in find_blocks(pieces, letter) if len(pieces) else ():
        points = np.flatnonzero(block[pieces.points[2]])
        members, own = np.unique(owners[points], return_inverse=True)
        spans = (grid.columns[x[points[own == n]]] for n in range(len(members)))
        parts = [
            ridges[m].between(s.min(), s.max() + 1) for m, s in zip(members, spans, strict=True)
        ]
        for line in linked(parts):
            chosen = points[np.isin(own, line)]
            yield y[chosen], x[chosen]


def _blank(page: LevelPage) -> Canvas:
    nothing = np.zeros((1, 1), np.uint8)
    return Canvas(page, Box(0, 0, 1, 1), nothing, nothing, nothing, [])


def _working_size(scale: Scale) -> float:
    view, core = scale.view, scale.core
    factor = min(float(np.clip(core, *_CORES)) / core, 2.5, 30_000 / max(view.width, view.height))
    factor = min(factor, (_MOST_PIXELS / (view.width * view.height)) ** 0.5)
    return 1.0 if 0.75 < factor < 1.25 else factor  # not worth the blur of resampling


def _around(ridges: list[Ridge], maps: Maps, step: np.ndarray, size: tuple[int, int]) -> Box:
    lows = [np.subtract((r.left, r.rows.min()), 7 * r.core) for r in ridges]
    highs = [np.add((r.right, r.rows.max()), 7 * r.core) for r in ridges]
    if len(written := np.argwhere(maps.writing > 0.5)[:, ::-1]):  # a lone digit may have no ridge
        lows.append(written.min(axis=0) - CORE)
        highs.append(written.max(axis=0) + CORE)
    low, high = (np.array([np.min(lows, 0), np.max(highs, 0)]) * step).astype(int).clip(0, size)
    return Box(*low.tolist(), *(high - low).tolist())


def _hang_from_rules(ridges: list[Ridge], maps: Maps) -> bool:
    """Whether rules keep to the tops of the letters, where they may serve as header lines."""
    offsets = np.array([-1.95, -1.6, -1.25, -0.9, -0.6, 0.0, 0.3])[:, None]  # in core heights
    totals = np.zeros(len(offsets))
    for ridge in ridges:
        rows = np.rint(ridge.rows + offsets * ridge.core).astype(int).clip(0, len(maps.rule) - 1)
        totals += maps.rule[rows, np.arange(ridge.left, ridge.right)].sum(axis=1)
    return bool(totals[:-2].max() > 2 * totals[-2:].max())


def _patch(canvas: Canvas, rows: np.ndarray, columns: np.ndarray) -> Patch:
    """These pixels in grey on white, with the faint strokes around them and no other ink."""
    page, margin = canvas.page, canvas.page.margin
    left, top = int(columns.min()) - margin, int(rows.min()) - margin
    own = np.zeros((rows.max() + 1 + margin - top, columns.max() + 1 + margin - left), np.uint8)
    own[rows - top, columns - left] = 1
    move = np.array([[1, 0, -left], [0, 1, -top]], np.float32)
    darkness, ink = (
        cv2.warpAffine(layer, move, own.shape[::-1], flags=cv2.INTER_NEAREST)
        for layer in (canvas.darkness, canvas.ink)
    )
    if (step := page.placement.step) < 0.8:  # enlarging leaves loops half filled in
        blurred = cv2.GaussianBlur(darkness, (0, 0), 0.7 / step)
        darkness = cv2.addWeighted(darkness, 2.2, blurred, -1.2, 0)
    return page.patch(darkness, ink, own, left + canvas.window.x, top + canvas.window.y)
