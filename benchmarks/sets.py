"""The test sets that the docs report on, and how each is read and scored."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from htr.datasets import load_dataset
from htr.datasets.sample import Sample


@dataclass(frozen=True)
class DataSet:
    title: str
    file: str  # the name of its Parquet file, without the split
    lang: str = "en"  # what the writing is in. The reader is told only what `options` holds
    options: dict[str, Any] = field(default_factory=dict)
    ignore_spaces: bool = False
    labels_as_words: bool = False  # its own labels are given as the user's word list

    @property
    def is_devanagari(self) -> bool:
        return self.lang in ("ne", "hi")

    @property
    def model(self) -> str:
        return "devanagari" if self.is_devanagari else "english"

    @property
    def unit(self) -> str:
        """What one image holds: words, lines, pages or photos."""
        return self.file.rpartition("-")[2]

    def load(self, data: Path, split: str) -> list[Sample]:
        return load_dataset(data / f"{self.file}-{split}.parquet")


LATIN_SETS = {
    "iam-words": DataSet("IAM words", "iam-words"),
    "photo-words": DataSet("Words in phone photos", "photo-words"),
    "notes-words": DataSet("Words in everyday notes", "notes-words"),
    "capitals-words": DataSet("Block capitals", "capitals-words"),
    "medicine-words": DataSet("Medicine names", "medicine-words"),
    "medicine-listed": DataSet("Medicine names, `--words`", "medicine-words", labels_as_words=True),
    "amounts-words": DataSet(
        "Amounts, `--chars 0-9`", "amounts-words", options={"chars": "0-9"}, ignore_spaces=True
    ),
    "iam-lines": DataSet("IAM lines", "iam-lines"),
    "copiste-lines": DataSet("French lines, `--lang fr`", "copiste-lines", "fr", {"lang": "fr"}),
    "iam-pages": DataSet("IAM pages", "iam-pages"),
    "everyday-pages": DataSet("Everyday pages", "everyday-pages"),
    "photo-pages": DataSet("Notebook photos", "photo-pages"),
    "code-pages": DataSet("Photos of code", "code-pages"),
}
DEVANAGARI_SETS = {
    "nepali-words": DataSet("Nepali words", "nepali-words", "ne"),
    "hindi-words": DataSet("Hindi words", "hindi-words", "hi"),
    "dictation-words": DataSet("Hindi dictation words", "dictation-words", "hi"),
    "hindi-pages": DataSet("Hindi pages", "hindi-pages", "hi"),
    "devanagari-photos": DataSet("Devanagari photos", "devanagari-photos", "hi"),
}
SETS = LATIN_SETS | DEVANAGARI_SETS


def spread(samples: list[Sample], count: int | None) -> list[Sample]:
    """At most `count` samples, evenly spaced, since a set is often sorted by writer."""
    if count is None or count >= len(samples):
        return samples
    return [samples[number * len(samples) // count] for number in range(count)]


def load_situations(folder: Path) -> dict[str, list[tuple[Sample, Sample]]]:
    """For each situation, its pictures, each with a control: the same writing without it."""
    pairs = defaultdict(list)
    for listing in sorted(folder.glob("*/cases.json")):
        for case in json.loads(listing.read_bytes()):
            if not case["flags"]:  # the others try a command rather than a picture
                picture, control = (
                    Sample(case[file], case[text], listing.parent / case[file])
                    for file, text in (("file", "expected"), ("control", "control_expected"))
                )
                pairs[case["name"]].append((picture, control))
    return pairs
