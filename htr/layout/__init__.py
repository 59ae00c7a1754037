"""Find the writing in an image, and cut it into upright lines, words or characters."""

from dataclasses import replace

import numpy as np

from htr.layout.crops.characters import find_characters
from htr.layout.crops.crop import segment_crop
from htr.layout.page import read_page
from htr.layout.region import Layout, Legibility, Region
from htr.layout.steps import crop_pictures
from htr.layout.structure.ruling import looks_boxed

__all__ = ["Layout", "Legibility", "Region", "find_layout"]


def find_layout(
    grey: np.ndarray,
    kind: str = "auto",
    legibility: Legibility | None = None,
    keep_steps: bool = False,
) -> Layout:
    """The regions of a uint8 [H, W] image, taken as a char, word, line or page, or as it looks.

    `legibility` scores grey crops from 0 to 1. Without it, no page is turned upside down.
    """
    grey = np.ascontiguousarray(grey)
    one_line = kind in ("word", "line")
    layout = Layout(kind, find_characters(grey)) if kind == "char" else segment_crop(grey, one_line)
    if layout is None:
        layout = read_page(grey, legibility, keep_steps)
    elif kind != "char" and layout.regions and looks_boxed(grey):
        as_form = read_page(grey, legibility, keep_steps)
        layout = as_form if any(region.boxed for region in as_form.regions) else layout
    if keep_steps and not layout.steps:
        layout = replace(layout, steps=crop_pictures(layout.regions))
    if one_line and len(layout.regions) > 1:
        fullest = max(layout.regions, key=lambda region: np.count_nonzero(region.ink))
        row = [region for region in layout.regions if region.row == fullest.row]
        layout = replace(layout, regions=row, tables={}, unread=())
    return layout if kind == "auto" else replace(layout, kind=kind)
