"""From a page's regions to network scores: normalisation, script, recognition."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from htr.layout.crops.sketch import LARGEST_CROP
from htr.layout.region import SegmentedPage
from htr.options import ReadOptions
from htr.pixels.normalise import Writing, find_writing, normalise, to_strip
from htr.pixels.strikes import long_strikes
from htr.recognition.analysis import (
    WHOLE_LINE,
    Columns,
    PageAnalysis,
    RegionAnalysis,
    RegionReadings,
    ScriptReading,
    likeliest_scores,
)
from htr.recognition.characters import classify, to_tile
from htr.recognition.inserts import cross_out
from htr.recognition.model import Scores
from htr.recognition.model_set import ModelSet
from htr.recognition.passed_over import boxes_passed_over, read_passed_over
from htr.recognition.pp_ocr import load_pp_ocr
from htr.recognition.scripts.detection import is_bare_upright
from htr.recognition.scripts.mixed import find_inserts
from htr.recognition.scripts.trials import readings_of
from htr.text.punctuation import SMALL_MARKS
from htr.text.scripts import DEVANAGARI, LATIN

_LARGER = 1.15  # the size of a second look; a smaller one gains nothing
_SMALLEST_PICTURE = 28  # pixels; a smaller blot may well be a full stop


class Recogniser:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.models = ModelSet(options)

    def read(self, pages: Sequence[SegmentedPage]) -> list[list[RegionReadings]]:
        """All the pages' regions go through the networks together."""
        found = [
            [
                (region, writing)
                for region in page.layout.regions
                if not region.sign and (writing := find_writing(region.image, region.shades))
            ]
            for page in pages
        ]
        writings = [[writing for _, writing in page] for page in found]
        # A danda comes cut out of a line. A stroke with room around it was drawn as an I or a 1.
        dandas = [
            number
            for number, page in enumerate(pages)
            if page.width < 0.6 * page.height and _is_bare(writings[number])
        ]
        readings = iter(readings_of(self.models, writings, dandas))
        read = [[RegionReadings(*pair, next(readings)) for pair in page] for page in found]
        if self.models.fixed is None and self._options.chars is None:
            for (stroke,) in (read[number] for number in dandas):
                stroke.readings[:] = map(_without_a_one, stroke.readings)
        return read

    def analyse(
        self,
        page: SegmentedPage,
        chosen: Sequence[tuple[RegionReadings, ScriptReading]],
        refuse: bool,
    ) -> PageAnalysis:
        """Takes the reading that was chosen for each of the page's regions."""
        regions = [
            RegionAnalysis(
                read.region, read.writing, reading.model, reading.scores, rival=reading.rival
            )
            for read, reading in chosen
            if read.region.cell
            or read.region.boxed
            or not (refuse and self._refuses(page, reading))
        ]
        for line in regions:
            line.scores = line.scores and _true_to_height(line.scores, line)
        if page.layout.kind == "char":
            self._classify(regions)
        elif self.models.fixed is None:
            find_inserts(regions, self.models.load("script"), self.models.crnn)
        layout = page.layout
        is_whole_page = layout.kind == "page" and (len(regions) > 2 or page.height > LARGEST_CROP)
        for line in (line for line in regions if line.scores):
            if is_whole_page:
                read_passed_over(line, self.models.load("script"))
            # Of a field that is cut out, perhaps with some of the next, only the answer is wanted.
            elif boxes := boxes_passed_over(line, self.models.load("script")):
                layout = replace(layout, unread=(*layout.unread, *boxes))
        for line in regions:
            # Such a line is from a page, so its rules are erased, and it cannot vanish unwarned.
            if line.region.witnessed:
                cross_out(line, long_strikes(line.writing))
        return PageAnalysis(page.width, page.height, layout, regions)

    def look_again(self, line: RegionAnalysis, pieces: Iterable[Columns]) -> None:
        """Scores those pieces of the line anew that have had no second look yet.

        PP-OCR knows no Devanagari, so for that script our own CRNN looks at a larger size.
        """
        assert line.scores is not None
        unseen = set(pieces) - line.second_looks.keys()
        if line.model.script is LATIN:
            for columns in unseen:
                ours = line.scores.between(*columns)
                look = load_pp_ocr(self._options.threads).score(
                    line.region.image,
                    line.writing,
                    ours.frames.alphabet,
                    columns,
                    len(ours.text),
                    self.models.load("english-adapter"),
                    line.model.calibration.opinions.adapters_share,
                )
                line.second_looks[columns] = _true_to_height(look, line)
            line.second_scores = line.second_looks.get(WHOLE_LINE)
        elif unseen:
            usual = line.model.settings.normalisation
            larger = replace(usual, core=_LARGER * usual.core, pitch=_LARGER * usual.pitch)
            (scores,) = line.model.score_strips([to_strip(line.writing, larger)])
            line.second_looks |= {columns: scores.between(*columns) for columns in unseen}

    def _refuses(self, page: SegmentedPage, reading: ScriptReading) -> bool:
        """A user who says that it is a character, word or line, or what it holds, is believed."""
        return (
            self._options.layout in ("auto", "page")
            and (self._options.chars is None or page.layout.kind == "page")
            and min(page.width, page.height) >= _SMALLEST_PICTURE
            and reading.not_writing > 0
        )

    def _classify(self, regions: list[RegionAnalysis]) -> None:
        is_named = self.models.has_only_classifier
        if self._options.model is not None and not is_named:
            return
        for analysis in regions:
            if is_named or analysis.model.script is DEVANAGARI:
                model = analysis.model if is_named else self.models.load("devanagari-chars")
                analysis.tile = to_tile(analysis.region.image)
                if analysis.tile is not None:
                    analysis.guesses = classify(model, [analysis.tile])[0]

    def glance(self, crops: list[np.ndarray]) -> list[Scores | None]:
        """Each grey crop by the likelier script's CRNN. None if it is blank."""
        writings = [find_writing(crop) for crop in crops]
        readings = iter(readings_of(self.models, [[writing] for writing in writings if writing]))
        return [likeliest_scores(next(readings)) if w else None for w in writings]

    def english_glance(self, crops: list[np.ndarray]) -> list[Scores | None]:
        """The same by the shipped English CRNN, whichever model is to read the text."""
        model = self.models.load("english")
        strips = [normalise(crop, model.settings.normalisation) for crop in crops]
        scores = iter(model.score_strips(list(filter(None, strips))))
        return [next(scores) if strip else None for strip in strips]


def _true_to_height(scores: Scores, line: RegionAnalysis) -> Scores:
    """No network is shown how tall a lone stroke is."""
    return scores.without(SMALL_MARKS) if _is_tall_stroke(line) else scores


def _is_tall_stroke(line: RegionAnalysis) -> bool:
    region = line.region
    if region.letter is None:
        return is_bare_upright(line.writing)
    is_one_stroke = line.writing.geometry.strokes < 2 and len(region.pieces) == 1
    return is_one_stroke and region.is_as_tall_as_a_letter


def _without_a_one(reading: ScriptReading) -> ScriptReading:
    """The Devanagari CRNN knows the Western 1 too, and can only guess between the two."""
    if reading.model.script is not DEVANAGARI or reading.scores is None:
        return reading
    return replace(reading, scores=reading.scores.without("1"))


def _is_bare(page: Sequence[Writing]) -> bool:
    return len(page) == 1 and is_bare_upright(page[0])
