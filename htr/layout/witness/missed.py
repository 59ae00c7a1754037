"""Find the writing that no line accounts for, with a text detector as the witness."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from htr.document import Box
from htr.layout.level import LevelPage, Patch
from htr.layout.paper.binarise import binarise, pen_darkness
from htr.layout.paper.rules import erase_rules
from htr.layout.witness.detector import text_probability
from htr.pixels.components import Components, grow, runs
from htr.pixels.view import transform

_LETTER = 11  # pixels high, as the detector sees it
_MOST_PIXELS = 350_000
_TEXT, _SURELY_TEXT = 0.3, 0.6  # the detector's probability: of a pixel, and over a whole line
_MOST_SIGHTINGS = 60  # bounds the time that a page of small print takes
_SLENDER = 5.0  # see `Components.slenderness`; what is stouter is a blot or the corner of a shape
_FULL_PEN, _PALE = 200.0, 0.65  # the darkness of ink, and the share of it that may be show-through


@dataclass(frozen=True, eq=False)
class _Sighting:
    """A stretch of a line that the detector sees. It marks only the middle of the letters."""

    core: np.ndarray  # uint8 0/1, at the detector's scale
    box: Box  # of `core`, on the level page
    height: float  # of the whole letters, on the level page


@dataclass(frozen=True, eq=False)
class Account:
    """All the writing on a page."""

    lines: list[Patch]  # the finder's in reading order, and then those that it missed
    unread: list[Box]  # in the input image
    seen: list[bool]  # for each of the `others`, whether the witness sees text there


def account_for(
    page: LevelPage, lines: list[Patch], others: list[Box], ask_witness: bool
) -> Account:
    """`others` are parts of the level page that are accounted for already."""
    unasked = Account(lines, [], [False] * len(others))
    account = (_witnessed(page, lines, others) if ask_witness else None) or unasked
    lines = account.lines
    cut_off = [line for line in lines if _is_cut_off(line)]
    if len(cut_off) == len(lines):  # a tight crop
        cut_off = [line for line in lines if line.region.recovered]
    unread = [line.region.box for line in cut_off if ask_witness and line.box.w >= 2 * line.box.h]
    return Account(
        [line for line in lines if line not in cut_off], account.unread + unread, account.seen
    )


def _witnessed(page: LevelPage, lines: list[Patch], others: list[Box]) -> Account | None:
    area = page.view.width * page.view.height
    scale = min(_LETTER / page.letter, (_MOST_PIXELS / area) ** 0.5)
    pixels, inside = page.view.scaled(scale).render(page.grey)
    probability = text_probability(pixels, 1.0)
    if probability is None:
        return None
    probability *= inside
    text = grow((probability > _TEXT).view(np.uint8), scale * page.letter / 2)
    claimed = np.zeros_like(text)
    lines = list(lines)
    for place, line in enumerate(lines):
        ink = line.in_picture(scale, text.shape)
        claimed[ink] = 1
        if text[ink].mean() > 0.5 and line.box.w > page.letter:
            lines[place] = line.marked(witnessed=True)
    seen = []
    for box in others:
        area_of = cv2.rectangle(np.zeros_like(text), [round(scale * side) for side in box], 1, -1)
        seen.append(cv2.mean(text, area_of)[0] > 0.5)
        claimed |= area_of
    claimed = grow(claimed, 0.6 * scale * page.letter, 0.25 * scale * page.letter)
    pen = float(np.median([line.pen for line in lines])) if lines else _FULL_PEN
    cores = Components.of((probability > _TEXT).view(np.uint8))
    sightings = sorted(_unclaimed(cores, probability, claimed, scale), key=lambda s: -s.box.w)
    for sighting in sightings[:_MOST_SIGHTINGS]:
        if found := _cut(page, sighting, lines):
            lines.append(found.marked(pale=found.pen < _PALE * pen))
    return Account(lines, [page.in_input(s.box) for s in sightings[_MOST_SIGHTINGS:]], seen)


def _unclaimed(
    cores: Components, probability: np.ndarray, claimed: np.ndarray, scale: float
) -> Iterator[_Sighting]:
    for index in np.flatnonzero(cores.total(probability) > _SURELY_TEXT * cores.area):
        left, top, right, bottom = cores.bounds(np.array([index]))
        core = (cores.labels[top:bottom, left:right] == index + 1).view(np.uint8)
        free = (core & claimed[top:bottom, left:right]).sum(axis=0) < 0.25 * core.sum(axis=0)
        thickness = cores.area[index] / core.shape[1]
        for start, stop in runs(free):
            between_words = start > 0 and stop < len(free)
            if stop - start >= max((2 if between_words else 0.5) * thickness, 4):
                box = Box(*(round(v / scale) for v in (left + start, top, stop - start, len(core))))
                yield _Sighting(core[:, start:stop], box, 1.8 * thickness / scale)


def _cut(page: LevelPage, sighting: _Sighting, lines: list[Patch]) -> Patch | None:
    """The ink along a sighting that no line has, judged by its own size and its own pen."""
    size, box = sighting.height, sighting.box
    across, down = int(4 * page.letter + size), int(size)
    window = Box(box.x - across, box.y - down, box.w + 2 * across, box.h + 2 * down)
    core = cv2.resize(sighting.core, (box.w, box.h), interpolation=cv2.INTER_NEAREST)
    core = np.pad(core, ((down, down), (across, across)))
    band = grow(core, 0.7 * size, 0.35 * size)
    taken = np.zeros_like(core)
    for line in lines:
        columns, rows = line.points[0] - window.x, line.points[1] - window.y
        within = (columns >= 0) & (columns < window.w) & (rows >= 0) & (rows < window.h)
        taken[rows[within], columns[within]] = 1
    free = 1 - grow(taken, 2)
    flat = page.flattened(window, max(page.letter, 0.6 * size))
    darkness = erase_rules(flat.darkness, flat.grain, 6 * max(page.letter, 0.6 * size))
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
    if Components.of(own).slenderness() < _SLENDER:
        return None
    return page.cut(window, darkness, ink, own).marked(
        recovered=True, witnessed=width > 1.5 * max(page.letter, height)
    )


def _is_cut_off(line: Patch) -> bool:
    """Whether the edge of the image runs through the line's letters, and not just past them."""
    (columns, rows), placement = line.region.ink_points, line.region.placement
    points = transform(placement.to_input, np.column_stack([columns, rows]) + 0.5)
    inward = np.minimum(points, placement.input_shape[::-1] - points).min(axis=1)
    if not (ends := len(runs(np.bincount(columns[inward < 2 * placement.step]) > 0))):
        return False
    if line.region.recovered and line.box.w < 2 * line.box.h:
        return True  # a notebook's ring
    return bool(ends >= max(3, 0.45 * Components.of(line.region.ink).strokes.sum()))
