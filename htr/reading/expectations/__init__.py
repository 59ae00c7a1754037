"""What the rest of a page leads one to expect in each line."""

from collections.abc import Sequence

from htr.reading.expectations.capitals import usual_initials
from htr.reading.expectations.digit_kinds import in_the_usual_digits
from htr.reading.expectations.expected import Expected, overlaps
from htr.reading.expectations.numbers import find_numbers
from htr.reading.expectations.series import counted
from htr.reading.expectations.strokes import bare_strokes
from htr.recognition.analysis import RegionAnalysis


def find_expected(
    lines: Sequence[RegionAnalysis], with_inserts: Sequence[RegionAnalysis]
) -> dict[RegionAnalysis, list[Expected]]:
    found = find_numbers(lines)
    for line, member in counted(lines).items():
        # It replaces what was guessed from the column's kind alone, such as a 1 for an i.
        others = [one for one in found.get(line, ()) if not overlaps(one, member.columns)]
        found[line] = [*others, member]
    found = in_the_usual_digits(with_inserts, found)
    for line in lines:
        for stroke in bare_strokes(line):
            if not any(overlaps(one, stroke.columns) for one in found.get(line, ())):
                found.setdefault(line, []).append(stroke)
    for line, initial in usual_initials(lines, found).items():
        found.setdefault(line, []).append(initial)
    return found
