"""From a page's regions to network scores: normalisation, script, recognition."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from htr.errors import ModelError, OptionError
from htr.layout.crops.sketch import LARGEST_CROP
from htr.layout.region import SegmentedPage
from htr.options import ReadOptions
from htr.pixels.normalise import Strip, Writing, find_writing, normalise, to_strip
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
from htr.recognition.digit_pull import digit_pull, in_devanagari, is_number
from htr.recognition.inserts import cross_out
from htr.recognition.mixed_scripts import find_inserts
from htr.recognition.model import Model, Scores, load_model
from htr.recognition.passed_over import read_passed_over
from htr.recognition.pp_ocr import load_pp_ocr
from htr.recognition.script_detection import (
    SURE_ODDS,
    Verdicts,
    clarity_of,
    detect,
    is_bare_upright,
)
from htr.text.character_sets import parse_characters
from htr.text.devanagari import has_devanagari
from htr.text.punctuation import SMALL_MARKS
from htr.text.scripts import DEVANAGARI, LATIN, Script

_PAGE_PULL = 0.6  # how far a page's script sways each of its lines
_DANDA_ODDS = 3.0  # a bare stroke is a danda unless the English CRNN reads it far more clearly
_LARGER = 1.15  # the size of a second look; a smaller one gains nothing
_SMALLEST_PICTURE = 28  # pixels; a smaller blot may well be a full stop


class Recogniser:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._fixed_model: Model | None = None  # None: chosen for each line
        self._crnns: dict[Script, str | Path] = {LATIN: "english", DEVANAGARI: "devanagari"}
        if options.hand is not None:
            hand = self._load(options.hand)
            if hand.settings.kind != "crnn":
                raise ModelError(f"{options.hand} is no taught hand: it reads no words or lines")
            self._crnns[hand.script] = options.hand
        if options.model is not None:
            self._fixed_model = self._named_model(options.model)
        elif len(scripts := self._possible_scripts()) == 1:
            self._fixed_model = self._load(self._crnns[scripts[0]])
        self._check_characters()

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
        readings = iter(self._read(writings, dandas))
        read = [[RegionReadings(*pair, next(readings)) for pair in page] for page in found]
        if self._fixed_model is None and self._options.chars is None:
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
            RegionAnalysis(read.region, read.writing, reading.model, reading.scores)
            for read, reading in chosen
            if read.region.cell
            or read.region.boxed
            or not (refuse and self._refuses(page, reading))
        ]
        for line in regions:
            line.scores = line.scores and _true_to_height(line.scores, line)
        if page.layout.kind == "char":
            self._classify(regions)
        elif self._fixed_model is None:
            for line in regions:
                other = self._crnns[DEVANAGARI if line.model.script is LATIN else LATIN]
                find_inserts(line, self._load("script"), partial(self._load, other))
        # Of a field that is cut out, perhaps with some of the next, only the answer is wanted.
        if page.layout.kind == "page" and (len(regions) > 2 or page.height > LARGEST_CROP):
            for line in regions:
                read_passed_over(line, self._load("script"))
        for line in regions:
            # Such a line is from a page, so its rules are erased, and it cannot vanish unwarned.
            if line.region.witnessed:
                cross_out(line, long_strikes(line.writing))
        return PageAnalysis(page.width, page.height, page.layout, regions)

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
                    self._load("english-adapter"),
                    line.model.calibration.opinions.adapters_share,
                )
                line.second_looks[columns] = _true_to_height(look, line)
            line.second_scores = line.second_looks.get(WHOLE_LINE)
        elif unseen:
            usual = line.model.settings.normalisation
            larger = replace(usual, core=_LARGER * usual.core, pitch=_LARGER * usual.pitch)
            (scores,) = line.model.score_strips([to_strip(line.writing, larger)])
            line.second_looks |= {columns: scores.between(*columns) for columns in unseen}

    @property
    def has_only_classifier(self) -> bool:
        return self._fixed_model is not None and self._fixed_model.settings.kind == "characters"

    def _load(self, name: str | Path) -> Model:
        return load_model(name, self._options.backend, self._options.threads)

    def _possible_scripts(self) -> list[Script]:
        options = self._options
        if options.lang != "auto":
            return [script for script in self._crnns if options.lang in script.languages]
        if options.chars is None:
            return list(self._crnns)
        allowed = parse_characters(options.chars)
        if not any(map(has_devanagari, allowed)):
            return [LATIN]
        has_latin = any(
            character.isalnum() and character in LATIN.alphabet for character in allowed
        )
        return list(self._crnns) if has_latin else [DEVANAGARI]

    def _check_characters(self) -> None:
        chars, model = self._options.chars, self._fixed_model
        if chars and model and not (parse_characters(chars) - {" "}) & set(model.settings.alphabet):
            raise OptionError(f"the model {model.folder.name} knows no character of {chars}")

    def _named_model(self, name: str | Path) -> Model:
        model, lang = self._load(name), self._options.lang
        if model.settings.kind not in ("crnn", "characters"):
            raise ModelError(f"{name} reads no text: name english, devanagari or a trained folder")
        if lang not in ("auto", *model.script.languages):
            raise OptionError(f"the model {name} does not read the language {lang}: leave one out")
        return model

    def _refuses(self, page: SegmentedPage, reading: ScriptReading) -> bool:
        """A user who says that it is a character, word or line, or what it holds, is believed."""
        return (
            self._options.layout in ("auto", "page")
            and (self._options.chars is None or page.layout.kind == "page")
            and min(page.width, page.height) >= _SMALLEST_PICTURE
            and reading.not_writing > 0
        )

    def _read(
        self, pages: list[list[Writing]], dandas: Container[int] = ()
    ) -> list[list[ScriptReading]]:
        """`dandas` numbers the pages that hold only a stroke that is likely to be one."""
        writings = [writing for page in pages for writing in page]
        fixed = self._fixed_model
        if fixed and (self.has_only_classifier or self._needs_no_crnn):
            return [[ScriptReading(fixed)] for _ in writings]
        detector = self._load("script")
        strips = [to_strip(writing, detector.settings.normalisation) for writing in writings]
        odds, not_writing = detect(detector, strips)
        by_page = np.split(odds, np.cumsum([len(page) for page in pages]))
        for number, page_odds in enumerate(by_page):
            if number in dandas:
                page_odds[0] = _DANDA_ODDS
            elif len(page_odds) > 2:
                page_odds += _PAGE_PULL * np.clip(np.median(page_odds), -5, 5)
        readings = self._by_each_script(writings, strips, Verdicts(odds, not_writing))
        if fixed:
            return readings
        # The detector may not rule out Devanagari digits.
        unasked = [n for n, one in enumerate(readings) if is_number(one) and not in_devanagari(one)]
        again = self._by_each_script(
            [writings[place] for place in unasked],
            [strips[place] for place in unasked],
            Verdicts(odds[unasked], not_writing[unasked]),
            only=DEVANAGARI,
        )
        for place, more in zip(unasked, again, strict=True):
            readings[place] += more
        ends = pairwise(accumulate(map(len, pages), initial=0))
        pulls = (pull for start, stop in ends for pull in digit_pull(readings[start:stop]))
        return [
            [
                replace(one, merit=one.merit + pull * (one.model.script is DEVANAGARI))
                for one in each
            ]
            for each, pull in zip(readings, pulls, strict=True)
        ]

    def _by_each_script(
        self,
        writings: list[Writing],
        strips: list[Strip],
        verdicts: Verdicts,
        only: Script | None = None,
    ) -> list[list[ScriptReading]]:
        """`strips` are the detector's. A script that it rules out is tried only if named."""
        (odds, not_writing), fixed, detector = verdicts, self._fixed_model, self._load("script")
        readings: list[list[ScriptReading]] = [[] for _ in writings]
        for script, sign in ((LATIN, 0),) if fixed else ((LATIN, -1), (DEVANAGARI, 1)):
            is_tried = np.full(len(odds), script is only) if only else sign * odds > -SURE_ODDS
            places = np.flatnonzero(is_tried).tolist()
            if not places:
                continue
            model = fixed or self._load(self._crnns[script])
            normalisation, choice = model.settings.normalisation, model.script_choice
            same = normalisation == detector.settings.normalisation
            seen = [strips[i] if same else to_strip(writings[i], normalisation) for i in places]
            for place, scores in zip(places, model.score_strips(seen), strict=True):
                legibility = scores.legibility
                clarity = clarity_of(scores, writings[place])
                merit = sign * odds[place] / 2 + choice.lead + choice.legibility * clarity
                doubt = model.calibration.refusal.odds(not_writing[place], legibility)
                readings[place].append(ScriptReading(model, scores, merit, doubt))
        return readings

    @property
    def _needs_no_crnn(self) -> bool:
        options = self._options
        return options.layout == "char" and options.model is None and options.lang in ("ne", "hi")

    def _classify(self, regions: list[RegionAnalysis]) -> None:
        if self._options.model is not None and not self.has_only_classifier:
            return
        for analysis in regions:
            if self.has_only_classifier or analysis.model.script.name == "devanagari":
                model = (
                    analysis.model if self.has_only_classifier else self._load("devanagari-chars")
                )
                analysis.tile = to_tile(analysis.region.image)
                if analysis.tile is not None:
                    analysis.guesses = classify(model, [analysis.tile])[0]

    def glance(self, crops: list[np.ndarray]) -> list[Scores | None]:
        """Each grey crop by the likelier script's CRNN. None if it is blank."""
        writings = [find_writing(crop) for crop in crops]
        readings = iter(self._read([[writing] for writing in writings if writing]))
        return [likeliest_scores(next(readings)) if w else None for w in writings]

    def english_glance(self, crops: list[np.ndarray]) -> list[Scores | None]:
        """The same by the shipped English CRNN, whichever model is to read the text."""
        model = self._load("english")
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
