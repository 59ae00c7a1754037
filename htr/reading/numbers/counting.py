"""A list counts up by one, so what stands between its 3. and its 5. is very likely a 4."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from htr.reading.numbers.expected import Spelled, usual_digits
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Scores

_MARKER = re.compile(r"(\(?)(\d{1,3})([.)])(?!\d)")
_MISREAD = re.compile(r"(?=.*[\d.()])\S{1,5}$")  # what a first word must be like to stand for one
_NEIGHBOURS, _FEWEST_VOTES = 3, 2  # items on each side
# In log probability: how far the expected number may trail the best path. After the last item,
# something else may well begin.
_BEFORE_OTHERS, _AT_THE_END = 8.0, 3.0


class _Item(NamedTuple):
    line: RegionAnalysis
    scores: Scores
    marker: re.Match[str] | None

    @property
    def number(self) -> int | None:
        return int(self.marker[2]) if self.marker else None


def counted(lines: Sequence[RegionAnalysis]) -> dict[RegionAnalysis, Spelled]:
    """The list numbers that were doubtfully read as something else. A clear slip is kept."""
    items = [
        _Item(line, scores, marker)
        for line in lines
        if (scores := line.scores) and scores.path
        if not (line.region.cell and line.region.cell[1])
        if (marker := _MARKER.match(scores.text)) or _MISREAD.match(scores.path[0].text)
    ]
    found = ((item.line, _mended(items, place)) for place, item in enumerate(items))
    return {line: spelled for line, spelled in found if spelled}


def _mended(items: list[_Item], place: int) -> Spelled | None:
    item, first = items[place], max(place - _NEIGHBOURS, 0)
    others = {
        step: other.marker
        for step, other in enumerate(items[first : place + _NEIGHBOURS + 1], first - place)
        if step and other.marker
    }
    votes = Counter(int(marker[2]) - step for step, marker in others.items())
    if not votes or not _MISREAD.match(read := item.scores.path[0].text):
        return None
    own = item.number
    number = own if own is not None and own in votes else votes.most_common(1)[0][0]
    voters = {step: m for step, m in others.items() if int(m[2]) - step == number}
    is_taken = number != own and any(int(marker[2]) == number for marker in others.values())
    styles = Counter((marker[1], marker[3]) for marker in voters.values())
    (opening, closing), alike = styles.most_common(1)[0]
    if number < 1 or is_taken or alike < _FEWEST_VOTES:
        return None
    digits = usual_digits("".join(marker[2] for marker in voters.values()))
    text = opening + "".join(digits[int(digit)] for digit in str(number)) + closing
    columns = item.scores.word_columns[0]
    part = item.scores.between(*columns)
    frames = part.frames.piece(0, len(part.frame_x))
    leeway = _BEFORE_OTHERS if max(voters) > 0 else _AT_THE_END
    is_likely = frames.log_likelihood(text) > frames.log_likelihood(read) - leeway
    return Spelled(columns, text) if is_likely else None
