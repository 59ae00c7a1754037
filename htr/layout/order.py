"""Put a patch that the line finder did not give into its place in reading order."""

from htr.document import Box
from htr.layout.level import Patch


def gap_between(first: Box, second: Box) -> int:
    """From side to side; negative if one is above the other."""
    return max(first.x - second.x - second.w, second.x - first.x - first.w)


def place_among(lines: list[Patch], new: Patch, letter: float) -> int:
    """Between the lines above and below it in its own column."""

    def precedes(line: Patch) -> bool:
        if gap_between(line.box, new.box) >= 0 and abs(line.middle - new.middle) < 0.7 * letter:
            return line.box.x < new.box.x
        return line.middle < new.middle

    def goes_on(place: int) -> bool:
        """False at the top of a further column."""
        return place == 0 or lines[place].middle > lines[place - 1].middle - letter

    stacked = [n for n, line in enumerate(lines) if gap_between(line.box, new.box) < 0]
    above = [n for n in stacked if precedes(lines[n])]
    place = above[-1] + 1 if above else stacked[0] if stacked else 0
    while 0 < place < len(lines) and not precedes(lines[place - 1]) and goes_on(place):
        place -= 1
    while place < len(lines) and precedes(lines[place]) and goes_on(place):
        place += 1
    return place
