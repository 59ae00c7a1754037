"""The stretches of text that the detector sees and that nothing has claimed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from htr.document import Box
from htr.pixels.components import Components, runs

LETTER = 11  # pixels high, as the detector sees it
MOST_PIXELS = 350_000
TEXT, _SURELY_TEXT = 0.3, 0.6  # the detector's probability: of a pixel, and over a whole line
_THICKEST = 8 * LETTER  # in an empty picture, the detector may take a patch of light for a line
_SHORTEST_SIDEWAYS = 5  # length over thickness


@dataclass(frozen=True, eq=False)
class Sighting:
    """A stretch of a line that the detector sees. It marks only the middle of the letters."""

    core: np.ndarray  # uint8 0/1, at the detector's scale
    box: Box  # of `core`, on the level page
    height: float  # of the whole letters, on the level page

    @property
    def whole_box(self) -> Box:
        """Around the letters, and not only their middle."""
        x, y, w, h = self.box
        rim = round(self.height / 3)
        return Box(x - rim, y - rim, w + 2 * rim, h + 2 * rim)

    def moved(self, x: int, y: int) -> "Sighting":
        return replace(self, box=self.box._replace(x=self.box.x + x, y=self.box.y + y))


def unclaimed(probability: np.ndarray, claimed: np.ndarray, scale: float) -> Iterator[Sighting]:
    """Both arrays are `scale` times as large as the level page."""
    cores = Components.of((probability > TEXT).view(np.uint8))
    for index in np.flatnonzero(cores.total(probability) > _SURELY_TEXT * cores.area):
        left, top, right, bottom = cores.bounds(np.array([index]))
        core = (cores.labels[top:bottom, left:right] == index + 1).view(np.uint8)
        free = (core & claimed[top:bottom, left:right]).sum(axis=0) < 0.25 * core.sum(axis=0)
        thickness = cores.area[index] / core.shape[1]
        if thickness > _THICKEST:
            continue
        for start, stop in runs(free):
            between_words = start > 0 and stop < len(free)
            if stop - start >= max((2 if between_words else 0.5) * thickness, 4):
                box = Box(*(round(v / scale) for v in (left + start, top, stop - start, len(core))))
                yield Sighting(core[:, start:stop], box, 1.8 * thickness / scale)


def unclaimed_sideways(probability: np.ndarray, claimed: np.ndarray, scale: float) -> list[Box]:
    """Of the stretches that run up or down the page."""
    across = unclaimed(probability.T.copy(), claimed.T, scale)
    boxes = (one.whole_box for one in across if one.box.w > _SHORTEST_SIDEWAYS * one.box.h)
    return [Box(y, x, h, w) for x, y, w, h in boxes]
