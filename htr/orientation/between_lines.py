"""Settle what the ink between the lines is: a line's own signs, carried figures or more words."""

from htr.document import Box
from htr.layout.interlinear.carries import carry_choices
from htr.layout.interlinear.excess import without
from htr.layout.interlinear.words import Squeezed, find_squeezed
from htr.layout.level import Patch
from htr.orientation.judging import Judges, clearest


def sorted_between_lines(lines: list[Patch], judges: Judges) -> tuple[list[Patch], list[Box]]:
    """The lines and the words that they gave up, and the boxes of the carried figures.

    Those are not read, since in the text they would pass for a row of the sum.
    """
    carries = [found for way in carry_choices(lines) if (found := clearest(way, judges.as_figures))]
    lines = without(carries, lines)
    words = [found for found in find_squeezed(lines) if _is_writing(found, judges)]
    lines = [*without(words, lines), *(word.patch.marked(recovered=True) for word in words)]
    return lines, [box for carried in carries for box in carried.boxes]


def _is_writing(found: Squeezed, judges: Judges) -> bool:
    """A Devanagari vowel sign reads well as a digit, so those count only at Latin letters."""
    return clearest(found.choice(), judges.as_letters) or (
        found.is_stacked
        and clearest(found.choice(), judges.as_character)
        and clearest(found.line_choice(), judges.as_latin)
    )
