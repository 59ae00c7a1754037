"""Find the writing that no line accounts for, with a text detector as the witness."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch, drawn
from htr.layout.paper.binarise import PALE, binarise, pen_darkness
from htr.layout.paper.rules import erase_rules
from htr.layout.witness.detector import text_probability
from htr.layout.witness.sightings import (
    LETTER,
    MOST_PIXELS,
    TEXT,
    Sighting,
    unclaimed,
    unclaimed_sideways,
)
from htr.layout.witness.small_writing import small_sightings, without_dots_in
from htr.pixels.components import SLENDER, Components, grow
from htr.pixels.view import transform

_MOST_SIGHTINGS = 60  # bounds the time that a page of small print takes
_ROOM = 0.75  # letter heights between the image's edge and the middle of a whole line
_TOUCHING = 0.1  # letter heights
_SHORTEST_RULE, _TALLEST_RING = 6, 3  # letter heights
_WAVE_SHAPE, _STRIP_SHAPE = 6, 5  # length over height
_FULL_PEN = 200.0  # the darkness of ink


@dataclass(frozen=True, eq=False)
class Account:
    """All the writing on a page."""

    lines: list[Patch]  # the finder's in reading order, and then those that it missed
    unread: list[Box]  # in the input image
    seen: list[bool]  # for each of the `others`, whether the witness sees text there


def account_for(
    page: LevelPage, lines: list[Patch], others: list[np.ndarray], ask_witness: bool
) -> Account:
    """`others` are the [N, 2] points, on the level page, of ink that is accounted for already."""
    unasked = Account(lines, [], [False] * len(others))
    account = (_witnessed(page, lines, others) if ask_witness else None) or unasked
    placed = [
        line.marked(at_edge=True) if _is_at_edge(line, page) else line
        for line in account.lines
        if not _may_be_a_ring(line, page.letter)
    ]
    marks = [line.region.box for line in account.lines if _may_be_a_ring(line, page.letter)]
    return replace(account, lines=placed, unread=[*account.unread, *marks])


def _witnessed(page: LevelPage, lines: list[Patch], others: list[np.ndarray]) -> Account | None:
    area = page.view.width * page.view.height
    scale = min(LETTER / page.letter, (MOST_PIXELS / area) ** 0.5)
    pixels, inside = page.view.scaled(scale).render(page.grey)
    probability = text_probability(pixels, 1.0)
    if probability is None:
        return None
    probability *= inside
    text = grow((probability > TEXT).view(np.uint8), scale * page.letter / 2)
    claimed = np.zeros_like(text)
    lines = list(lines)
    for place, line in enumerate(lines):
        ink = line.in_picture(scale, text.shape)
        claimed[ink] = 1
        if text[ink].mean() > 0.5 and line.box.w > page.letter:
            lines[place] = line.marked(witnessed=True)
    seen = []
    for points in others:
        columns, rows = (scale * points).astype(int).clip(0, np.array(text.shape[::-1]) - 1).T
        seen.append(bool(text[rows, columns].mean() > 0.5))
        claimed[rows, columns] = 1
    claimed = grow(claimed, 0.6 * scale * page.letter, 0.25 * scale * page.letter)
    pen = float(np.median([line.pen for line in lines])) if lines else _FULL_PEN
    sightings = sorted(unclaimed(probability, claimed, scale), key=lambda s: -s.box.w)
    unread = [page.in_input(sighting.box) for sighting in sightings[_MOST_SIGHTINGS:]]
    unread += map(page.in_input, unclaimed_sideways(probability, claimed, scale))
    for sighting in sightings[:_MOST_SIGHTINGS]:
        if (found := _cut(page, sighting, lines)) and _has_strokes(found) and not _is_wave(found):
            lines.append(found.marked(pale=found.pen < PALE * pen))
    for sighting in list(small_sightings(page, lines, pen)):
        freed = [without_dots_in(line, sighting.whole_box) for line in lines]
        if (found := _cut(page, sighting, freed)) and _has_strokes(found):
            lines = [*freed, found.marked(pale=found.pen < PALE * pen)]
        elif found and found.pen >= PALE * pen and not _is_dotted_rule(found):
            unread.append(found.region.box)  # too small to read: the letters have run full
    return Account(lines, unread, seen)


def _cut(page: LevelPage, sighting: Sighting, lines: list[Patch]) -> Patch | None:
    """The ink along a sighting that no line has, judged by its own size and its own pen."""
    size, box = sighting.height, sighting.box
    letter = max(page.letter, 0.6 * size)
    rim = int(_SHORTEST_RULE * letter)  # so that a rule is known for one, whichever way it runs
    window = Box(box.x - rim, box.y - rim, box.w + 2 * rim, box.h + 2 * rim)
    core = cv2.resize(sighting.core, (box.w, box.h), interpolation=cv2.INTER_NEAREST)
    core = np.pad(core, rim)
    band = grow(core, 0.7 * size, 0.35 * size)
    taken = np.zeros(core.shape, np.uint8)
    for line in lines:
        taken |= drawn(line.points, window)
    free = 1 - grow(taken, 2)
    flat = page.flattened(window, letter)
    darkness = erase_rules(flat.darkness, flat.grain, _SHORTEST_RULE * letter)
    pen = pen_darkness(darkness * (core & free), flat.grain)
    if not pen:
        return None
    ink = binarise(darkness, flat.grain, pen, size)
    pieces = Components.of(ink & free)
    # A piece that lies mostly elsewhere is a letter which touches a frame or another line.
    own = pieces.select(pieces.total(band) > 0.5 * pieces.area)
    own |= pieces.select(pieces.total(core) > 0) & band
    _, _, width, height = cv2.boundingRect(own)
    if height < 0.3 * size or np.count_nonzero(own & core) < size:
        return None
    return page.cut(window, darkness, ink, own).marked(
        recovered=True, witnessed=width > 1.5 * max(page.letter, height)
    )


def _has_strokes(found: Patch) -> bool:
    return found.region.pieces.slenderness() >= SLENDER


def _is_wave(found: Patch) -> bool:
    """One long stroke that never turns back, as in a wavy underline. The detector sees text."""
    ink, (_, _, width, height) = found.region.ink, found.box
    starts = np.count_nonzero(ink[1:] > ink[:-1], axis=0)
    return bool(width > _WAVE_SHAPE * height and np.count_nonzero(starts == 1) > 0.97 * width)


def _is_dotted_rule(found: Patch) -> bool:
    widths = found.region.pieces.width
    low, high = np.quantile(widths, (0.2, 0.8))
    return bool(high < 1.5 * low)


def _is_at_edge(line: Patch, page: LevelPage) -> bool:
    placement = line.region.placement
    x, y = transform(placement.to_input, np.column_stack(line.region.ink_points) + 0.5).T
    height, width = placement.input_shape
    inward = np.array([x, y, width - x, height - y]) / placement.step  # [edges, points]
    if np.median(inward.min(axis=0)) >= _ROOM * page.letter:
        return False
    if width > _STRIP_SHAPE * height:  # it was cut out around one line, through the neighbours
        return True
    # A cut line touches the edge, or all its strokes end together where a rim was added.
    nearest = inward[np.argmin(np.median(inward, axis=1))]
    layers = np.bincount((nearest - nearest.min()).astype(int))
    return bool(nearest.min() < _TOUCHING * page.letter or layers[:2].mean() > layers.max() / 2)


def _may_be_a_ring(line: Patch, letter: float) -> bool:
    """The detector takes a notebook's ring for a letter. It may also be a page's number."""
    (x, y, w, h), (height, width) = line.region.box, line.region.placement.input_shape
    is_on_the_rim = min(x, y, width - x - w, height - y - h) < min(w, h)
    is_small = line.box.w < 2.5 * min(line.box.h, _TALLEST_RING * letter)
    return is_on_the_rim and line.region.recovered and is_small
