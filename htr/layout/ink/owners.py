"""Give each pixel of ink to its line: dots and signs too, and the halves of words that touch."""

import numpy as np

from htr.layout.ink.lone_marks import lone_marks, ridges_through
from htr.layout.ink.mapped_ink import MappedInk, Points
from htr.layout.lines.network import Maps
from htr.layout.lines.ridges import Ridge

# In core heights from a line's middle:
_CORE = 0.4
_NEAR = 1.2  # ink this near is the line's, if no other line claims it
_FARTHEST = 3.5
_PAST_THE_END = 5.0  # where a line may still have a mark or a bracket
# The least probability that a piece of ink is writing, by how near to a line it is.
_WRITTEN_ON_A_LINE, _WRITTEN = 0.05, 0.2


def line_ink(
    seen: MappedInk, clutter: np.ndarray, ridges: list[Ridge]
) -> tuple[np.ndarray, list[Ridge]]:
    """The ridge of each point of the ink, or -1, and the ridges with one more for each lone mark.

    `clutter` flags pieces of the ink.
    """
    written = seen.written() * ~clutter
    owners, distances = _owners(seen, written, ridges)
    nearest = np.full(len(written), np.inf)
    np.minimum.at(nearest, seen.ink.points[2], np.where(owners >= 0, distances, np.inf))
    lone = lone_marks(seen, written, owners, nearest, ridges)
    if not lone.any():
        return owners, ridges
    ridges = [*ridges, *ridges_through(seen, lone)]
    return _owners(seen, np.maximum(written, lone), ridges)[0], ridges


def _owners(
    seen: MappedInk, written: np.ndarray, ridges: list[Ridge]
) -> tuple[np.ndarray, np.ndarray]:
    """Each point's ridge or -1, and how many core heights it is from the likeliest ridge."""
    ink, in_maps, maps, piece = seen.ink, seen.in_maps, seen.maps, seen.ink.points[2]
    owners, distances, is_under = _by_pixel(in_maps, ridges, maps)
    keys = piece.astype(np.int64) * (len(ridges) + 1) + owners + 1  # a piece and one of its owners
    pairs, pair_of, votes = np.unique(keys, return_inverse=True, return_counts=True)
    pair_piece, pair_owner = np.divmod(pairs, len(ridges) + 1)
    in_core = np.bincount(pair_of, distances < _CORE, len(pairs))
    # A line has a share in a piece that crosses its middle, if the network takes the strokes on
    # both sides for that line's. So a tail that dips into the next line stays whole, while a letter
    # that it touches is cut off. A sign with a short ridge of its own stays with its letter.
    vouched = (distances < _NEAR) & (is_under == (maps.below[in_maps] > 0.5))
    sides = [np.bincount(pair_of, vouched & side, len(pairs)) for side in (is_under, ~is_under)]
    claims = np.minimum(*sides) >= ink.pen[pair_piece] ** 2
    claims &= ~np.array([False, *(ridge.is_short for ridge in ridges)])[pair_owner]
    order = np.argsort(in_core * ink.mask.size + votes * np.where(pair_owner > 0, 4, 1))
    main = np.empty(len(ink), int)
    main[pair_piece[order]] = pair_owner[order] - 1  # the last, and so the strongest, stays
    is_on_a_line = np.bincount(pair_piece, in_core) > 0
    main[written < np.where(is_on_a_line, _WRITTEN_ON_A_LINE, _WRITTEN)] = -1
    owners = np.where(claims[pair_of] & (main[piece] >= 0), owners, main[piece])
    # What is left of a rule may hang on to a letter, and run on far past the line.
    reach = [(r.left - _PAST_THE_END * r.core, r.right + _PAST_THE_END * r.core) for r in ridges]
    left, right = np.array(reach)[owners].T
    is_compact = ink.width < 2 * ink.height
    is_within = is_compact[piece] | (in_maps[1] >= left) & (in_maps[1] < right)
    return np.where(is_within, owners, -1), distances


def _by_pixel(
    in_maps: Points, ridges: list[Ridge], maps: Maps
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each point's ridge, how many core heights away that is, and whether the point is under it."""
    height, (rows, columns) = len(maps.level), in_maps
    drawn = np.pad(_drawn(ridges, maps), ((1, 1), (0, 0)), constant_values=-1)
    numbers = np.arange(height + 2, dtype=np.int32)[:, None]
    above = np.maximum.accumulate(np.where(drawn >= 0, numbers, 0))[rows + 1, columns]
    below = np.minimum.accumulate(np.where(drawn >= 0, numbers, height + 1)[::-1])[::-1]
    rivals = np.array([above, below[rows + 1, columns]])
    indices = drawn[rivals, columns]
    cores = np.array([*(ridge.core for ridge in ridges), 1e-6])
    distances = np.abs(rivals - rows - 1) / cores[indices]
    hangs = maps.below[in_maps].clip(1e-3, 1 - 1e-3)
    costs = distances - np.log([hangs, 1 - hangs]) * (distances > _CORE)
    agreed = np.array([hangs > 0.3, hangs < 0.7])
    costs[distances > np.where(agreed, _FARTHEST, _NEAR)] = np.inf
    best = costs.argmin(axis=0), np.arange(len(rows))
    found = np.isfinite(costs[best])
    return (
        np.where(found, indices[best], -1),
        np.where(found, distances[best], np.inf),
        best[0] == 0,
    )


def _drawn(ridges: list[Ridge], maps: Maps) -> np.ndarray:
    """Each ridge's index along its middle, and on past its ends where no other ridge is near."""
    drawn = np.full(maps.level.shape, -1, np.int32)
    for share in (0, 0.3, 1):
        for index, ridge in enumerate(ridges):
            reach, near = round(share * _PAST_THE_END * ridge.core), round(_NEAR * ridge.core)
            along = np.arange(max(ridge.left - reach, 0), min(ridge.right + reach, maps.view.width))
            rows = np.rint(ridge.at(along)).astype(int)
            around = (rows + np.arange(-near, near + 1)[:, None]).clip(0, len(drawn) - 1)
            free = (drawn[around, along] < 0).all(axis=0) | (share == 0)
            drawn[rows[free], along[free]] = index
    return drawn
