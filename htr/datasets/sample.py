"""One labelled image, whatever the layout of its data set."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class WordPosition:
    """Where a word stood on its page, so that runs of words can be pasted back into phrases."""

    line: str
    x: int
    y: int


@dataclass(frozen=True)
class Sample:
    name: str
    text: str
    image: bytes | Path
    writer: str = ""
    placement: WordPosition | None = None
    outlines: tuple[tuple[float, ...], ...] = ()  # of a whole page's lines, each as x, y, x, y...
