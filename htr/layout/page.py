"""From a scan or a photo of a page to its upright lines."""

from dataclasses import replace

import numpy as np

from htr.layout import steps
from htr.layout.crops.crop import LARGEST_CROP, kind_of
from htr.layout.level import LevelPage, widened
from htr.layout.lines.canvas import Canvas
from htr.layout.lines.scale import Survey, survey
from htr.layout.paper.binarise import is_chalk
from htr.layout.paper.sheet import find_sheet, flat_view
from htr.layout.region import Layout, Legibility, Region
from htr.layout.structure import find_structure
from htr.layout.structure.ruling import Ruling, find_ruling
from htr.layout.witness.missed import Account, with_missed_writing
from htr.pixels.view import View

_SURELY_LEVEL = 1.8  # see `direction.levelness`
_TURN_PENALTY = 0.03  # of legibility: most pages are upright
_SAMPLES = 3
_SAMPLE_LETTERS = 14
_LETTERS_TO_A_SIDE = 40  # a guess at the size of writing that the survey did not find


def read_page(grey: np.ndarray, legibility: Legibility | None, keep_steps: bool) -> Layout:
    original = grey
    sheet = find_sheet(grey)
    view = View.whole(grey) if sheet is None else flat_view(sheet)
    if is_chalk(view.scaled(min(1, 700 / max(view.width, view.height))).render(grey)[0]):
        grey = 255 - grey
        if sheet is None and (sheet := find_sheet(grey)) is not None:
            view = flat_view(sheet)
    pictures = {"Sheet found": steps.sheet_picture(original, sheet)} if keep_steps else {}
    found, ruling = survey(grey, view), Ruling()
    if found is not None:
        ruling = find_ruling(grey, widened(found.view, grey))
        if ruling.drawn is not None:
            grey = ruling.erased_from(grey)
            # The ink of a form lines up both ways, so its shape does not tell level from upright.
            found = replace(survey(grey, view) or found, levelness=1.0)
    rotation, regions = 0, list[Region]()
    if found is None:
        page = LevelPage(grey, view, max(view.width, view.height) / _LETTERS_TO_A_SIDE)
    else:
        rotation, canvas, regions = _set_upright(grey, found, legibility)
        page = LevelPage.around(grey, found.view.turned(rotation), found.letter)
    writing = Account([page.patch(region) for region in regions])
    has_room = min(page.view.width, page.view.height) > 5 * page.letter  # for a further line
    if (len(regions) > 1 and has_room) or min(grey.shape) > LARGEST_CROP:
        writing = with_missed_writing(page, writing.lines, legibility)
    regions, tables = find_structure(page, writing.lines, ruling)
    if keep_steps and found is not None:
        pictures |= steps.page_pictures(canvas, regions)
    for note in writing.notes:
        block, row = (regions[-1].block + 1, regions[-1].row + 1) if regions else (0, 0)
        regions.append(replace(note, block=block, row=row))
    kind = kind_of(regions[0].ink) if len(regions) == 1 else "page"
    return Layout(
        kind, regions, rotation if regions else 0, pictures, tables, tuple(writing.unread)
    )


def _set_upright(
    grey: np.ndarray, found: Survey, legibility: Legibility | None
) -> tuple[int, Canvas, list[Region]]:
    """The shape of the ink tells level from upright; only reading tells up from down."""
    small = max(grey.shape) <= LARGEST_CROP  # a tall word and its signs look like a turned line
    turns = [0 if small or found.levelness > 0.8 else 90]
    unsure = found.levelness < _SURELY_LEVEL and (small or found.levelness > 1 / _SURELY_LEVEL)
    if legibility is not None and unsure:
        turns = [0, 90]
    trials = []
    for turn in turns:
        canvas = Canvas.prepare(grey, found, turn)
        regions = canvas.regions()
        if legibility is None:
            return turn, canvas, regions
        samples = _samples(regions, found.letter)
        flipped = [np.ascontiguousarray(sample[::-1, ::-1]) for sample in samples]
        scores = legibility(samples + flipped) if samples else [-1.0, -1.0]
        upright, upside_down = np.reshape(scores, (2, -1)).mean(axis=1)
        # One word tells less than three lines, and a lone 6 or u reads well either way up.
        seen = sum(sample.shape[1] for sample in samples) / found.letter
        penalty = _TURN_PENALTY + 0.6 / max(seen, 1) ** 1.3
        trials.append((upright - (penalty if turn else 0), turn, canvas, regions))
        trials.append((upside_down - penalty, turn + 180, canvas, regions))
    _, turn, canvas, regions = max(trials, key=lambda trial: trial[0])
    if turn >= 180:  # header lines and reading order both depend on which way is up
        canvas = Canvas.prepare(grey, found, turn)
        regions = canvas.regions()
    return turn, canvas, regions


def _samples(regions: list[Region], letter: float) -> list[np.ndarray]:
    fullest = sorted(regions, key=lambda region: -np.count_nonzero(region.ink))[:_SAMPLES]
    width = int(_SAMPLE_LETTERS * letter)
    return [np.ascontiguousarray(region.image[:, :width]) for region in fullest]
