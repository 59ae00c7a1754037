"""Tell a pale pen from what shows through from the back of the sheet, which is mirrored."""

from htr.layout.candidates import Candidate
from htr.layout.level import Patch
from htr.orientation.judging import Judges, merits

_SAMPLE_HEIGHTS = 16  # the length of a line that is enough to judge it by
# Both are in legibility, times a crop's length in its own heights.
_BY_CHANCE = 0.6  # what true writing may gain in a mirror
_UNSEEN = 0.15  # what it must lose there, if only the witness saw it


def without_show_through(lines: list[Patch], judges: Judges) -> list[Patch]:
    """A number may read as well in a mirror, so the sheet must first prove to be thin."""
    pale = [line for line in lines if line.region.pale]
    leads = {line: _mirror_lead(line, judges) * _length(line) for line in pale}
    is_thin = max([sum(leads.values()), *leads.values()]) > _BY_CHANCE

    def front_of(line: Patch) -> Patch | None:
        if line not in leads:
            return line
        if not (is_thin or line.region.recovered):
            return line.marked(pale=False)
        return line.dark if leads[line] > -_UNSEEN * line.region.recovered else line

    return list(filter(None, map(front_of, lines)))


def _mirror_lead(line: Patch, judges: Judges) -> float:
    image = line.region.image[:, : _SAMPLE_HEIGHTS * line.box.h]
    ways = [Candidate(None, [crop.copy()]) for crop in (image, image[:, ::-1], image[::-1])]
    own, *mirrored = merits(ways, judges.as_any)
    return float(max(mirrored, default=own - 1) - own)


def _length(line: Patch) -> float:
    return min(line.box.w / line.box.h, _SAMPLE_HEIGHTS)
