"""Take a note that runs up or down a margin out of the level lines, and set it upright."""

from dataclasses import replace

import numpy as np

from htr.document import Box
from htr.layout.level import Patch, merged
from htr.layout.region import Legibility, Region
from htr.pixels.view import Placement, View

_CLOSE = 0.65  # the share of a note's length that has ink; a column of digits has wide gaps
_LEGIBLE = 0.8


def sideways_note(
    lines: list[Patch], strip: Box, legibility: Legibility
) -> tuple[list[Patch], Region | None]:
    """The lines without the ink in an upright strip, and that ink, if it reads well when turned."""
    within = [line.touching(strip) for line in lines]
    parts = [part for line, own in zip(lines, within, strict=True) if (part := line.part(own))]
    if not parts:
        return lines, None
    note = merged(parts)
    if len(np.unique(note.points[1])) < _CLOSE * note.box.h or note.box.h < 3 * note.box.w:
        return lines, None
    turned = [_turned(note.region, degrees) for degrees in (90, 270)]
    scores = legibility([region.image for region in turned])
    if max(scores) < _LEGIBLE:
        return lines, None
    rest = [part for line, own in zip(lines, within, strict=True) if (part := line.part(~own))]
    return rest, turned[int(np.argmax(scores))]


def _turned(region: Region, degrees: int) -> Region:
    image, ink = (np.rot90(layer, -degrees // 90).copy() for layer in (region.image, region.ink))
    to_input = region.placement.to_input @ View.whole(region.ink).turned(degrees).to_input
    placement = Placement(to_input, region.placement.input_shape)
    return replace(region, image=image, ink=ink, placement=placement, witnessed=True)
