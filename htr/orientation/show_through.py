"""Tell a pale pen from what shows through from the back of the sheet, which is mirrored."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from htr.layout.candidates import Candidate
from htr.layout.ink.tails import with_tails
from htr.layout.level import Patch
from htr.orientation.judging import Judges, clearest, merits
from htr.pixels.components import span_numbers

_SAMPLE_HEIGHTS = 16  # the length of a line that is enough to judge it by
_WIDEST_GAP, _SHORTEST_JUDGED = 2.0, 1.5  # letter heights, of a pale stretch in a dark line
_CLEAR = 0.7  # legibility
# These are in legibility, times a crop's length in its own heights.
_BY_CHANCE = 0.6  # what true writing may gain in a mirror
_BEYOND_CHANCE = 2.4  # what it does not gain, even in many short stretches together
_UNSEEN = 0.15  # what it must lose there, if only the witness saw it


class _Pale(NamedTuple):
    line: Patch
    points: np.ndarray  # flags on the line's
    lead: float  # what it gains in a mirror
    is_number: bool  # a pencilled one may gain by chance, so it proves nothing about the sheet


def without_show_through(
    lines: list[Patch], judges: Judges, letter: float
) -> tuple[list[Patch], list[Patch]]:
    """The lines that stay, and what was taken out although the sheet is not surely thin.

    A short word may read as well in a mirror, so the sheet must first seem to be thin.
    """
    pale = [one for line in lines for one in _pale_in(line, judges, letter)]
    words = [one for one in pale if not one.is_number]
    pale = words + [one for one in pale if one.is_number and one.lead > _BY_CHANCE]
    whole = [one.lead for one in words if one.line.region.pale]
    gain = max([sum(whole), *whole])
    is_surely_thin = max(gain, sum(one.lead for one in words)) > _BEYOND_CHANCE
    is_thin = is_surely_thin or gain > _BY_CHANCE
    fronts, remains, doubted = [], [], list[Patch]()
    for line in lines:
        least = -_UNSEEN * line.region.recovered
        behind = [one.points for one in pale if one.line is line and one.lead >= least]
        if not (is_thin or line.region.recovered):
            fronts.append(line.marked(pale=False))
        elif not behind:
            fronts.append(line)
        else:
            doubted += () if is_surely_thin else filter(None, map(line.part, behind))
            if front := line.part(~np.any(behind, axis=0)):
                fronts.append(front := front.marked(pale=False))
                remains += [front] * line.region.pale
    return with_tails(fronts, remains), doubted


def _pale_in(line: Patch, judges: Judges, letter: float) -> Iterator[_Pale]:
    """All of a pale line but its dark words, or the pale stretches of a dark line."""
    columns = line.points[0]
    if line.region.pale:
        darkened = np.ones(len(columns), bool) if line.darkened is None else line.darkened
        points = line.whole_pieces(darkened)
        whole = line.part(points) or line
        yield _Pale(line, points, _mirror_lead(whole, judges), _is_a_number(whole, judges, letter))
    elif line.darkened is not None and (darkened := line.whole_pieces(line.darkened, 0.5)).any():
        stretches = np.full(len(columns), -1)
        stretches[darkened] = span_numbers(columns[darkened], _WIDEST_GAP * letter)
        for points in (stretches == number for number in np.unique(stretches[darkened])):
            is_long = len(np.unique(columns[points])) > _SHORTEST_JUDGED * letter
            if part := line.part(points):
                lead = _mirror_lead(part, judges) if is_long else 0.0
                yield _Pale(line, points, lead, _is_a_number(part, judges, letter))


def _is_a_number(part: Patch, judges: Judges, letter: float) -> bool:
    crops = [part.region.image] if part.box.h > letter / 2 else []
    return clearest([Candidate(False), Candidate(True, crops, _CLEAR)], judges.as_figures)


def _mirror_lead(line: Patch, judges: Judges) -> float:
    image = line.region.image[:, : _SAMPLE_HEIGHTS * line.box.h]
    ways = [Candidate(None, [crop.copy()]) for crop in (image, image[:, ::-1], image[::-1])]
    own, *mirrored = merits(ways, judges.as_words or judges.as_any)
    length = min(line.box.w / line.box.h, _SAMPLE_HEIGHTS)
    return float(max(mirrored, default=own - 1) - own) * length
