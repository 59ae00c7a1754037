"""All that the networks say about an input. It can be decoded again and again without them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from htr.document import Alternative
from htr.layout import Layout, Region
from htr.pixels.normalise import Writing
from htr.recognition.model import Model, Scores

Columns = tuple[float, float]  # of a region's image, from and to
WHOLE_LINE = (-math.inf, math.inf)


@dataclass(frozen=True)
class WordRun:
    """A run of words that are all sure, or all unsure."""

    columns: Columns
    own_frames: slice | None  # None if it is unsure


@dataclass(frozen=True, eq=False)
class ScriptReading:
    """One model's view of a region. Its figures are log odds."""

    model: Model
    scores: Scores | None = None  # None if only the character classifier is to look
    merit: float = 0.0  # of its script, by the detector and by how clearly the CRNN reads it
    not_writing: float = -math.inf  # by the same two
    rival: Alternative | None = None  # the other script's reading and its chance, in a close call


def likeliest_scores(readings: Iterable[ScriptReading]) -> Scores | None:
    return max(readings, key=lambda reading: reading.merit).scores


@dataclass(frozen=True, eq=False)
class RegionReadings:
    region: Region
    writing: Writing
    readings: list[ScriptReading]  # one for each script that it may be in


@dataclass(eq=False)
class RegionAnalysis:
    region: Region
    writing: Writing
    model: Model
    scores: Scores | None = None  # the CRNN's; None if only the character classifier looked
    second_scores: Scores | None = None  # PP-OCR's for the whole line, once it has been asked
    guesses: tuple[Alternative, ...] = ()  # the character classifier's, best first
    tile: np.ndarray | None = None  # the character classifier's input
    pieces: dict[tuple[str, ...], list[WordRun]] = field(default_factory=dict)  # by languages
    # The second opinion's scores for pieces of the line, by their columns.
    second_looks: dict[Columns, Scores] = field(default_factory=dict)
    # Its words that are read apart: those in the other script, and those that were passed over.
    inserts: list["RegionAnalysis"] = field(default_factory=list)
    rival: Alternative | None = None  # as in `ScriptReading`


@dataclass(frozen=True, eq=False)
class PageAnalysis:
    width: int
    height: int
    layout: Layout
    regions: list[RegionAnalysis]


@dataclass(frozen=True, eq=False)
class Analysis:
    source: str
    pages: list[PageAnalysis]
