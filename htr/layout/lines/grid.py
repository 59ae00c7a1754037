"""Go between a window of the page and the line finder's maps of it."""

from dataclasses import dataclass

import cv2
import numpy as np

from htr.layout.lines.network import Maps
from htr.pixels.components import Components, grow


@dataclass(frozen=True, eq=False)
class Grid:
    """Where the window's pixels lie in the line finder's coarser maps."""

    rows: np.ndarray  # the maps' row for each of the window's
    columns: np.ndarray
    step: float  # pixels of the window to one of the maps

    def of(self, ink: Components) -> tuple[np.ndarray, np.ndarray]:
        """The maps' row and column for each of `ink.points`."""
        return self.rows[ink.points[0]], self.columns[ink.points[1]]

    def spread(self, layer: np.ndarray) -> np.ndarray:
        return np.asarray(layer.take(self.rows, axis=0).take(self.columns, axis=1))

    def peaks(self, darkness: np.ndarray, maps: Maps) -> np.ndarray:
        """The darkest ink in each pixel of the maps."""
        peaks = np.zeros(maps.level.shape, np.uint8)
        covered = peaks[self.rows[0] : self.rows[-1] + 1, self.columns[0] : self.columns[-1] + 1]
        widened = grow(darkness, self.step / 2)
        covered[:] = cv2.resize(widened, covered.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)
        return peaks
