"""The header line, zones and characters of a Devanagari word."""

from itertools import pairwise

import numpy as np

from htr.document import Box, Zones
from htr.layout.region import Region
from htr.pixels.components import grow, runs

_SLOPES = (0.0, -0.04, 0.04, -0.08, 0.08, -0.13, 0.13, -0.2, 0.2)
_WIDEST_CHARACTER = 1.45  # in heights of the core zone, as is the next
_USUAL_CHARACTER = 1.08


def word_zones(region: Region, left: float, right: float) -> Zones | None:
    """The zones of the word between two columns of the region's image; None for a mere mark."""
    columns, rows = region.ink_between(left, right)
    if len(columns) < 12 or np.ptp(rows) < 5:
        return None
    x = columns - columns.min()
    y = _levelled(x, rows)
    word = np.zeros((y.max() + 1, x.max() + 1), bool)
    word[y, x] = True
    header_top, core_top = _header(word)
    body = word[core_top:]
    if not body.any():
        return None
    core_bottom = core_top + _core_height(body)
    spans = _characters(body, core_bottom - core_top)

    def box(chosen: np.ndarray) -> Box | None:
        if not chosen.any():
            return None
        return region.placement.box_around(columns[chosen], rows[chosen])

    slack = 0.18 * (core_bottom - core_top)  # less than this is an unsteady hand, and no sign
    has_upper = header_top > slack
    # A wavering header, or a stem that runs on a little, is no part of a sign elsewhere.
    in_upper = (y < header_top) & np.isin(x, x[y < header_top - slack / 2])
    in_lower = (y >= core_bottom) & np.isin(x, x[y >= core_bottom + slack / 2])
    has_lower = len(word) - core_bottom > 1.5 * slack
    in_core = (y >= core_top) & ((y < core_bottom) | (not has_lower))
    core = box(in_core)
    if core is None:
        return None
    characters = (box((x >= start) & (x < stop)) for start, stop in spans)
    return Zones(
        header=box((y >= header_top) & (y < core_top)),
        upper=box(in_upper) if has_upper else None,
        core=core,
        lower=box(in_lower) if has_lower else None,
        characters=tuple(character for character in characters if character),
    )


def _levelled(x: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Rows counted along the slope at which the header line is sharpest."""
    sheared = np.rint(rows - np.array(_SLOPES)[:, None] * x).astype(int)
    sheared -= sheared.min(axis=1, keepdims=True)
    return np.asarray(max(sheared, key=lambda y: (np.bincount(y) ** 3.0).sum()))


def _header(word: np.ndarray) -> tuple[int, int]:
    """Its first row and the row after its last; 0, 0 if there is none, as in a number."""
    height, width = word.shape
    profile = word.sum(axis=1)
    peak = int(np.argmax(profile[: max(1, int(0.62 * height))]))
    waver = max(1, height // 20)
    covered = word[max(peak - waver, 0) : peak + waver + 1].any(axis=0).mean()
    usual = np.median(profile[peak:])
    if covered < 0.55 or profile[peak] < 1.5 * usual or width < 0.3 * height:
        return 0, 0
    strong = runs(profile > usual + 0.3 * (profile[peak] - usual))
    top, bottom = strong[np.searchsorted(strong[:, 1], peak, side="right")]
    return int(max(top, peak - 3 * waver)), int(min(bottom, peak + 3 * waver, height - 1))


def _core_height(body: np.ndarray) -> int:
    """Down to where most of the strokes that hang from the header have ended."""
    strokes = (body[:, 1:] & ~body[:, :-1]).sum(axis=1) + body[:, 0]
    usual = np.quantile(strokes[: max(1, len(body) // 2)], 0.6)
    ended = np.flatnonzero(strokes >= 0.5 * usual)[-1] + 1
    # Stems run on a little below the bowls.
    height = min(len(body), 1.1 * ended + 1)
    # In a short word one sign below holds as many strokes as the letters, but is not as wide.
    lowest = np.where(body.any(axis=0), len(body) - body[::-1].argmax(axis=0), 0)
    bottoms = grow(lowest.astype(np.float32)[None], 0.25 * height, 0)[0]
    return int(min(height, 1.1 * np.quantile(bottoms[bottoms > 0.3 * height], 0.35) + 1))


def _characters(body: np.ndarray, height: int) -> list[tuple[int, int]]:
    """Column spans that cover the word. With the header gone, characters fall apart."""
    profile = body[height // 8 : height].sum(axis=0)
    spans: list[list[int]] = []
    for start, stop in runs(profile > 0):
        if spans and min(stop - start, spans[-1][1] - spans[-1][0]) < 0.3 * height:
            spans[-1][1] = stop  # a lone stem is part of its neighbour
        else:
            spans.append([start, stop])
    cuts = [(before[1] + after[0]) // 2 for before, after in pairwise(spans)]
    for start, stop in spans:
        if stop - start > _WIDEST_CHARACTER * height:
            cuts += _thin_places(profile, start, stop, height)
    return list(pairwise([0, *sorted(cuts), body.shape[1]]))


def _thin_places(profile: np.ndarray, start: int, stop: int, height: int) -> list[int]:
    """Where to cut fused characters: the least ink near each even division."""
    count = max(2, round((stop - start) / (_USUAL_CHARACTER * height)))
    width = (stop - start) / count
    cuts = []
    for even in start + width * np.arange(1, count):
        near = np.arange(int(even - 0.35 * width), int(even + 0.35 * width) + 1)
        cuts.append(int(near[np.argmin(profile[near] + 0.1 * np.abs(near - even))]))
    return cuts
