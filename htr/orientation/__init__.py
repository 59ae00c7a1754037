"""Segment an image, and choose among layout's candidates by how clearly each reads."""

from dataclasses import replace

import numpy as np

from htr.layout.crops.characters import find_characters
from htr.layout.crops.sketch import LARGEST_CROP
from htr.layout.paper.dither import without_dither
from htr.layout.paper.light_pen import with_light_pen_darkened
from htr.layout.region import Layout
from htr.layout.steps import crop_pictures
from htr.orientation.image import Image
from htr.orientation.judging import Judges, Legibility

__all__ = ["Judges", "Legibility", "find_layout"]


def find_layout(
    grey: np.ndarray,
    kind: str = "auto",
    legibility: Legibility | None = None,
    keep_steps: bool = False,
    judges: Judges | None = None,
) -> Layout:
    """The regions of a uint8 [H, W] image, taken as a char, word, line or page, or as it looks.

    Without `legibility`, no page is turned upside down, and no note is turned.
    """
    grey = without_dither(np.ascontiguousarray(grey))
    if len(grey) > LARGEST_CROP:
        grey = with_light_pen_darkened(grey)
    image = Image(grey, replace(judges or Judges(), as_any=legibility), keep_steps)
    layout = Layout(kind, find_characters(image.grey)) if kind == "char" else image.layout(kind)
    if keep_steps and not layout.steps:
        layout = replace(layout, steps=crop_pictures(layout.regions))
    if kind in ("word", "line") and len(layout.regions) > 1:
        fullest = max(layout.regions, key=lambda region: np.count_nonzero(region.ink))
        row = [region for region in layout.regions if region.row == fullest.row]
        layout = replace(layout, regions=row, tables={}, unread=())
    return layout if kind == "auto" else replace(layout, kind=kind)
