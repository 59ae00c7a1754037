"""Tell the handwritten lines of a small crop from cut-off neighbours and printed prompts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from htr.layout.crops.prompts import Prompts, is_printed
from htr.layout.crops.rows import FEWEST_STROKES, band, is_cut_off, level_with
from htr.pixels.components import Components

_AS_TALL = 0.7


class Sorting(NamedTuple):
    """One way to take a crop's rows. The arrays flag its pieces."""

    is_one_line: bool
    strays: np.ndarray  # part of no line
    # Those among them that may be writing: a line as good as the one kept, or a prompt.
    unread: Sequence[np.ndarray] = ()


def sort_rows(pieces: Components, rows: list[np.ndarray], prompts: Prompts) -> list[Sorting]:
    """The likeliest first. There are several if the crop's edges cut through two lines alike."""
    none = np.zeros(len(pieces), bool)
    if not rows:
        return [Sorting(True, none)]
    in_prompts = [prompts.get(number, none) for number in range(len(rows))]
    if len(rows) == 1:
        labels = list(filter(np.any, in_prompts))
        return [Sorting(True, _crumbs(pieces, rows[0]) | in_prompts[0], labels)]
    cut_off = np.array([is_cut_off(pieces, row) for row in rows])
    printed = np.array(
        [
            is_printed(pieces, row) if is_cut else prompt[row].all()
            for row, is_cut, prompt in zip(rows, cut_off, in_prompts, strict=True)
        ]
    )
    standing = np.array([pieces.strokes[row] @ pieces.height[row] for row in rows])
    best = int(np.argmax(standing * np.where(cut_off, 0.3, 1) * np.where(printed, 0.15, 1)))
    heights = np.array([np.ptp(band(pieces, row)) for row in rows])
    alike = cut_off & cut_off[best] & ~printed & (heights > _AS_TALL * heights[best])

    def around(main: int) -> Sorting:
        kept = rows[main]
        label = in_prompts[main] & ~printed[main]
        strays = _crumbs(pieces, kept) | label
        is_one_line, unread = True, [label] if label.any() else []
        for other in sorted(set(range(len(rows))) - {main}):
            if cut_off[other] or (printed[other] and not printed[main]):
                strays |= level_with(pieces, rows[other]) & ~level_with(pieces, kept)
                if alike[other] or not cut_off[other]:
                    unread.append(np.isin(np.arange(len(pieces)), rows[other]))
            elif _is_a_line(pieces, rows[other], kept):
                is_one_line = False
        return Sorting(is_one_line, strays, unread)

    return [around(best), *(around(n) for n in np.flatnonzero(alike).tolist() if n != best)]


def _is_a_line(pieces: Components, row: np.ndarray, main: np.ndarray) -> bool:
    (top, bottom), (main_top, main_bottom) = band(pieces, row), band(pieces, main)
    height, main_height = bottom - top, main_bottom - main_top
    gap = max(top - main_bottom, main_top - bottom)
    strokes = pieces.strokes[row].sum()
    if height < 3 * np.median(pieces.pen[row]):  # dots and dashes
        return False
    if height > 0.6 * main_height and gap > 0.6 * main_height:
        return True
    return bool(strokes >= FEWEST_STROKES and height * min(strokes, 8) > 3 * main_height)


def _crumbs(pieces: Components, main: np.ndarray) -> np.ndarray:
    """Flags on the last rows of pixels of a line that the crop has nearly cut away."""
    crumbs = np.zeros(len(pieces), bool)
    _, top, _, bottom = pieces.bounds(main)
    above = (pieces.top == 0) & (pieces.bottom < 0.5 * top)
    below = (pieces.bottom == len(pieces.mask)) & (2 * pieces.top > bottom + len(pieces.mask))
    for side in (above, below):
        if side.sum() >= 3:
            crumbs |= side
    return crumbs
