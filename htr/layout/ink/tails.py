"""Give a line back the tops and tails that a false line beside it has cut off."""

from collections.abc import Sequence

from htr.layout.level import Patch, merged


def with_tails(lines: list[Patch], remains: Sequence[Patch]) -> list[Patch]:
    """`remains` are among the `lines`: each is what is left of a false one."""
    now: dict[Patch, Patch | None] = {line: line for line in lines}
    for rest in remains:
        for line in (line for line in lines if line not in remains):
            left, whole = now[rest], now[line]
            if left and whole and (tails := left.part(flags := left.meeting(line.points))):
                now[line], now[rest] = merged([whole, tails]), left.part(~flags)
    return list(filter(None, now.values()))
