"""Tell writing from the edges, bindings, textures and pictures around it."""

import cv2
import numpy as np

from htr.layout.lines.owners import TextLine
from htr.pixels.components import Components, grow, runs, weighted_median

CLEAN = 0.08  # a line's `untidiness` on plain paper is below this
FILTHY = 0.3
_FEWEST_RINGS = 7
_FEWEST_SPECKS = 40


def drop_clutter(ink: np.ndarray, paper: np.ndarray, rim: np.ndarray, letter: float) -> np.ndarray:
    """The ink without the pieces that cannot be writing, or that are odd and stand alone."""
    pieces = Components.of(ink)
    if not len(pieces):
        return ink
    pen = weighted_median(pieces.pen, np.minimum(pieces.height, letter) ** 2.0)
    outsized = (pieces.height > 7 * letter) & (pieces.strokes < 3.2)  # not lines that touch
    outsized |= (pieces.height > 3.5 * letter) & (pieces.strokes < 1.25) & (pieces.width < letter)
    outsized |= _binding(pieces, letter)
    outsized |= (pieces.width > 5 * letter) & (pieces.height < 0.3 * letter) & _bare(pieces, letter)
    speck = pieces.area < 0.25 * pen**2

    darkest = cv2.erode(paper, np.ones((int(letter) | 1,) * 2, np.uint8))
    on_an_edge = rim | (darkest < 0.72 * grow(paper, letter / 2))
    wordlike = _bent(pieces) & (pieces.area > 12 * pieces.pen**2)
    odd = ((pieces.total(on_an_edge) > 0.3 * pieces.area) & ~wordlike) | (
        pieces.pen > 2.2 * pen + 1
    )
    odd |= pieces.total(paper) < 0.2 * pieces.area * np.quantile(paper[::8, ::8], 0.9)
    sound = ~(outsized | speck | odd) & (pieces.height > 0.4 * letter)
    # The edge of a hard shadow may cross a line; letters there have sound neighbours.
    in_company = pieces.total(grow(pieces.select(sound), 1.6 * letter, 0.3 * letter)) > 0
    # Many dots far from any letter are speckle or dotted paper, and so are their like in the text.
    dots = (np.maximum(pieces.width, pieces.height) < 0.3 * letter) & ~in_company
    if dots.sum() >= _FEWEST_SPECKS:
        speck |= pieces.area <= 1.3 * np.quantile(pieces.area[dots], 0.9)
    return pieces.select(~(outsized | speck) & (~odd | in_company))


def _binding(pieces: Components, letter: float) -> np.ndarray:
    """Flags on the rings or holes of a notebook: one shape, repeated in a file beside the text."""
    rings = np.zeros(len(pieces), bool)
    squat = (pieces.width > 0.9 * pieces.height) & (pieces.height > 0.3 * letter)
    shapes = np.flatnonzero(squat & (pieces.width < 4 * letter))[:1000]
    x, area, width = pieces.centre_x[shapes], pieces.area[shapes], pieces.width[shapes]
    alike = np.abs(x - x[:, None]) < letter
    alike &= (np.abs(area / area[:, None] - 1) < 0.2) & (np.abs(width / width[:, None] - 1) < 0.15)
    for index in np.flatnonzero(alike.sum(axis=1) >= _FEWEST_RINGS):
        offsets = (pieces.centre_x - x[index]) / (width[index] / 2 + 0.7 * letter)
        before, in_file, after = (
            pieces.area[side].sum() for side in (offsets < -1, np.abs(offsets) <= 1, offsets > 1)
        )
        outermost = min(before, after) < 0.3 * in_file < max(before, after)
        if outermost and area[alike[index]].sum() > 0.7 * in_file:
            rings |= np.abs(offsets) <= 1
    return rings


def _bare(pieces: Components, letter: float) -> np.ndarray:
    """Flags on the pieces with no ink just beneath them, as a detached header line would have."""
    beneath = np.zeros(len(pieces), bool)
    for index in np.flatnonzero(pieces.width > 5 * letter):
        left, _, right, bottom = pieces.bounds(np.array([index]))
        beneath[index] = pieces.mask[bottom : bottom + int(letter / 3), left:right].sum() > letter
    return ~beneath


def trim(line: TextLine, letter: float) -> TextLine:
    """The line without the groups of mere marks that stand far off its ends."""
    pieces, x = line.pieces, line.columns - line.columns.min()
    near = grow(pieces.mask.max(axis=0)[None], 0.7 * letter, 0)[0]
    lettered = pieces.centre_x[
        _letters(pieces, letter) & (_bent(pieces) | (pieces.height > 0.7 * letter))
    ]
    groups = [
        (start, stop)
        for start, stop in runs(near > 0)
        if ((lettered >= start) & (lettered < stop)).any()
    ]
    if not groups:
        return line
    kept = (x >= groups[0][0]) & (x < groups[-1][1])
    return line if kept.all() else TextLine(line.rows[kept], line.columns[kept])


def looks_written(line: TextLine, letter: float) -> bool:
    """Whether a line has strokes of a letter's size, and is no row of specks or dashes."""
    pieces = line.pieces
    letters = _letters(pieces, letter)
    if pieces.area[letters].sum() < 0.3 * pieces.area.sum() or pieces.slenderness() < 5.2:
        return False
    # A lone straight stroke is a scratch or the rest of a margin.
    span = pieces.right[letters].max() - pieces.left[letters].min()
    return bool((letters & _bent(pieces)).any() or letters.sum() >= max(2, span / (2 * letter)))


def _letters(pieces: Components, letter: float) -> np.ndarray:
    return np.asarray((pieces.height > 0.3 * letter) & (pieces.height > 2.2 * pieces.pen))


def _bent(pieces: Components) -> np.ndarray:
    straight = pieces.pen * np.hypot(pieces.width, pieces.height)
    return np.asarray((pieces.area > 1.35 * straight) | (pieces.strokes > 1.25))


def is_cut_off(line: TextLine, rim: np.ndarray) -> bool:
    """Whether the edge of the image runs through the line's letters, and not just past them."""
    ends = len(runs(np.bincount(line.columns[rim[line.rows, line.columns]]) > 0))
    return bool(ends >= max(3, 0.45 * line.pieces.strokes.sum()))


def untidiness(line: TextLine, soil: np.ndarray, darkness: np.ndarray) -> float:
    """How dark the ground between a line's strokes is, as a share of the strokes' darkness."""
    around = np.s_[line.rows.min() : line.rows.max() + 1, line.columns.min() : line.columns.max()]
    ground = soil[around][soil[around] >= 0]
    return float(ground.mean() / darkness[line.rows, line.columns].mean()) if len(ground) else 0.0


def soil_of(darkness: np.ndarray, grain: np.ndarray, ink: np.ndarray) -> np.ndarray:
    """The darkness of the ground; -1 on and beside the ink."""
    return np.where(grow(ink, 2) > 0, np.int16(-1), darkness + grain.astype(np.int16) // 3)
