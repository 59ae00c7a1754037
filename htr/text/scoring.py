"""Character and word error rates."""

import re
import string
import unicodedata
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

try:
    from editdistance import eval as edit_distance
except ImportError:  # it is installed only where it has wheels, and both give the same numbers
    edit_distance = Levenshtein.distance

_MARKS = re.escape(string.punctuation) + "।॥"
_SPACE_BESIDE_MARK = re.compile(f" (?=[{_MARKS}])|(?<=[{_MARKS}]) ")
_WORD_OR_MARK = re.compile(f"[{_MARKS}]|[^ {_MARKS}]+")


def comparable(text: str) -> str:
    """NFC, white space folded, and no space beside punctuation. Case and punctuation count."""
    return _SPACE_BESIDE_MARK.sub("", " ".join(unicodedata.normalize("NFC", text).split()))


def words_right(truth: str, words: list[str]) -> list[bool]:
    """Whether each word of a reading, with its punctuation, stands at that place in the truth."""
    wanted = _WORD_OR_MARK.findall(comparable(truth))
    parts = [_WORD_OR_MARK.findall(comparable(word)) for word in words]
    owners = [number for number, word in enumerate(parts) for _ in word]
    right = [bool(word) for word in parts]
    for edit in (
        Levenshtein.editops([part for word in parts for part in word], wanted) if owners else ()
    ):
        lost = edit.tag == "insert"
        if (
            not lost or len(words) == 1 or wanted[edit.dest_pos] in _MARKS
        ):  # a lost word is no other's fault
            right[owners[max(edit.src_pos - lost, 0)]] = False
    return right


@dataclass
class Score:
    """Running totals over a data set. Rates are percentages."""

    samples: int = 0
    exact: int = 0
    characters: int = 0
    character_edits: int = 0
    words: int = 0
    word_edits: int = 0

    def add(self, truth: str, reading: str) -> None:
        truth, reading = comparable(truth), comparable(reading)
        # With the spaces beside it gone, a mark has to count as a word of its own.
        true_words = _WORD_OR_MARK.findall(truth)
        self.samples += 1
        self.exact += truth == reading
        self.characters += len(truth)
        self.character_edits += edit_distance(truth, reading)
        self.words += len(true_words)
        self.word_edits += edit_distance(true_words, _WORD_OR_MARK.findall(reading))

    @property
    def cer(self) -> float:
        return 100 * self.character_edits / max(self.characters, 1)

    @property
    def wer(self) -> float:
        return 100 * self.word_edits / max(self.words, 1)

    @property
    def word_accuracy(self) -> float:
        """The share of images read exactly."""
        return 100 * self.exact / max(self.samples, 1)
