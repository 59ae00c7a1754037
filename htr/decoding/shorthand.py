"""What English notes hold and a model of spoken words cannot know: `e.g.`, `w/o` and `500 g`."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from htr.ctc.frames import Frames, labels_of
from htr.decoding.language_model import FIRST_DIGIT, UNITS

# A last full stop is left out, since writers often do so.
_ABBREVIATIONS = (
    "e.g i.e a.m p.m A.M P.M P.S P.O N.B U.S U.K U.N U.S.A A.D B.C B.S Ph.D B.A M.A B.Sc M.Sc "
    "M.D P.T.O w/o b/c b/w c/o s/o d/o a/c C/O S/O D/O W/O A/C N/A n/a Y/N M/F and/or km/h m/s "
    "R&D Q&A H2O CO2 II III IV VI VII VIII IX XI XII"
)
_ANYWHERE = dict.fromkeys(_ABBREVIATIONS.split(), 3e-5)  # about as likely as `etc`
# As likely as a digit, so that the ink alone chooses between g and 9.
_AFTER_A_NUMBER = _ANYWHERE | dict.fromkeys([*UNITS.split(), "g", "L"], FIRST_DIGIT)
_ITEM = re.compile(r"[^\s\"'(]\S*?(?=[.,;:!?)\"']*(?!\S))")  # without the marks around it
_FAINTEST = -9.0  # the sum, over an entry's characters, of each one's highest log probability


def shorthand_in(text: str, before: str) -> list[tuple[str, float]]:
    """Each entry that the text holds, with its probability."""
    if _AFTER_A_NUMBER.keys().isdisjoint(_ITEM.findall(text)):  # as for nearly every text
        return []
    return [
        (item[0], chances[item[0]]) for item, chances in _items(text, before) if item[0] in chances
    ]


def as_shorthand(frames: Frames, text: str, before: str) -> list[str]:
    """The text, with each word in turn replaced by an entry whose characters the frames show."""
    entries, spelling = _entries(frames.alphabet)
    seen = [entries[n] for n in np.flatnonzero(spelling @ frames.log_probs.max(axis=0) > _FAINTEST)]
    return [
        text[: item.start()] + entry + text[item.end() :]
        for item, chances in _items(text, before)
        for entry in seen
        if entry in chances and abs(len(entry) - len(item[0])) <= 2
    ]


def _items(text: str, before: str) -> Iterator[tuple[re.Match[str], dict[str, float]]]:
    for item in _ITEM.finditer(text):
        follows_a_number = (before + text[: item.start()]).rstrip()[-1:].isdigit()
        yield item, _AFTER_A_NUMBER if follows_a_number else _ANYWHERE


@lru_cache(maxsize=8)
def _entries(alphabet: str) -> tuple[list[str], np.ndarray]:
    """Those that the alphabet can spell, and [entries, labels + 1]: 1 for each one's labels."""
    entries = [entry for entry in _AFTER_A_NUMBER if labels_of(entry, alphabet) is not None]
    rows = [[label in entry for label in alphabet] + [False] for entry in entries]
    return entries, np.array(rows, float).reshape(len(entries), len(alphabet) + 1)
