"""Decide which regions count as read, and of which the user must be warned."""

from htr.document import Box, Line, mean_confidence
from htr.layout import Layout, Region

_TRUSTED = 0.35  # the confidence that a line needs if the line finder missed it
_WHOLE = 0.7  # the same, if it may be only the tops or the feet of a line's letters
_NEARLY = 0.8  # as a share of the other lines' confidence; one that is cut seldom comes so close
_STROKES_TO_A_CHARACTER = 6  # three times the usual
_LINE_SHAPE = 4  # length over height


def sort_out(lines: dict[Region, Line], layout: Layout) -> tuple[list[Region], tuple[Box, ...]]:
    """What was read, in reading order, and the boxes of the writing that was not."""
    # In a hand that is hard throughout, a doubtful line is no sign of a false one.
    found = [line for region, line in lines.items() if not (region.recovered or region.at_edge)]
    needed = min(_TRUSTED, mean_confidence(found) / 2) if found else _TRUSTED
    needed_at_edge = min(_WHOLE, _NEARLY * mean_confidence(found or [*lines.values()]))
    kept, unread = [], list(layout.unread)
    for region in layout.regions:
        line = lines.get(region)
        may_be_cut = region.at_edge and not region.cell and _is_long(region.box, 2)
        if line and may_be_cut and line.confidence < needed_at_edge:
            unread.append(region.box)
            continue
        if line and region.recovered and line.confidence < needed:
            line = None
        if line:
            kept.append(region)
        if _seems_written(region) and (line is None or _is_mostly_lost(region, line)):
            unread.append(region.box)
    if all(lines[region].confidence < _TRUSTED for region in kept):
        # This may be no page at all, and the detector sees a word in many a picture.
        unread = [box for box in unread if _is_long(box, _LINE_SHAPE)]
    return kept, tuple(unread)


def _seems_written(region: Region) -> bool:
    """The detector misses a lone character, so one that is as tall as the page's letters counts."""
    is_doubtful = region.pale or region.at_edge or region.recovered
    return region.witnessed or (region.is_as_tall_as_a_letter and not is_doubtful)


def _is_long(box: Box, times: float) -> bool:
    return max(box.w, box.h) > times * min(box.w, box.h)


def _is_mostly_lost(region: Region, line: Line) -> bool:
    """Far fewer characters than strokes. Words that are crossed out are left out on purpose."""
    return not line.struck and region.strokes > _STROKES_TO_A_CHARACTER * (len(line.text) + 1)
