"""A list counts up by one, so what stands between its 3. and its 5. is very likely a 4.

The same goes for letters, Roman numerals, weekdays and months.
"""

import re
import string
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from htr.reading.expectations.expected import Spelled
from htr.reading.expectations.peers import columns_of, top_rows_of
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Scores
from htr.text.scripts import DIGIT_KINDS

_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = tuple("x" * (number // 10) + _UNITS[number % 10] for number in range(1, 40))
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_MONTHS = "January February March April May June July August September October November December"
_STROKES = [str.maketrans("1l|I/", stroke * 5) for stroke in "iI"]

_MARKER = re.compile(r"(\(?)(\w{1,5})([.)])(?!\d)")
_MISREAD = re.compile(r"(?=.*[\d.()])\S{1,5}$")  # what a first word must be like to stand for one
_BARE = re.compile(r"()(\w+)([:,]?)$")
_NEIGHBOURS, _FEWEST_VOTES = 3, 2  # items on each side
# In log probability: how far the expected text may trail the best path.
_SURE, _LIKELY = 8.0, 3.0


class _Series(NamedTuple):
    name: str
    members: tuple[str, ...]
    are_words: bool = False  # they need no bracket or stop, and the first follows the last

    def wrapped(self, place: int) -> int:
        return place % len(self.members) if self.are_words else place


class _Count(NamedTuple):
    """One way of taking a line's first word."""

    series: str
    place: int
    opening: str
    closing: str

    @property
    def text(self) -> str:
        members = _series()[self.series].members
        is_member = 0 <= self.place < len(members)
        return self.opening + members[self.place] + self.closing if is_member else ""

    def moved(self, steps: int) -> "_Count":
        return self._replace(place=_series()[self.series].wrapped(self.place + steps))


class _Item(NamedTuple):
    line: RegionAnalysis
    scores: Scores
    read: str  # the start of its best path, where the count would stand
    counts: list[_Count]


def counted(lines: Sequence[RegionAnalysis]) -> dict[RegionAnalysis, Spelled]:
    """What the doubtful counts are to be read as. A clear slip is kept."""
    heads = [line for line in lines if not (line.region.cell and line.region.cell[1])]
    later = [column for column in columns_of(lines) if column[0] not in heads]
    runs = [list(_marked_items(peers)) for peers in (heads, *later)]
    runs += [list(_bare_items(peers)) for peers in (heads, *top_rows_of(lines))]
    found = ((item.line, _mended(run, place)) for run in runs for place, item in enumerate(run))
    return {line: spelled for line, spelled in found if spelled}


def _marked_items(lines: Sequence[RegionAnalysis]) -> Iterator[_Item]:
    """Lines that go on from an item are left out."""
    for line in lines:
        if (scores := line.scores) and scores.path:
            if marker := _MARKER.match(scores.text):
                yield _Item(line, scores, marker[0], _counts_of(marker))
            elif _MISREAD.match(scores.path[0].text):
                yield _Item(line, scores, scores.path[0].text, [])


def _bare_items(lines: Sequence[RegionAnalysis]) -> Iterator[_Item]:
    """A bare number or letter counts only if it has a cell to itself."""
    for line in lines:
        if (scores := line.scores) and scores.path:
            word, fills_a_cell = scores.path[0].text, line.region.cell and len(scores.path) == 1
            counts = _counts_of(bare) if (bare := _BARE.match(word)) else []
            counts = [c for c in counts if fills_a_cell or _series()[c.series].are_words]
            yield _Item(line, scores, word, counts)


def _counts_of(match: re.Match[str]) -> list[_Count]:
    opening, word, closing = match.groups()
    places = _places().get(word, [])
    for strokes in _STROKES:
        numerals = _places().get(word.translate(strokes), [])
        places = places + [place for place in numerals if place[0].lower() == "roman"]
    return [_Count(series, place, opening, closing) for series, place in dict.fromkeys(places)]


def _mended(items: list[_Item], place: int) -> Spelled | None:
    item, first = items[place], max(place - _NEIGHBOURS, 0)
    voters, taken = defaultdict(list), set()
    for step, other in enumerate(items[first : place + _NEIGHBOURS + 1], first - place):
        for count in other.counts if step else ():
            voters[count.moved(-step)].append(step)
            taken.add(count[:2])
    own = {count[:2] for count in item.counts}
    counts = [c for c in voters if c[:2] in own] or [c for c in voters if c[:2] not in taken]
    counts = [count for count in counts if count.text and len(voters[count]) >= _FEWEST_VOTES]
    if not counts:
        return None
    columns = item.scores.columns_of(0, len(item.read))
    part = item.scores.between(*columns)
    frames = part.frames.piece(0, len(part.frame_x))
    best = max(counts, key=lambda count: (len(voters[count]), frames.log_likelihood(count.text)))
    if best[:2] not in own and len(item.read) > len(best.text):  # as Tues is; no ink may be lost
        return None
    leeway = _SURE if _is_sure(best, voters[best], item) else _LIKELY
    is_likely = frames.log_likelihood(best.text) > frames.log_likelihood(item.read) - leeway
    return Spelled(columns, best.text) if is_likely else None


def _is_sure(count: _Count, steps: list[int], item: _Item) -> bool:
    """Something else may well stand after a list or before it, and figures count up by chance."""
    if count[:2] in {own[:2] for own in item.counts}:
        return True
    is_rival = any(own.series != count.series for own in item.counts)
    is_figure = not (count.closing or _series()[count.series].are_words)
    return max(steps) > 0 and (min(steps) < 0 or not is_rival) and len(steps) > 2 * is_figure


@cache
def _series() -> dict[str, _Series]:
    every = [
        _Series("letters", tuple(string.ascii_lowercase)),
        _Series("LETTERS", tuple(string.ascii_uppercase)),
        _Series("consonants", tuple("कखगघङचछजझञ")),
        _Series("roman", _ROMAN),
        _Series("ROMAN", tuple(map(str.upper, _ROMAN))),
    ]
    for digits in DIGIT_KINDS:
        kind = str.maketrans(string.digits, digits)
        every.append(_Series(digits, tuple(str(n).translate(kind) for n in range(1, 1000))))
    for names in (_DAYS, _MONTHS, _DAYS.upper(), _MONTHS.upper()):
        for length in (3, None):
            members = tuple(name[:length] for name in names.split())
            every.append(_Series(members[0], members, are_words=True))
    return {series.name: series for series in every}


@cache
def _places() -> dict[str, list[tuple[str, int]]]:
    """For each text, the series that have it, and where."""
    places = defaultdict(list)
    for series in _series().values():
        for place, member in enumerate(series.members):
            places[member].append((series.name, place))
    return dict(places)
