"""A small ring or dot before each item of a list is a bullet, and no o, 0 or full stop."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import median

from htr.document import Alternative, Line
from htr.layout import Region

_BULLET = "•"
_ROUND = frozenset("•oO0°.,०॰")
_FEWEST_ITEMS = 3
_LARGEST = 0.6  # of the height of the items' words


def with_bullets(lines: dict[Region, Line], seen: Mapping[Region, str]) -> dict[Region, Line]:
    """`seen` has each line as the network read it, before a dictionary made an `a` of its `o`."""
    heads = {r: line.words for r, line in lines.items() if _begins_round(line, seen.get(r, ""))}
    heights = [min(word.box[2:]) for words in heads.values() for word in words[1:]]
    largest = _LARGEST * median(heights or [0])
    items = [region for region, words in heads.items() if max(words[0].box[2:]) < largest]
    if len(items) < _FEWEST_ITEMS:
        return lines
    return lines | {region: _with_bullet(lines[region]) for region in items}


def _begins_round(line: Line, seen: str) -> bool:
    head = line.words[0].text
    return len(line.words) > 1 and len(head) == 1 and not _ROUND.isdisjoint((head, seen[:1]))


def _with_bullet(line: Line) -> Line:
    head, *rest = line.words
    rivals = [rival for rival in head.alternatives[1:] if rival.text != _BULLET]
    bullet = replace(
        head, text=_BULLET, alternatives=(Alternative(_BULLET, head.confidence), *rivals)
    )
    return replace(line, text=_BULLET + line.text[1:], words=(bullet, *rest))
