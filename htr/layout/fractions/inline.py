"""Keep a fraction's place while the lines are found, and then show it to the reader in one row.

The line finder would make two lines of it, or lose a part. So it sees one part in the bar's place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.fractions.bars import with_bars_on_rules
from htr.layout.fractions.finding import find_stacks
from htr.layout.level import LevelPage
from htr.layout.lines.canvas import Canvas
from htr.layout.paper.binarise import PALE
from htr.layout.region import Region, Splice
from htr.pixels.components import Components, grow
from htr.pixels.ink import to_ink
from htr.pixels.view import View, corners, shift, transform, zoom

_LEGIBLE = 0.75
_PAGE_OF_SUMS = 0.2  # of its ink is in fractions, at least
_SLASH = np.array([(0.15, 0.75), (0.9, -0.75)])  # in heights of the parts; longer than any 1


@dataclass(frozen=True, eq=False)
class Fraction:
    numerator: Region
    bar: Region
    denominator: Region
    whole: Region
    letter: float  # the height of the page's letters, in pixels of the parts

    @property
    def parts(self) -> tuple[Region, Region, Region]:
        return self.numerator, self.bar, self.denominator

    def choice(self) -> "list[Candidate[Fraction | None]]":
        """A Devanagari syllable has the same shape, as have two words with a rule between them."""
        inline = _spliced(self.whole, [self]).image
        return [Candidate(None), Candidate(self, [inline], _LEGIBLE)]


def find_fractions(canvas: Canvas) -> list[Fraction]:
    darkness = np.maximum(canvas.darkness, canvas.ruled)
    pen = float(np.median(darkness[canvas.ink > 0])) if canvas.ink.any() else 255
    dark = (canvas.ruled > PALE * pen).view(np.uint8)
    ink = with_bars_on_rules(canvas.ink, dark, canvas.page.letter)
    darkness = np.where(ink > canvas.ink, darkness, canvas.darkness)
    return _fractions_among(Components.of(ink), darkness, canvas.page, canvas.window[:2])


def has_sideways_fractions(canvas: Canvas) -> bool:
    """The line finder takes the columns of a page of sums for its lines.

    In prose too, an l between two letters is a fraction on its side, but those hold little ink.
    """
    ink, darkness = (cv2.transpose(layer) for layer in (canvas.ink, canvas.darkness))
    stacks = find_stacks(Components.of(ink), darkness, canvas.page.letter)
    stacked = sum(np.count_nonzero(mask) for _, *masks in stacks for mask in masks)
    return len(stacks) > 1 and bool(stacked > _PAGE_OF_SUMS * np.count_nonzero(ink))


def crop_fractions(crop: Region) -> list[Fraction]:
    """None are found unless all the writing is in their row."""
    ink = crop.pieces
    if len(ink) < 2 or not (stacks := find_stacks(ink, crop.ink, letter := ink.letter_height())):
        return []
    if any(np.abs(ink.centre_y - _middle(box)[1]).max() > box.h / 2 for box, *_ in stacks):
        return []
    height, width = crop.ink.shape
    page = LevelPage(crop.image, View.whole(crop.image).resized(width, height), letter)
    return _fractions_among(ink, 255 - _on_white(crop).image, page, (0, 0))


def crop_inline(crop: Region, fractions: Sequence[Fraction]) -> Region:
    return _spliced(_on_white(crop), fractions)


def _on_white(crop: Region) -> Region:
    """As a page's regions are: dark on white, with the image as large as the ink."""
    small = cv2.resize(crop.image, crop.ink.shape[::-1], interpolation=cv2.INTER_AREA)
    return replace(crop, image=255 - cv2.convertScaleAbs(to_ink(small), alpha=255), shades=None)


def _fractions_among(
    ink: Components, darkness: np.ndarray, page: LevelPage, corner: Sequence[int]
) -> list[Fraction]:
    fractions = []
    for (x, y, w, h), *masks in find_stacks(ink, darkness, page.letter):
        window = Box(corner[0] + x, corner[1] + y, w, h)
        shades, mask = (layer[y : y + h, x : x + w] for layer in (darkness, ink.mask))
        above, bar, below = (page.cut(window, shades, mask, own).region for own in masks)
        whole = page.cut(window, shades, mask, np.bitwise_or.reduce(masks)).region
        fractions.append(Fraction(above, bar, below, whole, page.letter))
    return fractions


def with_stand_ins(grey: np.ndarray, fractions: Sequence[Fraction]) -> np.ndarray:
    """The input image with each fraction's fuller part in place of all three."""
    grey = grey.copy()
    for fraction in fractions:
        x, y, w, h = fraction.whole.box
        rim = max(round(2 * fraction.bar.placement.step), 2)
        left, top = max(x - 2 * rim, 0), max(y - 2 * rim, 0)
        window, to_window = grey[top : y + h + 2 * rim, left : x + w + 2 * rim], shift(-left, -top)
        ink = np.max(
            [_drawn(p.ink, to_window @ p.placement.to_input, window.shape) for p in fraction.parts],
            0,
        )
        paper = cv2.inpaint(window, grow(ink, rim), 2, cv2.INPAINT_NS)
        part, bar = max(fraction.parts[::2], key=lambda part: part.ink.sum()), fraction.bar
        own, place = part.ink_box, bar.ink_box
        to_bar = shift(*_middle(place)) @ zoom(min(0.85 * place.w / own.w, 1.4), 1)
        move = to_window @ bar.placement.to_input @ to_bar @ shift(*-_middle(own))
        shades = 255 - _drawn(255 - part.image, move, window.shape)
        window[:] = cv2.multiply(paper, shades, scale=1 / 255)
    return grey


def written_inline(
    regions: Sequence[Region], fractions: Sequence[Fraction]
) -> tuple[list[Region], list[Box]]:
    """The regions with the fractions in place of their stand-ins, and the boxes of any others."""
    held: dict[Region, list[Fraction]] = {}
    lost = []
    for fraction in fractions:
        shares = [_ink_on_bar(region, fraction) for region in regions]
        if any(shares):
            held.setdefault(regions[int(np.argmax(shares))], []).append(fraction)
        else:
            lost.append(fraction.whole.box)
    return [_spliced(r, held[r]) if r in held else r for r in regions], lost


def _middle(box: Box) -> np.ndarray:
    return np.array([box.x + box.w / 2, box.y + box.h / 2])


def _drawn(layer: np.ndarray, move: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    centred = shift(-0.5, -0.5) @ move @ shift(0.5, 0.5)
    return cv2.warpPerspective(layer, centred, shape[::-1])


def _into(region: Region, part: Region) -> np.ndarray:
    return np.linalg.solve(region.placement.to_input, part.placement.to_input)


def _box_in(region: Region, part: Region) -> Box:
    x, y, w, h = part.ink_box
    outline = transform(_into(region, part), np.add(corners(w, h), (x, y)))
    return Box(*cv2.boundingRect(outline.astype(np.float32)))


def _ink_on_bar(region: Region, fraction: Fraction) -> int:
    (x, y, w, h), (columns, rows) = _box_in(region, fraction.bar), region.ink_points
    return int(((columns >= x) & (columns < x + w) & (rows >= y - h) & (rows < y + 2 * h)).sum())


def _spliced(region: Region, fractions: Sequence[Fraction]) -> Region:
    """Its image has the fractions in one row. Its ink has them where they are on the page."""
    parts = [part for fraction in fractions for part in fraction.parts]
    frame = Box.around([Box(0, 0, *region.ink.shape[::-1]), *(_box_in(region, p) for p in parts)])
    shape, move = (frame.h, frame.w), shift(-frame.x, -frame.y)
    darkness, ink = (_drawn(layer, move, shape) for layer in (255 - region.image, region.ink))
    region = replace(region, placement=region.placement.moved(frame.x, frame.y))
    strips, splices, done = [], [], 0
    for fraction in sorted(fractions, key=lambda fraction: _box_in(region, fraction.bar).x):
        bar = _box_in(region, fraction.bar)
        start, stop = max(bar.x, done), bar.x + bar.w
        strips += [darkness[:, done:start], _in_one_row(region, fraction, shape)]
        ends = np.cumsum([strip.shape[1] for strip in strips]).tolist()
        splices.append(Splice((ends[-2], ends[-1]), (start, stop)))
        ink[:, start:stop], done = 0, stop
    image = 255 - np.hstack([*strips, darkness[:, done:]])
    for part in parts:
        ink |= _drawn(part.ink, _into(region, part), shape)
    return replace(region, image=image, ink=ink, fractions=tuple(splices), witnessed=True, sign="")


def _in_one_row(region: Region, fraction: Fraction, shape: tuple[int, ...]) -> np.ndarray:
    """The darkness of the numerator, a slash and the denominator, level with the bar."""
    row, parts = _middle(_box_in(region, fraction.bar))[1], fraction.parts[::2]
    size = max(sum(_box_in(region, part).h for part in parts) / 2, fraction.letter)

    def written(part: Region) -> np.ndarray:
        box = _box_in(region, part)
        scale = size / box.h
        move = shift(1, row) @ zoom(scale, scale) @ shift(-box.x, -_middle(box)[1])
        width = round(scale * box.w) + 2
        return _drawn(255 - part.image, move @ _into(region, part), (shape[0], width))

    space, slash = (np.zeros((shape[0], round(w * size)), np.uint8) for w in (0.5, 1.05))
    ends = np.rint(size * _SLASH + (0, row)).astype(np.int32)
    pen = max(round(np.median(fraction.bar.pieces.pen) - 1), 1)
    cv2.polylines(slash, [ends], False, 255 - int(fraction.bar.image.min()), pen, cv2.LINE_AA)
    return np.hstack([space, written(parts[0]), slash, written(parts[1]), space])
