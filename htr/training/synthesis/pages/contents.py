"""What people put on a page: prose, lists, columns, tables, forms, headings and notes."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from htr.training.synthesis.pages.marked_page import TICK_BOX, turned_marks
from htr.training.synthesis.pages.sheet import MadeUpPage, Style
from htr.training.synthesis.pages.signs import BULLETS, JOINTS, leader, ornament
from htr.training.synthesis.texts.patterns import pick

Styles = Callable[[], Style]  # gives another hand and pen, at about the page's size


def fill(sheet: MadeUpPage, style: Style, others: Styles, pitch: float) -> None:
    """Blocks from the top down. `pitch` is the distance between lines."""
    rng, y = sheet.rng, pitch * sheet.rng.uniform(-0.3, 2)
    while y < sheet.height:
        block = list(_SHARES)[rng.choice(len(_SHARES), p=list(_SHARES.values()))]
        y = block(sheet, others() if rng.random() < 0.25 else style, others, y, pitch)
        if rng.random() < 0.15:  # a divider
            left, right = sheet.width * rng.uniform((0, 0.5), (0.4, 1))
            sheet.rule(ornament(left, right, y, style.core, rng), style.pen, _pen(style, rng))
            y += pitch
        y += pitch * rng.choice((0, 0, 0.5, 1, 2, 5))


def add_margin_note(sheet: MadeUpPage, style: Style) -> None:
    rng, width = sheet.rng, min(round(style.core * sheet.rng.uniform(5, 11)), sheet.width // 2)
    note, quarters = MadeUpPage(width, sheet.height, rng), int(rng.choice((1, 3)))
    for y in np.arange(2.5 * style.core, width - 1.5 * style.core, 3 * style.core):
        note.write(
            style, rng.uniform(0, 0.4) * note.width, y, rng.uniform(0.3, 1) * note.width, 0.1
        )
    margin = np.s_[:, :width] if rng.random() < 0.5 else np.s_[:, -width:]
    sheet.ink[margin] = np.rot90(note.ink, quarters)
    sheet.marks[:, *margin] = turned_marks(note.marks, quarters)


def _prose(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    rng, left = sheet.rng, sheet.width * sheet.rng.uniform(0, 0.2)
    width = (sheet.width - left) * rng.uniform(0.6, 1.1)
    return _lines(sheet, style, others, (left, y, width), pitch, int(rng.integers(2, 11)))


def _columns(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    rng, gutter = sheet.rng, style.core * sheet.rng.uniform(3.5, 9)
    cut, count = sheet.width * rng.uniform(0.3, 0.6), int(rng.integers(3, 9))
    _lines(
        sheet, style, others, (cut + gutter, y + rng.uniform(0, pitch), sheet.width), pitch, count
    )
    if rng.random() < 0.3:
        ends = np.array([[cut + gutter / 2, y - pitch], [cut + gutter / 2, y + count * pitch]])
        sheet.rule([ends + rng.normal(0, 1, (2, 2))], style.pen)
    return _lines(sheet, style, others, (5, y, cut - 5), pitch, count) + pitch


def _lines(
    sheet: MadeUpPage,
    style: Style,
    others: Styles,
    area: tuple[float, float, float],
    pitch: float,
    count: int,
) -> float:
    rng, (left, y, width) = sheet.rng, area
    wander = 0.06 * rng.uniform(0.3, max(pitch / style.core - 1.2, 0.3))
    for number in range(count):
        own = replace(others(), core=style.core) if rng.random() < 0.1 else style
        share = rng.uniform(0.05, 1) if number == count - 1 else rng.uniform(0.85, 1)
        start, row = left + abs(rng.normal(0, style.core)), y + rng.normal(0, wander * style.core)
        sheet.write(own, start, row, share * (left + width - start), wander)
        if rng.random() < 0.07:
            _underline(sheet, style, start, row, rng.uniform(0.1, 0.8) * width)
        if pitch > 3.4 * style.core and rng.random() < 0.1:  # a word is inserted above
            small = replace(own, core=style.core * rng.uniform(0.6, 1))
            above = row - min(pitch / 2, style.core * rng.uniform(1.7, 2.8))
            length = small.core * rng.uniform(2.5, 12)
            sheet.write(small, start + rng.uniform(0.1, 0.8) * share * width, above, length)
        y += pitch
    return y


def _underline(sheet: MadeUpPage, style: Style, x: float, y: float, length: float) -> None:
    rng = sheet.rng
    paths = ornament(x, x + length, y + style.core * rng.uniform(0.8, 1.5), style.core, rng)
    sheet.rule(paths, style.pen, _pen(style, rng))


def _pen(style: Style, rng: np.random.Generator) -> int:
    return 1 + int(style.core * rng.uniform(0.02, 0.16))


def _items(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    """Each has a bullet before it, or an arrow or a dash between its two parts."""
    rng, core, left = sheet.rng, style.core, sheet.width * sheet.rng.uniform(0.02, 0.4)
    has_bullets, gap = rng.random() < 0.5, np.exp(rng.uniform(-0.7, 2.2))
    sign = pick(BULLETS if has_bullets else JOINTS, rng)
    for _ in range(rng.integers(2, 9)):
        head, rest = core * np.exp(rng.uniform((1, 1), (2.6, 3.4)))
        x = left + core * (rng.normal(0, 0.2) + 3 * (rng.random() < 0.12))
        sheet.write_item(style, x, y, (0 if has_bullets else head, rest), sign, gap)
        y += pitch
    return y


def _numbered(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    """Each item's number stands in a ring, which unlike a tick box holds writing."""
    rng, core, left = sheet.rng, style.core, sheet.width * sheet.rng.uniform(0.03, 0.4)
    radius, gap = core * rng.uniform((1.4, 0.5), (2.4, 3))
    for _ in range(rng.integers(2, 7)):
        sheet.write_character(style, left - 0.75 * core, y)
        angles = rng.uniform(0, 7) + np.linspace(0, rng.uniform(5.9, 6.8), 24)
        ring = np.column_stack([np.cos(angles), np.sin(angles)]) * rng.normal(radius, 0.1 * core, 2)
        sheet.rule([ring + np.array([left, y - 0.45 * core])], style.pen, _pen(style, rng))
        sheet.write(style, left + radius + gap, y, core * np.exp(rng.uniform(1.3, 3.8)), 0.1)
        y += max(pitch, 2 * radius + 0.5 * core)
    return y


def _sums(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    rng, core, left = sheet.rng, style.core, sheet.width * sheet.rng.uniform(0.02, 0.4)
    terms, gap, step = int(rng.integers(1, 5)), rng.uniform(0.6, 2.2), core * rng.uniform(6, 10)
    for _ in range(rng.integers(1, 6)):
        sheet.write_sum(style, left + rng.normal(0, 0.3 * core), y + step / 3, terms, gap)
        y += step
    return y + core


def _prices(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    """With a leader from each item to its price."""
    rng, core, left = sheet.rng, style.core, sheet.width * sheet.rng.uniform(0.02, 0.2)
    prices, seed = left + core * rng.uniform(24, 45), rng.integers(2**31)
    for _ in range(rng.integers(2, 8)):
        length, alike = core * rng.uniform(4, 17), np.random.default_rng(seed)
        sheet.write(style, left, y, length, 0.05)
        dots = leader(left + length + core, prices - core, y + 0.4 * core, core, alike)
        sheet.rule(dots, style.pen, _pen(style, alike))
        sheet.write(style, prices, y, core * rng.uniform(2, 7))
        y += pitch
    return y


def _list(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    """Items, code or sums: short lines, some indented, after a tick box or beside a quantity."""
    rng, core, left = sheet.rng, style.core, sheet.width * sheet.rng.uniform(0.01, 0.4)
    side = min(core * rng.uniform(1.3, 3.6), 0.85 * pitch) if rng.random() < 0.4 else 0
    is_round, box_pen, unsteady = rng.random() < 0.12, rng.uniform(0.4, 1), rng.uniform(0, 0.06)
    quantities = sheet.width * rng.uniform(0.1, 0.95) if rng.random() < 0.3 else 0
    for _ in range(rng.integers(2, 9)):
        x = left + (side + core * rng.uniform(0.7, 2.5) if side else 3 * core * rng.integers(4))
        length = core * np.exp(rng.uniform(0.3, 3.8))
        if quantities and not left - 3 * core < quantities < x + 5 * core:
            sheet.write_character(style, quantities + core * rng.normal(0, 0.3), y)
            length = min(length, quantities - x - 2 * core) if quantities > x else length
        sheet.write(style, x, y, length, 0.1)
        if side:
            centre = np.array([left + side / 2, y + core * rng.normal(-0.15, 0.15)])
            angles = (
                np.linspace(0, 2 * np.pi, 17) if is_round else np.pi * (0.25 + 0.5 * np.arange(5))
            )
            ring = np.column_stack([np.cos(angles), np.sin(angles)]) * (
                0.5 if is_round else 0.5**0.5
            )
            box = centre + side * (ring + rng.normal(0, unsteady / (1 + 2 * is_round), ring.shape))
            tick = [[-0.3, 0], [-0.05, 0.3], [rng.uniform(0.3, 0.7), -rng.uniform(0.3, 0.8)]]
            cross = np.array([[-0.35, -0.35], [0.35, 0.35]])
            ways = (
                [np.array(tick)],
                [np.array(tick)],
                [cross, cross * (1, -1)],
                [cross * (1.3, -1.3)],
            )
            marks = ways[rng.integers(len(ways))] if rng.random() < 0.5 else []
            strokes = [centre + side * (mark + rng.normal(0, 0.04, mark.shape)) for mark in marks]
            sheet.rule([box], box_pen, 1 + int(core > 12), TICK_BOX)
            sheet.rule(strokes, max(style.pen, 0.4), 1 + int(core > 9), TICK_BOX)
            cv2.fillConvexPoly(sheet.marks[TICK_BOX], np.rint(box).astype(np.int32), 255)
        y += pitch
    return y


def _table(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    rng, core = sheet.rng, style.core
    is_ruled = rng.random() < 0.5
    pitch = max(pitch, core * rng.uniform(3, 6)) if is_ruled else pitch
    lefts = np.cumsum([rng.uniform(0, 60), *(core * rng.uniform(7, 22, rng.integers(2, 7)))])
    tops = y + pitch * np.arange(rng.integers(3, 9))
    for left, width in zip(lefts, np.diff(lefts), strict=False):
        holds_characters = rng.random() < 0.3
        for top in tops[:-1][rng.random(len(tops) - 1) < 0.88]:
            middle = top + pitch * rng.normal(0.52, 0.04)
            if holds_characters and rng.random() < 0.85:
                sheet.write_character(style, left + width / 2 + core * rng.normal(-1, 0.3), middle)
                continue
            start = left + core * rng.uniform(0.4, 1.8)
            length = max(
                (width - (2.5 if is_ruled else 6) * core) * rng.uniform(0.2, 1), 1.3 * core
            )
            sheet.write(style, start, middle, length, 0.05)
    if is_ruled:
        level = [np.array([[lefts[0], top], [lefts[-1], top]]) for top in tops]
        upright = [np.array([[left, tops[0]], [left, tops[-1]]]) for left in lefts]
        shake = rng.choice((0, 0.12 * core))
        walls = [wall + rng.normal(0, shake, (2, 2)) for wall in level + upright]
        sheet.rule(walls, rng.uniform(0.3, 1), int(rng.choice((1, 1, 2))))
    return float(tops[-1]) + pitch / 2 + core


def _comb(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    """One character, or a letter's worth of a word, to each box."""
    rng, core = sheet.rng, style.core
    side, y = core * rng.uniform(2, 3.4), y + core
    lefts = rng.uniform(0, 0.4) * sheet.width + side * np.arange(rng.integers(5, 16))
    for left in lefts[: rng.integers(3, len(lefts))]:
        sheet.write(
            style, left + (side - 1.3 * core) / 2, y + rng.normal(0, 0.1 * core), 1.3 * core
        )
    top, bottom = y + 0.6 * side * np.array([-1, 1])
    walls = [np.array([[lefts[0], row], [lefts[-1], row]]) for row in (top, bottom)]
    sheet.rule(walls + [np.array([[x, top], [x, bottom]]) for x in lefts], rng.uniform(0.3, 1))
    return y + max(pitch, side + 1.5 * core)


def _heading(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    rng = sheet.rng
    large = replace(style, core=min(style.core * rng.uniform(1.3, 3.6), 34))
    y += 1.5 * (large.core - style.core)
    x, length = rng.uniform(0, 0.4) * sheet.width, large.core * rng.uniform(4, 25)
    sheet.write(large, x, y, length, 0.1)
    if rng.random() < 0.4:
        _underline(sheet, large, x, y, length)
        y += large.core
    return y + pitch + 1.5 * (large.core - style.core)


def _scattered(sheet: MadeUpPage, style: Style, others: Styles, y: float, pitch: float) -> float:
    """Words and numbers that stand far apart, and slope as they like."""
    rng, core, x = sheet.rng, style.core, sheet.rng.uniform(0, 0.6) * sheet.width
    while x < sheet.width:
        length = core * np.exp(rng.uniform(0.2, 3))
        if rng.random() < 0.2:
            sheet.write_character(style, x, y + core * rng.normal(1, 0.5))
        else:
            sheet.write(style, x, y + core * rng.normal(1, 0.5), length, 0.5)
        x += length + core * rng.uniform(6, 60)
    return y + pitch + 3 * core


_SHARES = {
    _prose: 0.25,
    _list: 0.14,
    _items: 0.12,
    _numbered: 0.06,
    _prices: 0.04,
    _sums: 0.05,
    _columns: 0.05,
    _table: 0.11,
    _comb: 0.04,
    _heading: 0.07,
    _scattered: 0.07,
}
