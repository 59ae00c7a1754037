"""One line that may be a rule: straighten it, judge it, and erase it."""

from dataclasses import dataclass

import cv2
import numpy as np

from htr.pixels.components import grow

_REACH = 12  # rows looked at on each side of a rule
_WIDEST = 6  # of those, the rows that may be the rule's own
_CREST = slice(_REACH - 1, _REACH + 2)
_SOLID = 150  # a pen cannot darken a rule that is as dark as this
_DARKER, _CROSSING = 1.25, 1.9  # times a rule's darkness: a pen on it, and at most another rule
_BAREST = 0.15  # of a rule that is written over: the share of its length that shows the rule alone


@dataclass(frozen=True, eq=False)
class RuleBand:
    rows: np.ndarray  # [2 * _REACH + 1, W]: the page's row of each pixel of the band
    columns: np.ndarray  # [W]
    pixels: np.ndarray  # the band's darkness
    top: int  # the line's own rows in the band
    bottom: int
    present: np.ndarray  # [W]: where the line is
    typical: np.ndarray  # [W]: where its width and darkness are measured
    depth: float  # its usual darkness

    @classmethod
    def along(
        cls, darkness: np.ndarray, columns: np.ndarray, path: np.ndarray, shortest: float
    ) -> "RuleBand | None":
        """None unless a thin line follows the path for at least `shortest`."""
        if len(columns) < shortest:
            return None
        rows = _follow(darkness, columns, path)
        band = darkness[rows, columns]
        present = _unbroken(band[_CREST].max(axis=0), shortest)
        return cls._measured(rows, columns, band, present, present) if present.any() else None

    @classmethod
    def _measured(
        cls,
        rows: np.ndarray,
        columns: np.ndarray,
        band: np.ndarray,
        present: np.ndarray,
        typical: np.ndarray,
    ) -> "RuleBand | None":
        profile = np.quantile(band[:, typical], 0.3, axis=1)
        wide = np.flatnonzero(profile > 0.25 * profile[_CREST].max())
        wide = wide[np.abs(wide - _REACH) <= _WIDEST]
        if not 0 < len(wide) <= 9:
            return None
        depth = float(np.median(band[_CREST, typical].max(axis=0)))
        return cls(rows, columns, band, wide[0] - 1, wide[-1] + 2, present, typical, depth)

    def where_barest(self) -> "RuleBand | None":
        """Measured between the words. Elsewhere they would pass for the rule, and be erased."""
        ink = self.pixels[_REACH - _WIDEST : _REACH + _WIDEST + 1].sum(axis=0)
        barest = self.present & (ink <= np.quantile(ink[self.present], _BAREST))
        return self._measured(self.rows, self.columns, self.pixels, self.present, barest)

    def is_surely_a_rule(self) -> bool:
        """The joins of a flat hand also line up, but they are seldom bare and never even."""
        beside = np.maximum(self.pixels[self.top - 1], self.pixels[self.bottom])
        bare = self.present & (beside < 0.4 * self.depth + 4)
        line = self.pixels[self.top : self.bottom, bare]
        return bool(bare.sum() >= 0.35 * self.present.sum()) and _is_even(line)

    def share_in(self, mask: np.ndarray | None) -> float:
        at = self.rows[_REACH, self.present], self.columns[self.present]
        return 0.0 if mask is None else float(mask[at].mean())

    def is_part_of(self, other: "RuleBand") -> bool:
        """Several curves may find pieces of one line."""
        columns, known = self.columns[self.present], other.columns[other.present]
        rows = np.interp(columns, known, other.rows[_REACH, other.present], np.inf, np.inf)
        return bool(np.mean(np.abs(rows - self.rows[_REACH, self.present]) <= _WIDEST) > 0.8)

    def erase_from(self, darkness: np.ndarray, keep_headers: bool) -> None:
        """A stroke that crosses shows on both sides; a pen darker than the rule shows through."""
        top, bottom, depth = self.top, self.bottom, self.depth
        line, above, below = self.pixels[top:bottom], self.pixels[top - 1], self.pixels[bottom]
        beside = np.maximum(above, below)[None]
        crossing = np.minimum(grow(above[None], 3, 0), grow(below[None], 3, 0))
        share = np.linspace(0, 1, bottom - top + 2)[1:-1, None]
        touching = np.maximum(above * (1 - share) ** 2, below * share**2)
        strokes = np.maximum(np.minimum(crossing, grow(beside, 1, 0)), touching)
        weight = (line.sum(axis=0) // len(line)).astype(np.uint8)
        usual_weight = self._usual(weight)
        if depth < _SOLID:
            strokes *= weight > 1.15 * usual_weight
        near_a_stroke = grow(beside, 6, 0) > 0.5 * depth + 8
        peak = line.max(axis=0)
        usual_peak = self._usual(peak)
        darker = _DARKER * usual_peak + 8
        limit = np.where(near_a_stroke, darker, _CROSSING * usual_peak + 8)
        # A decimal point may lie wholly within the line's rows, and only swell it.
        is_a_dot = swollen(weight, usual_weight) & (peak > darker) & ~near_a_stroke
        kept = np.where((line > limit) | is_a_dot, line, np.minimum(line, strokes))
        erased = grow(self.present.view(np.uint8)[None], 6, 0)[0] > 0
        if keep_headers:
            erased &= ~self._header()
        at = self.rows[top:bottom, erased], self.columns[erased]
        darkness[at] = np.minimum(darkness[at], kept[:, erased])

    def strokes_beside(self) -> np.ndarray:
        """[2, W]: where a stroke about as dark as the line is just above it, and just below."""
        beside = self.pixels[[max(self.top - 4, 0), min(self.bottom + 3, 2 * _REACH)]]
        return np.asarray((beside > max(0.45 * self.depth, 20)) & self.present)

    def _header(self) -> np.ndarray:
        """The columns where the line heads a word. A darker pen's own header shows through."""
        standing, hanging = self.strokes_beside()
        below = self.pixels[min(self.bottom + 3, 2 * _REACH)]
        if (
            hanging.sum() <= max(0.04 * self.present.sum(), 1.4 * standing.sum())
            or np.quantile(below[hanging], 0.75) > 1.6 * self.depth
        ):
            return np.zeros_like(hanging)
        words = cv2.morphologyEx(hanging.view(np.uint8)[None], cv2.MORPH_CLOSE, np.ones((1, 45)))
        return np.asarray(grow(words, 12, 0)[0] > 0)

    def _usual(self, values: np.ndarray) -> np.ndarray:
        """What the rule alone gives in each column."""
        overall = np.quantile(values[self.typical], 0.35)
        nearby = cv2.medianBlur(np.where(self.present, values, np.uint8(overall))[None], 61)
        return np.asarray(np.minimum(nearby, 1.4 * overall))


def swollen(weight: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Flags on the columns that hold more ink than rules would. Both are mean darkness."""
    return np.asarray(weight > _CROSSING * usual + 8)


def _follow(darkness: np.ndarray, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The rows of a band around a fitted curve, corrected where the paper bends away from it."""
    middle, last = np.rint(rows).astype(int), len(darkness) - 1
    near = darkness[np.clip(middle + np.arange(-2, 3)[:, None], 0, last), columns]
    darkest = cv2.medianBlur(near.argmax(axis=0).astype(np.uint8)[None], 61)[0]
    return np.asarray(
        np.clip(middle + darkest - 2 + np.arange(-_REACH, _REACH + 1)[:, None], 0, last)
    )


def _is_even(line: np.ndarray) -> bool:
    """Whether a thin line [rows, W] keeps its place and weight from one stretch to the next."""
    weight = line.sum(axis=0, dtype=np.float32) + 1
    middle = np.arange(len(line)) @ line / weight
    lag = min(7, len(weight) - 1)
    wander = np.abs(middle[lag:] - middle[:-lag])
    swell = np.abs(np.log(weight[lag:] / weight[:-lag]))
    return bool(np.mean((wander < 0.6) & (swell < 0.4)) > 0.6)


def _unbroken(crest: np.ndarray, shortest: float) -> np.ndarray:
    """The columns where the line runs on for at least `shortest`, small breaks apart."""
    marked = crest > max(4, 0.25 * np.quantile(crest, 0.6))
    length = int(shortest) | 1
    padded = np.pad(marked.astype(np.float32), length)[None]
    full = (cv2.blur(padded, (length, 1)) > 0.95).view(np.uint8)
    return np.asarray(grow(full, length // 2, 0)[0, length:-length] > 0) & marked
