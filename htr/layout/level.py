"""The upright, level page that lines were cut from, and regions as patches of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import cv2
import numpy as np

from htr.document import Box
from htr.layout.paper.binarise import Flattened, flatten
from htr.layout.region import Region
from htr.pixels.components import grow
from htr.pixels.view import Placement, View, corners, shift, transform

_BESIDE = 2  # pixels: ink that comes so near is one stroke


@dataclass(frozen=True, eq=False)
class Patch:
    """A region, and where the corner of its image lies on the level page."""

    region: Region
    left: int
    top: int
    darkened: np.ndarray | None = None  # flags on the `points` that were paler than the page's pen

    @cached_property
    def box(self) -> Box:
        """Around the ink, on the level page."""
        x, y, w, h = self.region.ink_box
        return Box(self.left + x, self.top + y, w, h)

    @property
    def frame(self) -> Box:
        """Around its image, on the level page."""
        return Box(self.left, self.top, *self.region.ink.shape[::-1])

    @cached_property
    def points(self) -> tuple[np.ndarray, np.ndarray]:
        """The column and row of each pixel of ink, on the level page."""
        columns, rows = self.region.ink_points
        return columns + self.left, rows + self.top

    @cached_property
    def middle(self) -> float:
        return float(np.median(self.points[1]))

    def middle_near(self, box: Box, reach: float) -> float:
        """Of the ink that is nearest to the box, and up to `reach` farther. A line may slope."""
        columns, rows = self.points
        away = np.abs(columns - box.x - box.w / 2)
        return float(np.median(rows[away < away.min() + reach]))

    @cached_property
    def pen(self) -> float:
        """How dark its strokes are, of 255."""
        return 255 - float(np.quantile(self.region.image[self.region.ink > 0], 0.25))

    def marked(self, **fields: Any) -> "Patch":
        return replace(self, region=self.region.marked(**fields))

    def in_picture(self, scale: float, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns of its ink in a scaled picture of the level page."""
        columns, rows = (
            np.clip(along * scale, 0, limit - 1).astype(int)
            for along, limit in zip(self.points, shape[::-1], strict=True)
        )
        return rows, columns

    def touching(self, box: Box) -> np.ndarray:
        """Flags on the `points` of every piece of ink that reaches into the box."""
        columns, rows = self.points[0] - box.x, self.points[1] - box.y
        inside = (columns >= 0) & (columns < box.w) & (rows >= 0) & (rows < box.h)
        return self.whole_pieces(inside) if inside.any() else inside

    def meeting(self, points: tuple[np.ndarray, np.ndarray], share: float = 0.0) -> np.ndarray:
        """The same for every piece with more than that share on or beside these of the page."""
        others = drawn(points, self.frame)
        if not others.any():
            return np.zeros(len(self.points[0]), bool)
        return self.whole_pieces(grow(others, _BESIDE)[self.region.ink_points[::-1]] > 0, share)

    def whole_pieces(self, chosen: np.ndarray, share: float = 0.0) -> np.ndarray:
        """Flags on the `points` of every piece of ink of which more than that share is chosen."""
        pieces = self.region.pieces
        piece = pieces.points[2]
        return np.asarray((np.bincount(piece, chosen) > share * pieces.area)[piece])

    def part(self, chosen: np.ndarray) -> "Patch | None":
        """Only the `points` with a true flag. None if there are none."""
        if chosen.all() or not chosen.any():
            return self if chosen.any() else None
        region = self.region
        own = np.zeros_like(region.ink)
        own[region.ink_points[::-1]] = chosen
        image = np.where(grow(region.ink - own, 2) > own, np.uint8(255), region.image)
        margin = max(self.box.x - self.left, 3)
        x, y, w, h = cv2.boundingRect(own)
        left, top = max(x - margin, 0), max(y - margin, 0)
        frame = np.s_[top : y + h + margin, left : x + w + margin]
        placement = region.placement.moved(left, top)
        kept = replace(region, image=image[frame].copy(), ink=own[frame].copy())
        return Patch(replace(kept, placement=placement), self.left + left, self.top + top)


def drawn(points: tuple[np.ndarray, np.ndarray], window: Box) -> np.ndarray:
    """uint8 [window.h, window.w]: 1 at each of the page's columns and rows that it holds."""
    columns, rows = points[0] - window.x, points[1] - window.y
    inside = (columns >= 0) & (columns < window.w) & (rows >= 0) & (rows < window.h)
    mask = np.zeros((window.h, window.w), np.uint8)
    mask[rows[inside], columns[inside]] = 1
    return mask


def painted(patches: Sequence[Patch], window: Box, pen: float) -> tuple[np.ndarray, np.ndarray]:
    """The darkness and the ink of as much of them as the window holds, all in one pen."""
    darkness, ink = np.zeros((2, window.h, window.w), np.uint8)
    for patch in patches:
        x, y = patch.left - window.x, patch.top - window.y
        part = np.s_[max(-y, 0) : max(window.h - y, 0), max(-x, 0) : max(window.w - x, 0)]
        if not (own_ink := patch.region.ink[part]).size:
            continue
        shades = cv2.convertScaleAbs(255 - patch.region.image[part], alpha=pen / max(patch.pen, 1))
        for layer, own in ((darkness, shades), (ink, own_ink)):
            under = layer[max(y, 0) :, max(x, 0) :][: len(own), : own.shape[1]]
            np.maximum(under, own, out=under)
    return darkness, ink


def merged(patches: Sequence[Patch]) -> Patch:
    """One patch, in one pen, with the marks of the one that has most ink."""
    main = max(patches, key=lambda patch: len(patch.points[0]))
    if len(patches) == 1:
        return main
    left, top, _, _ = window = Box.around(patch.frame for patch in patches)
    darkness, ink = painted(patches, window, max(patch.pen for patch in patches))
    placement = main.region.placement.moved(left - main.left, top - main.top)
    return Patch(
        replace(main.region, image=255 - darkness, ink=ink, placement=placement), left, top
    )


@dataclass(frozen=True, eq=False)
class LevelPage:
    grey: np.ndarray  # the input image, dark on light
    view: View  # all of it, at the size and angle at which lines are cut
    letter: float  # the height of a letter in that view

    @cached_property
    def placement(self) -> Placement:
        return self.view.placement(self.grey)

    def from_input(self, points: np.ndarray) -> np.ndarray:
        """[..., 2] points of the input image, on the level page."""
        to_level = np.linalg.inv(self.view.to_input)
        return transform(to_level, points.reshape(-1, 2)).reshape(points.shape)

    def in_input(self, box: Box) -> Box:
        return self.placement.box_around(*(corners(box.w, box.h) + box[:2]).T)

    def ink_of(self, region: Region) -> np.ndarray:
        """[N, 2]: the ink of a region that was cut from another view of the page."""
        points = np.column_stack(region.ink_points)
        return self.from_input(transform(region.placement.to_input, points))

    def flattened(self, window: Box, letter: float) -> Flattened:
        """A part of the page with its shadows off, as suits writing of this size."""
        view = View(self.view.to_input @ shift(window.x, window.y), window.w, window.h)
        pixels, inside = view.render(self.grey)
        flat = flatten(pixels, letter)
        return replace(flat, darkness=flat.darkness * inside)

    @property
    def margin(self) -> int:
        """The blank rim of a patch."""
        return max(3, int(self.letter / 3))

    def cut(self, window: Box, darkness: np.ndarray, ink: np.ndarray, own: np.ndarray) -> Patch:
        """The patch of a window's `own` ink."""
        x, y, w, h = cv2.boundingRect(own)
        darkness, ink, own = (
            np.pad(layer[y : y + h, x : x + w], self.margin) for layer in (darkness, ink, own)
        )
        left, top = window.x + x - self.margin, window.y + y - self.margin
        return self.patch(darkness, ink, own, left, top)

    def patch(
        self, darkness: np.ndarray, ink: np.ndarray, own: np.ndarray, left: int, top: int
    ) -> Patch:
        """`own` ink in grey on white, with its faint edges and no other `ink`."""
        kept = (grow(own, self.margin - 1) & (1 - grow(ink & (1 - own), 2))) | own
        placement = self.placement.moved(left, top)
        return Patch(Region(255 - darkness * kept, own, placement, letter=self.letter), left, top)
