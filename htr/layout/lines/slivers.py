"""A photo of a notebook often shows a sliver of the facing page, with the stumps of its lines."""

from typing import NamedTuple

import numpy as np

from htr.document import Box
from htr.layout.candidates import Candidate
from htr.layout.level import LevelPage, Patch
from htr.pixels.components import spans

_GUTTER, _TOUCHING = 1.3, 0.3  # letter heights
_WIDEST = 0.3  # of all the writing, or of the image
_FEWEST_CUT, _LEAST_CUT = 3, 0.4  # lines, and their share; the edge may fall between two words
_PROSE_STROKES = 25  # crossed by one row of pixels: about three words
_CLEAR_FIGURES = 0.5  # legibility


class Parted(NamedTuple):
    lines: list[Patch]
    slivers: list[Box]  # in the input image


def with_and_without_sliver(
    page: LevelPage, lines: list[Patch], is_facing: bool
) -> list[Candidate[Parted]]:
    """Empty if there is none. To be judged as figures, since prices may touch the edge too.

    `is_facing`: a fold has parted this page from another, so all of it may be the sliver.
    """
    if len(lines) < _FEWEST_CUT:
        return []
    columns = spans(np.concatenate([line.points[0] for line in lines]), _GUTTER * page.letter)
    for left, right in np.unique(columns[[0, -1]], axis=0).tolist():
        if len(columns) > 1 and right - left > _WIDEST * np.ptp(columns):
            continue
        inside = [(line.points[0] >= left) & (line.points[0] < right) for line in lines]
        stumps = list(filter(None, map(Patch.part, lines, inside)))
        if not _are_cut(stumps, page.letter):
            continue
        rest = list(filter(None, map(Patch.part, lines, map(np.logical_not, inside))))
        if _is_prose(rest) if rest else is_facing and _is_narrow(page):
            parted = Parted(rest, [Box.around(stump.region.box for stump in stumps)])
            crops = [stump.region.image for stump in stumps]
            whole = Candidate(Parted(lines, []), crops)
            return [Candidate(parted, handicap=-_CLEAR_FIGURES), whole]
    return []


def _are_cut(stumps: list[Patch], letter: float) -> bool:
    placement = stumps[0].region.placement
    x, y, w, h = np.array([stump.region.box for stump in stumps]).T
    height, width = placement.input_shape
    inward = np.array([x, y, width - x - w, height - y - h]) / placement.step  # [edges, stumps]
    cut = int((inward < _TOUCHING * letter).sum(axis=1).max())
    return cut >= max(_FEWEST_CUT, _LEAST_CUT * len(stumps))


def _is_prose(lines: list[Patch]) -> bool:
    """Beside short entries, a column that the edge cuts is a table's."""
    return bool(np.quantile([line.region.strokes for line in lines], 0.75) > _PROSE_STROKES)


def _is_narrow(page: LevelPage) -> bool:
    area = page.view.width * page.view.height * page.placement.step**2
    return area < _WIDEST * page.grey.size
