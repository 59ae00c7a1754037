"""The level, flattened page at the size that it is worked on, and the lines cut from it."""

from dataclasses import dataclass

import cv2
import numpy as np

from htr.layout import clutter
from htr.layout.lines.owners import TextLine, find_lines
from htr.layout.lines.scale import Survey
from htr.layout.paper.binarise import binarise, flatten, pen_darkness
from htr.layout.paper.rules import erase_rules
from htr.layout.region import Region
from htr.layout.witness.detector import text_probability
from htr.pixels.components import grow
from htr.pixels.view import Placement

_DETECTOR_LETTER = 12  # pixels
_DETECTOR_PIXELS = 400_000


@dataclass(frozen=True, eq=False)
class Canvas:
    placement: Placement
    pixels: np.ndarray
    darkness: np.ndarray  # with shadows and rules taken off
    ink: np.ndarray
    soil: np.ndarray  # see `clutter.soil_of`
    rim: np.ndarray  # true along the edge of the input image
    letter: float

    @classmethod
    def prepare(cls, grey: np.ndarray, found: Survey, turn: int) -> "Canvas":
        view, letter = found.view.turned(turn), found.letter
        pixels, inside = view.render(grey)
        flat = flatten(pixels, letter)
        darkness = flat.darkness * inside
        ruled_pen = pen_darkness(darkness, flat.grain)
        shortest_rule = min(max(found.shortest_rule, 6 * letter), 10 * letter)
        darkness = erase_rules(darkness, flat.grain, shortest_rule)
        pen = max(pen_darkness(darkness, flat.grain), 0.4 * ruled_pen, 1)
        ink = binarise(darkness, flat.grain, pen, 1.5 * letter)
        soil = clutter.soil_of(darkness, flat.grain, ink)
        rim = cv2.erode(inside, np.ones((5, 5)), borderType=cv2.BORDER_CONSTANT, borderValue=0) == 0
        writing = clutter.drop_clutter(ink, flat.paper, rim, letter)
        darkness *= 1 - (grow(ink - writing, 1) & (1 - writing))
        return cls(view.placement(grey), pixels, darkness, writing, soil, rim, letter)

    def regions(self) -> list[Region]:
        trimmed = (clutter.trim(line, self.letter) for line in find_lines(self.ink, self.letter))
        lines = [line for line in trimmed if clutter.looks_written(line, self.letter)]
        lines = [line for line in lines if not clutter.is_cut_off(line, self.rim)] or lines
        return [self._cut(line) for line in self._on_paper(lines)]

    def _on_paper(self, lines: list[TextLine]) -> list[TextLine]:
        """Lines on clean ground stay, and on filthy ground go. The detector judges the rest."""
        untidy = np.array([clutter.untidiness(line, self.soil, self.darkness) for line in lines])
        kept = untidy < clutter.FILTHY
        blotchy = np.array([line.pieces.slenderness() < 8 for line in lines], bool)
        long = np.array([np.ptp(line.columns) > 12 * self.letter for line in lines], bool)
        doubtful = kept & (blotchy | (untidy > np.where(long, 2, 1) * clutter.CLEAN))
        if not (long & kept & ~doubtful).any() and (doubtful | ~kept).any():
            doubtful = kept.copy()  # a few clean scraps among clutter are no proof of writing
        if doubtful.any():
            scale = min(_DETECTOR_LETTER / self.letter, (_DETECTOR_PIXELS / self.ink.size) ** 0.5)
            probability = text_probability(self.pixels, scale)
            if probability is not None:
                text = grow((probability > 0.3).view(np.uint8), self.letter / 3)
                kept &= ~doubtful | [text[line.rows, line.columns].mean() > 0.3 for line in lines]
        return [line for line, keep in zip(lines, kept, strict=True) if keep]

    def _cut(self, line: TextLine) -> Region:
        """The line in grey on white, with the faint strokes around its ink and no one else's."""
        margin = max(3, int(self.letter / 3))
        own, left, top = line.mask(margin)
        move = np.array([[1, 0, -left], [0, 1, -top]], np.float32)
        darkness, ink = (
            cv2.warpAffine(layer, move, own.shape[::-1], flags=cv2.INTER_NEAREST)
            for layer in (self.darkness, self.ink)
        )
        if (step := self.placement.step) < 0.8:  # enlarging leaves loops half filled in
            blurred = cv2.GaussianBlur(darkness, (0, 0), 0.7 / step)
            darkness = cv2.addWeighted(darkness, 2.2, blurred, -1.2, 0)
        kept = (grow(own, margin - 1) & (1 - grow(ink & (1 - own), 2))) | own
        return Region(255 - darkness * kept, own, self.placement.moved(left, top))
