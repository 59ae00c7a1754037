"""Judge which pieces of ink are writing, from the line finder's maps and where those are weak."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from htr.layout.lines.network import Maps
from htr.pixels.components import Components, grow, weighted_median

# In core heights:
_DOT, _DASH = 0.9, 6.5  # the size of a dot, comma or quote, and the length of a dash or underscore
_BESIDE, _ABOVE = 2.5, 1.2  # how far such a mark may be from its line
TALLEST_LETTER = 5.0
_LEADER_REACH = 12.0
# Probabilities:
_DOUBTED, _SURELY_A_STOP = 0.2, 0.8  # of being writing

_AS_A_STOP = 0.72  # of the pen's darkness
_FEWEST_IN_A_LEADER = 4

Points = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class MappedInk:
    ink: Components
    darkness: np.ndarray  # which the ink was marked on
    in_maps: Points  # the rows and columns of `ink.points`
    maps: Maps
    core: float  # in pixels of the maps

    @cached_property
    def ink_core(self) -> float:
        """The same in pixels of the ink."""
        return float(self.core * (np.ptp(self.ink.points[1]) + 1) / (np.ptp(self.in_maps[1]) + 1))

    def mean(self, layer: np.ndarray) -> np.ndarray:
        """Of a map, over each piece."""
        return np.asarray(np.bincount(self.ink.points[2], layer[self.in_maps]) / self.ink.area)

    @cached_property
    def darkest(self) -> np.ndarray:
        """Of each piece."""
        darkest = np.zeros(len(self.ink), np.uint8)
        np.maximum.at(darkest, self.ink.points[2], self.darkness[self.ink.points[:2]])
        return darkest

    @cached_property
    def on_a_rule(self) -> np.ndarray:
        """About 1 for a piece of a rule. The network takes a dash for one, but a rule runs on."""
        rule, is_dot = self.maps.rule, self.ink.width < _DOT * self.ink_core
        along = cv2.blur(grow(rule, 0, 1), (round(4 * _DASH * self.core), 1))
        return np.where(is_dot, 2 * self.mean(rule), 2.5 * self.mean(along))

    def written(self) -> np.ndarray:
        """The probability that each piece is writing."""
        ink, maps, size = self.ink, self.maps, self.ink_core
        # The network takes many an O for a tick box, so that is settled later, by its corners.
        written = self.mean(maps.writing) + self.mean(maps.tick_box)
        in_a_leader = self._in_a_leader() & (written < _SURELY_A_STOP)
        # The network cannot judge a dot or a dash.
        is_mark = (ink.height < _DOT * size) & (ink.width < _DASH * size)
        is_mark &= self.mean(grow(maps.level, _BESIDE * self.core, _ABOVE * self.core) > 0.5) > 0
        # A full stop on a rule is darker than what erasing leaves of the rule.
        is_stop = self.darkest > _AS_A_STOP * weighted_median(self.darkest, ink.area)
        is_stop &= ink.width < _DOT * size
        written[is_mark] = np.maximum(written, 1 - self.on_a_rule * ~is_stop)[is_mark]
        # A brace, frame or arrow crosses lines too, so it gets no credit for that.
        is_drawing = (ink.height > TALLEST_LETTER * size) & (written < _DOUBTED)
        return np.where(in_a_leader | is_drawing, 0, written)

    def _in_a_leader(self) -> np.ndarray:
        """Flags on the dots in a row of like ones. The network doubts its first and last."""
        ink, size = self.ink, self.ink_core
        is_dot = np.maximum(ink.width, ink.height) < _DOT * size
        ruled = np.flatnonzero(is_dot & (self.mean(self.maps.rule) > 0.3))
        flags = np.zeros(len(ink), bool)
        for index in np.flatnonzero(is_dot) if len(ruled) >= _FEWEST_IN_A_LEADER else ():
            offsets, row = ink.centre_x - ink.centre_x[index], ink.centre_y[index]
            alike = is_dot & (np.abs(ink.centre_y - row) < 0.3 * size)
            alike &= np.abs(np.log(ink.area / ink.area[index])) < 0.5
            letters = (ink.height > size) & (np.abs(ink.centre_y - row) < ink.height)
            x, lefts, rights = ink.centre_x[alike, None], ink.left[letters], ink.right[letters]
            # Unlike a leader, a dotted line runs on under the letters.
            if np.count_nonzero(((x > lefts) & (x < rights)).any(axis=1)) < _FEWEST_IN_A_LEADER:
                # A letter or digit ends it, or the point of a price after it would belong to it.
                ends, reach = offsets[letters], _LEADER_REACH * size
                left, right = ends[ends < 0].max(initial=-reach), ends[ends > 0].min(initial=reach)
                alike &= (offsets > left) & (offsets < right)
            flags[index] = np.count_nonzero(alike[ruled]) >= _FEWEST_IN_A_LEADER
        return flags
