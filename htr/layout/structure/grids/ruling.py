"""Find what is ruled on a form: grids of cells, rows of character boxes, and tick boxes."""

from dataclasses import dataclass, field, replace
from itertools import pairwise, product

import cv2
import numpy as np

from htr.layout.paper.binarise import flatten
from htr.layout.structure.grids.open_combs import find_open_combs
from htr.layout.structure.grids.struck_rows import with_strikes
from htr.layout.structure.grids.walls import (
    RUN,
    Frame,
    Grid,
    Wall,
    find_frames,
    straight_strokes,
    unbroken_strokes,
)
from htr.layout.structure.grids.written_over import written_over
from htr.pixels.components import Components, grow
from htr.pixels.view import View, shift, shrink, transform

_MOST_PIXELS = 1_000_000
_FAINTEST_WALL = 25  # of 255
_PEN = 2
_TALLEST_LOOK = 128  # pixels
_FEWEST_BOXES = 4
_STACK_SHAPE, _EMPTY = 2.5, 0.005  # boxes along it for each row; the share of a box that is inked
_MOST_SQUARES = 14  # more square cells than this, both ways, are squared paper


@dataclass(frozen=True, eq=False)
class Ruling:
    """Points are in the input image. Which way is up is not yet known."""

    tables: list[Grid] = field(default_factory=list)
    combs: list[Grid] = field(default_factory=list)  # one file of boxes, each for one character
    squares: list[Grid] = field(default_factory=list)  # single small boxes
    rules: np.ndarray = field(default_factory=lambda: np.zeros((0, 2, 2)))  # each one's two ends
    # uint8 over the input: 1 on the walls of all but squares, or `_PEN` where one is written on.
    drawn: np.ndarray | None = None

    def erased_from(self, grey: np.ndarray) -> np.ndarray:
        """Inpainting carries the strokes that cross a wall over the gap."""
        if self.drawn is None:
            return grey
        return np.where(self.drawn == _PEN, grey, cv2.inpaint(grey, self.drawn, 2, cv2.INPAINT_NS))


def find_ruling(grey: np.ndarray, view: View, writing: np.ndarray) -> Ruling:
    """`view` shows the page with its lines level or upright, at any size.

    `writing` is the line finder's map of the same area.
    """
    scale = min(view.placement(grey).step, (_MOST_PIXELS / (view.width * view.height)) ** 0.5)
    view = view.scaled(min(scale, 8000 / max(view.width, view.height)))
    pixels, inside = view.render(grey)
    flat = flatten(pixels, 3 * RUN)
    # What is broad both ways, as the shade of a fold is, would join the walls that it crosses.
    darkness = cv2.morphologyEx(flat.darkness * inside, cv2.MORPH_TOPHAT, np.ones((RUN, RUN)))
    marks = (darkness > np.maximum(cv2.multiply(flat.grain, 1.5), _FAINTEST_WALL)).view(np.uint8)
    # Half the darkness nearby keeps the blur around a stroke from thickening it.
    ink = marks & (darkness > grow(darkness, 1) // 2)
    level, upright = unbroken_strokes(ink, marks), unbroken_strokes(ink.T, marks.T)
    tables, combs, boxes, fields = [], [], [], []
    for frame in find_frames(ink, level, upright):
        if len(frame.level) == len(frame.upright) == 2 and _is_box(frame, ink):
            boxes.append(frame)
        elif len(frame.level) == len(frame.upright) == 2 and _is_field(frame):
            fields.append(frame)
        elif _is_comb(_joined([frame])):
            combs.append([frame])
        elif stacked := _stacked_combs(frame, ink):
            combs += [[comb] for comb in stacked]
        elif _is_table(frame, ink) and not _is_of_letters(frame, writing, ink.shape):
            tables.append(with_strikes(frame, ink))
    files = _files(boxes)
    combs += [file for file in files if len(file) >= _FEWEST_BOXES]
    closed = tables + [frame for comb in combs for frame in comb]
    combs += [[comb] for comb in find_open_combs(ink, level) if not _is_among(comb, closed)]
    drawn = None
    if erased := tables + fields + [frame for comb in combs for frame in comb]:
        mask = np.zeros_like(ink)
        for frame in erased:
            mask |= frame.drawn(ink.shape)
        for frame in erased:
            mask[(mask > 0) & (written_over(frame, darkness) > 0)] = _PEN
        to_input = shift(-0.5, -0.5) @ view.to_input @ shift(0.5, 0.5)
        drawn = cv2.warpPerspective(mask, to_input, grey.shape[::-1], flags=cv2.INTER_NEAREST)
    ends = np.concatenate([_ends(level), _ends(upright)[..., ::-1]]).reshape(-1, 2)
    return Ruling(
        [_closed(frame).grid(view.to_input) for frame in tables],
        [_joined(comb).grid(view.to_input) for comb in combs],
        [file[0].grid(view.to_input) for file in files if len(file) == 1],
        transform(view.to_input, ends).reshape(-1, 2, 2) if len(ends) else np.zeros((0, 2, 2)),
        drawn,
    )


def looks_boxed(grey: np.ndarray) -> bool:
    """A quick look at a crop: whether its strokes enclose several rectangles, or form a comb."""
    if len(grey) < 1.5 * RUN:
        return False
    small = shrink(grey, 1 / np.ceil(len(grey) / _TALLEST_LOOK))
    ink = cv2.adaptiveThreshold(small, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 9, 12)
    outlines, family = cv2.findContours(ink, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    count = 0
    for outline, (*_, parent) in zip(outlines, family[0] if outlines else (), strict=True):
        if parent >= 0 and (area := cv2.contourArea(outline)) > RUN**2:
            count += area > 0.85 * np.prod(cv2.minAreaRect(outline)[1])
    if count >= _FEWEST_BOXES - 1:
        return True
    has_rail = grey.shape[1] >= 2 * len(grey) and grow(ink, 0, 2).mean(axis=1).max() > 0.7
    return bool(has_rail and find_open_combs(ink, straight_strokes(ink)))


def _is_among(comb: Frame, frames: list[Frame]) -> bool:
    """Whether its rail is a wall of one of them."""
    middle = comb.corners[1].mean(axis=0)
    points = (frame.corners.reshape(-1, 2) for frame in frames)
    return any((p.min(0) - RUN < middle).all() and (middle < p.max(0) + RUN).all() for p in points)


def _ends(strokes: Components) -> np.ndarray:
    long = strokes.width > np.maximum(5 * RUN, 8 * strokes.height)
    y = strokes.centre_y[long]
    return np.column_stack([strokes.left[long], y, strokes.right[long], y]).reshape(-1, 2, 2)


def _is_box(frame: Frame, ink: np.ndarray) -> bool:
    """About square, and with the four sharp corners that an O or a D lacks."""
    (width,), (height,) = frame.widths, frame.heights
    if min(width, height) < max(0.6 * max(width, height), RUN - 3):
        return False
    for family, side in ((frame.level, width), (frame.upright, height)):
        for wall in family:
            bend = np.ptp(np.quantile(wall.across, (0.1, 0.9)))
            if len(wall.along) > 1.5 * side + 4 or bend > 1 + 0.1 * side:
                return False
            if wall.thickness > 0.22 * side:
                return False
    # The corners are where the middles of the sides would meet, if they ran straight on.
    level, upright = (
        [
            np.polyfit(np.array_split(w.along, 3)[1], np.array_split(w.across, 3)[1], 1)
            for w in family
        ]
        for family in (frame.level, frame.upright)
    )
    for (rise, top), (lean, left) in product(level, upright):
        x = (lean * top + left) / (1 - lean * rise)
        corner = np.rint([rise * x + top, x]).astype(int)
        (y0, x0), (y1, x1) = np.maximum([corner - 1, corner + 2], 0)
        if not ink[y0:y1, x0:x1].any():
            return False
    return True


def _is_field(frame: Frame) -> bool:
    """A frame around an answer or word. Unlike a notebook's rules, its walls end at its corners."""
    (width,), (height,) = frame.widths, frame.heights
    sides = zip(frame.level + frame.upright, (width, width, height, height), strict=True)
    return bool(width > 1.5 * height > 3 * RUN) and all(
        abs(len(wall.along) - side) < RUN and wall.thickness < 0.15 * height for wall, side in sides
    )


def _is_comb(frame: Frame) -> bool:
    depths, pitches = sorted((frame.widths, frame.heights), key=len)
    if len(depths) > 1 or len(pitches) < _FEWEST_BOXES:
        return False
    rungs = max(frame.level, frame.upright, key=len)
    if np.median([len(rung.along) for rung in rungs]) > 1.3 * depths[0] + 4:
        return False  # a notebook's lines, where they cross its margin
    return _are_boxes(pitches, depths[0], 0.75)


def _stacked_combs(frame: Frame, ink: np.ndarray) -> list[Frame]:
    """A few long rows of boxes that share their rails. Unlike a table's, the last are empty."""
    rails, rungs = sorted((frame.level, frame.upright), key=len)
    depths, pitches = sorted((frame.widths, frame.heights), key=len)
    if len(pitches) < _STACK_SHAPE * max(len(depths), 3) or depths.max() > 1.2 * depths.min():
        return []
    if not _are_boxes(pitches, depths[0], 1.0):
        return []
    is_level = rails is frame.level
    writing = ink & (1 - grow(frame.drawn(ink.shape), 2))
    corners = frame.corners if is_level else frame.corners.swapaxes(0, 1)
    ends = (corners[[0, 0, -1, -1], [a, b, b, a]].astype(np.int32) for a, b in ((0, 1), (-1, -2)))
    masks = (cv2.fillConvexPoly(np.zeros_like(ink), end, 1) for end in ends)
    if sum(cv2.mean(writing, mask)[0] < _EMPTY for mask in masks) != 1:
        return []
    return [Frame([*two], rungs) if is_level else Frame(rungs, [*two]) for two in pairwise(rails)]


def _are_boxes(pitches: np.ndarray, depth: float, even_share: float) -> bool:
    pitch = np.median(pitches)
    even = np.mean(np.abs(pitches - pitch) < 0.15 * pitch) >= even_share
    return bool(even and 0.45 * depth < pitch < 1.4 * depth and depth > RUN)


def _is_table(frame: Frame, ink: np.ndarray) -> bool:
    """Writing keeps to a table's cells. On squared paper it runs across them."""
    # A notebook's two margins also make one closed column, so only three rows may be open.
    if len(frame.level) == 2 and len((closed := _closed(frame)).level) == 4:
        frame = closed
    widths, heights = frame.widths, frame.heights
    if min(len(widths), len(heights)) < 2 or min(*widths, *heights) < RUN:
        return False
    square = 0.75 < np.median(widths) / np.median(heights) < 1.33
    if square and max(len(widths), len(heights)) > _MOST_SQUARES:
        return False
    left, top, width, height = cv2.boundingRect(frame.corners.reshape(-1, 2).astype(np.float32))
    window = np.s_[max(top, 0) : top + height, max(left, 0) : left + width]
    walls = frame.drawn(ink.shape)[window]
    writing = Components.of(ink[window] & (1 - walls))
    letters = np.minimum(writing.width, writing.height) > 3
    reach = max(wall.thickness for wall in frame.level + frame.upright) + 3
    crossing = letters & (writing.total(grow(frame.drawn(ink.shape, True)[window], 1)) > 0)
    crossing &= writing.total(grow(walls, reach)) < writing.area
    return bool(letters.sum() >= 3 and crossing.sum() < (0.15 if square else 0.3) * letters.sum())


def _is_of_letters(frame: Frame, writing: np.ndarray, shape: tuple[int, ...]) -> bool:
    """On paper with close rules, the stems of tall letters cross several and look like walls."""
    written = cv2.resize(writing, shape[::-1])
    families = Frame(frame.level, []), Frame([], frame.upright)
    return any(cv2.mean(written, walls.drawn(shape))[0] > 0.5 for walls in families)


def _closed(frame: Frame) -> Frame:
    """Where a table has no outer wall, the ends of the other walls stand for it."""
    families = []
    for walls, others in ((frame.level, frame.upright), (frame.upright, frame.level)):
        places = np.array([other.across.mean() for other in others])
        span = np.array([min(w.along[0] for w in walls), *places, max(w.along[-1] for w in walls)])
        outer = []
        for end, outward in ((0, -1), (-1, 1)):
            beyond = [other.along[end] for other in others] - walls[end].at(places)
            reach = outward * np.quantile(outward * beyond, 0.25)
            edge = Wall(span, walls[end].at(span) + reach, 0)
            outer.append([edge] if outward * reach > 1.5 * RUN else [])
        families.append([*outer[0], *walls, *outer[1]])
    return replace(frame, level=families[0], upright=families[1])


def _files(boxes: list[Frame]) -> list[list[Frame]]:
    """Boxes grouped where they stand close together, side by side."""
    files: list[list[Frame]] = []
    for box in sorted(boxes, key=lambda box: box.corners[0, 0, 0]):
        for file in files:
            gap, drop = box.corners[0, 0] - file[-1].corners[0, 1]
            if 0 < gap < 0.6 * box.widths[0] and abs(drop) < 0.2 * box.heights[0]:
                file.append(box)
                break
        else:
            files.append([box])
    return files


def _joined(file: list[Frame]) -> Frame:
    """Separate boxes as one comb. Close ones have been found as one frame with double walls."""
    if len(file) == 1:
        rails, rungs = sorted((file[0].level, file[0].upright), key=len)
        least = 0.35 * (rails[-1].across.mean() - rails[0].across.mean()) * (len(rails) == 2)
        single = [b for a, b in pairwise(rungs) if b.across.mean() - a.across.mean() > least]
        rungs = [rungs[0], *(single or rungs[-1:])]
        return Frame(rails, rungs) if rails is file[0].level else Frame(rungs, rails)
    level = []
    for side in (0, 1):
        x, y = np.concatenate([box.corners[side] for box in file]).T
        level.append(Wall(x, y, file[0].level[side].thickness))
    return Frame(level, [*(box.upright[0] for box in file), file[-1].upright[1]])
