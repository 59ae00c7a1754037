"""A small ring or dot before each item of a list is a bullet, and no o, 0 or full stop."""

from dataclasses import replace
from statistics import median

from htr.document import Alternative, Line
from htr.layout import Region

_BULLET = "•"
_ROUND = frozenset("•oO0°.०॰")
_FEWEST_ITEMS = 3
_LARGEST = 0.6  # of the height of the item's words


def with_bullets(lines: dict[Region, Line]) -> dict[Region, Line]:
    items = [region for region, line in lines.items() if _begins_round(line)]
    if len(items) < _FEWEST_ITEMS:
        return lines
    return lines | {region: _with_bullet(lines[region]) for region in items}


def _begins_round(line: Line) -> bool:
    head, *rest = line.words
    if head.text not in _ROUND or not rest:
        return False
    return max(head.box[2:]) < _LARGEST * median(min(word.box[2:]) for word in rest)


def _with_bullet(line: Line) -> Line:
    head, *rest = line.words
    rivals = [rival for rival in head.alternatives[1:] if rival.text != _BULLET]
    bullet = replace(
        head, text=_BULLET, alternatives=(Alternative(_BULLET, head.confidence), *rivals)
    )
    return replace(line, text=_BULLET + line.text[1:], words=(bullet, *rest))
