"""Settle what the ink between the lines is: a line's own signs, carried figures or more words."""

from itertools import pairwise

import numpy as np

from htr.document import Box
from htr.layout.interlinear.carries import carry_choices
from htr.layout.interlinear.excess import without
from htr.layout.interlinear.words import Squeezed, find_squeezed
from htr.layout.level import Patch
from htr.layout.region import Region
from htr.orientation.judging import Judges, Legibility, clearest
from htr.pixels.components import grow

_CLEAR = 0.75  # legibility
_APART = 2  # pixels


def sorted_between_lines(lines: list[Patch], judges: Judges) -> tuple[list[Patch], list[Box]]:
    """The lines and the words that they gave up, and the boxes of the carried figures.

    Those are not read, since in the text they would pass for a row of the sum.
    """
    carries = [found for way in carry_choices(lines) if (found := clearest(way, judges.as_figures))]
    lines = without(carries, lines)
    words = [found for found in find_squeezed(lines) if is_writing(found, judges)]
    lines = [*without(words, lines), *(word.patch.marked(recovered=True) for word in words)]
    return lines, [box for carried in carries for box in carried.boxes]


def is_writing(found: Squeezed, judges: Judges) -> bool:
    """A Devanagari vowel sign reads well as a digit, so those count only at Latin letters."""
    return clearest(found.choice(), judges.as_letters) or (
        found.is_stacked
        and clearest(found.choice(), judges.as_character)
        and clearest(found.line_choice(), judges.as_latin)
    )


def are_lines(rows: list[Region], judges: Judges) -> bool:
    """Whether a crop's rows are writing each, and not a word and its signs."""

    def all_read(judge: Legibility | None, images: list[np.ndarray]) -> bool:
        return judge is not None and all(score > _CLEAR for score in judge(images))

    if any((grow(upper.ink, _APART) & lower.ink).any() for upper, lower in pairwise(rows)):
        return False
    images = [row.image for row in sorted(rows, key=lambda row: np.count_nonzero(row.ink))]
    return all_read(judges.as_character, images) and (
        all_read(judges.as_latin, images) or all_read(judges.as_letters, images[:-1])
    )
