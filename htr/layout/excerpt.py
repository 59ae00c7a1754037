"""One box of a page, set upright, and the way from what is found in it back to the page."""

from dataclasses import dataclass, replace

import numpy as np

from htr.document import Box
from htr.errors import OptionError
from htr.layout.region import Layout
from htr.pixels.view import Placement, View


@dataclass(frozen=True, eq=False)
class Excerpt:
    pixels: np.ndarray
    placement: Placement
    rotation: int

    @classmethod
    def of(cls, grey: np.ndarray, box: Box, rotation: int, name: str) -> "Excerpt":
        if rotation not in (0, 90, 180, 270):
            raise OptionError(f"rotation cannot be {rotation!r}: choose from 0, 90, 180, 270")
        x, y, w, h = (round(value) for value in box)
        view = View.whole(grey).cut(x, y, x + w, y + h)
        if view.width < 1 or view.height < 1:
            raise OptionError(
                f"the box {(x, y, w, h)} holds nothing of {name}: "
                f"give x, y, width and height within {grey.shape[1]} x {len(grey)} pixels"
            )
        pixels = np.rot90(grey[max(y, 0) : y + h, max(x, 0) : x + w], -rotation // 90)
        return cls(pixels, view.turned(rotation).placement(grey), rotation)

    def placed(self, layout: Layout) -> Layout:
        """The layout of `pixels`, with its boxes in the page."""
        to_page, shape = self.placement.to_input, self.placement.input_shape
        regions = [
            replace(region, placement=Placement(to_page @ region.placement.to_input, shape))
            for region in layout.regions
        ]
        corners = (np.array([(x, x + w - 1), (y, y + h - 1)]) for x, y, w, h in layout.unread)
        unread = tuple(self.placement.box_around(*ends) for ends in corners)
        rotation = (self.rotation + layout.rotation) % 360
        return replace(layout, regions=regions, rotation=rotation, unread=unread)
