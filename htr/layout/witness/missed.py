"""Find the writing that no line accounts for, with a text detector as the witness."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import cv2
import numpy as np

from htr.document import Box
from htr.layout.clutter import is_cut_off
from htr.layout.level import LevelPage, Patch
from htr.layout.lines.owners import TextLine
from htr.layout.paper.binarise import binarise, pen_darkness
from htr.layout.paper.rules import erase_rules
from htr.layout.region import Legibility, Region
from htr.layout.witness.detector import text_probability
from htr.layout.witness.joining import rejoined, with_patch
from htr.layout.witness.sideways import sideways_note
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

    lines: list[Patch]  # in reading order
    notes: list[Region] = field(default_factory=list)  # these run up or down the page
    unread: list[Box] = field(default_factory=list)  # in the input image


def with_missed_writing(
    page: LevelPage, lines: list[Patch], legibility: Legibility | None
) -> Account:
    area = page.view.width * page.view.height
    scale = min(_LETTER / page.letter, (_MOST_PIXELS / area) ** 0.5)
    pixels, inside = page.view.scaled(scale).render(page.grey)
    probability = text_probability(pixels, 1.0)
    if probability is None:
        return Account(lines)
    probability *= inside
    text = grow((probability > _TEXT).view(np.uint8), scale * page.letter / 2)
    claimed = np.zeros_like(text)
    lines = list(lines)
    for place, line in enumerate(lines):
        ink = line.in_picture(scale, text.shape)
        claimed[ink] = 1
        if text[ink].mean() > 0.5 and line.box.w > page.letter:
            lines[place] = line.marked(witnessed=True)
    claimed = grow(claimed, 0.6 * scale * page.letter, 0.25 * scale * page.letter)
    pen = float(np.median([line.pen for line in lines])) if lines else _FULL_PEN
    cores = Components.of((probability > _TEXT).view(np.uint8))
    sightings = sorted(_unclaimed(cores, probability, claimed, scale), key=lambda s: -s.box.w)
    unread = [page.in_input(sighting.box) for sighting in sightings[_MOST_SIGHTINGS:]]
    for sighting in sightings[:_MOST_SIGHTINGS]:
        found = _cut(page, sighting, lines)
        if not found or (found.pen < _PALE * pen and _shows_through(found, legibility)):
            continue
        rim = _rim(found)
        is_lone = found.box.w < 2 * found.box.h  # at the edge, that is a notebook's ring
        if not (
            rim.any() if is_lone else is_cut_off(TextLine(*found.region.ink_points[::-1]), rim)
        ):
            lines = with_patch(lines, found, page.letter)
        elif not is_lone:
            unread.append(found.region.box)
    notes = []
    for strip in _upright_strips(cores, scale, page.letter):
        lines, note = sideways_note(lines, strip, legibility) if legibility else (lines, None)
        notes += [note] if note else []
    return Account(rejoined(lines, cores, scale, page.letter), notes, unread)


def _upright_strips(cores: Components, scale: float, letter: float) -> Iterator[Box]:
    for index in np.flatnonzero(cores.height > np.maximum(3 * cores.width, 4 * letter * scale)):
        left, top, right, bottom = np.divide(cores.bounds(np.array([index])), scale)
        margin = 0.8 * cores.area[index] / cores.height[index] / scale
        low, size = (left - margin, top - margin), (right - left, bottom - top)
        yield Box(*map(round, (*low, *(side + 2 * margin for side in size))))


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


def _shows_through(patch: Patch, legibility: Legibility | None) -> bool:
    """Writing on the back of the sheet is mirrored, so a pale pen must read best as it stands."""
    if legibility is None:
        return True
    image = patch.region.image[:, : 16 * patch.box.h]
    views = (image, image[:, ::-1], image[::-1])
    plain, *mirrored = legibility([np.ascontiguousarray(view) for view in views])
    return plain < max(mirrored) + 0.15 * patch.box.h / min(patch.box.w, image.shape[1])


def _rim(patch: Patch) -> np.ndarray:
    """Flags on the pixels of its ink that lie on the edge of the input image."""
    columns, rows = patch.region.ink_points
    placement = patch.region.placement
    points = transform(placement.to_input, np.column_stack([columns, rows]) + 0.5)
    inward = np.minimum(points, placement.input_shape[::-1] - points).min(axis=1)
    rim = np.zeros(patch.region.ink.shape, bool)
    rim[rows, columns] = inward < 2 * placement.step
    return rim
