"""From a page's analysis to its text, boxes and confidences."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from htr.document import Alternative, Box, Line, Page, Word, mean_confidence
from htr.layout.zones import word_zones
from htr.options import ReadOptions
from htr.reading.analysis import PageAnalysis, RegionAnalysis
from htr.reading.languages import nepali_or_hindi
from htr.reading.line_reading import WordReading
from htr.reading.page_reading import PageDecoder
from htr.text.scripts import DEVANAGARI, LATIN
from htr.text.transliteration import TRANSLITERATIONS

_WIDEST_MARK, _TALLEST_SHORT_WORD = 64, 180  # pixels
_LEAST_LONE_CONFIDENCE = 0.2
_REPEATED_LETTER = re.compile(r"([^\W\d_])\1{5,}")
_WORD_OVER_CHARACTER = 0.5  # the CRNN's confidence at which a square image is a short word


class Transcriber:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._decoder = PageDecoder(options)

    def page(self, analysis: PageAnalysis) -> Page:
        placed = self._placed_lines(analysis)
        lines = [line for _, line in placed]
        if analysis.layout.kind == "char":
            rows = groupby(placed, key=lambda pair: pair[0].region.row)
            lines = [_joined([line for _, line in row]) for _, row in rows]
        lang = "en" if self._options.lang == "auto" else self._options.lang
        if lines:
            lang = max(
                sorted({line.lang for line in lines}),
                key=lambda code: sum(len(x.text) for x in lines if x.lang == code),
            )
        layout = analysis.layout
        return Page(
            analysis.width, analysis.height, lang, tuple(lines), layout.kind, layout.rotation
        )

    def _placed_lines(self, analysis: PageAnalysis) -> list[tuple[RegionAnalysis, Line]]:
        """A line for each region that gives text."""
        options, reading = self._options, self._decoder.read(analysis.regions)
        read = [
            (region, words)
            for region, readings in zip(analysis.regions, reading.words, strict=True)
            if (words := self._words(region, readings))
        ]
        if options.lang == "auto" and options.model is None and options.chars is None:
            read = [(region, _doubt_lone_danda(words)) for region, words in read]
        if options.layout in ("auto", "page"):
            read = [
                (region, words)
                for region, words in read
                if region.region.cell or not _is_stray(words, analysis)  # a cell may hold a dash
            ]
        other_lang = options.lang
        if other_lang not in DEVANAGARI.languages:
            in_devanagari = [words for region, words in read if region.model.script is DEVANAGARI]
            other_lang = nepali_or_hindi([word.text for words in in_devanagari for word in words])
        placed = []
        for region, words in read:
            line = _line(
                words, reading.latin_language if region.model.script is LATIN else other_lang
            )
            struck = region.scores.struck if region.scores else ()
            boxes = tuple(region.region.box_of(*columns) for columns in struck)
            placed.append((region, replace(line, struck=boxes)))
        return placed

    def run_second_opinion(self, analysis: PageAnalysis) -> None:
        """Runs PP-OCR now, so that the analysis can be decoded again with no network."""
        self._decoder.run_second_opinion(analysis.regions)

    def _words(self, region: RegionAnalysis, readings: list[WordReading]) -> list[Word]:
        words, allowed = _placed(region, readings), self._decoder.characters
        guesses = tuple(g for g in region.guesses if allowed is None or allowed >= set(g.text))
        if not guesses:
            return words
        best = guesses[0]
        character = [Word(best.text, region.region.box, best.confidence, guesses)]
        if self._options.layout == "char":
            return character
        text = "".join(word.text for word in words)
        is_no_letter = len(text) > 1 or text not in TRANSLITERATIONS  # a word, or a danda
        is_new = all(text != guess.text for guess in guesses)
        is_surer = mean_confidence(words) > _WORD_OVER_CHARACTER * best.confidence
        return words if is_no_letter and is_new and is_surer else character


def _is_stray(words: list[Word], page: PageAnalysis) -> bool:
    """In an image larger than one mark's crop, a speck, rule, pattern or blot is no line."""
    text = "".join(word.text for word in words)
    if not text.strip(".,'-_"):
        return page.width > _WIDEST_MARK
    if len(_REPEATED_LETTER.sub("", text)) < len(text) / 2:
        return True
    is_picture = min(page.width, page.height) > _TALLEST_SHORT_WORD
    return is_picture and len(text) <= 2 and mean_confidence(words) < _LEAST_LONE_CONFIDENCE


def _doubt_lone_danda(words: list[Word]) -> list[Word]:
    """With no language given, nothing tells it from an I or a 1."""
    if [word.text for word in words] != ["।"]:
        return words
    half = words[0].confidence / 2
    rivals = Alternative("।", half), Alternative("I", half / 2), Alternative("1", half / 2)
    return [replace(words[0], confidence=half, alternatives=rivals)]


def _placed(region: RegionAnalysis, readings: list[WordReading]) -> list[Word]:
    script, calibration = region.model.script, region.model.calibration
    cuts = [
        0.0,
        *((a.right + b.left) / 2 for a, b in pairwise(readings)),
        float(region.region.image.shape[1]),
    ]
    struck = region.scores.struck if region.scores else ()
    words = []
    for reading, (left, right) in zip(readings, pairwise(cuts), strict=False):
        left = max([left, *(end for _, end in struck if end < reading.left)])
        right = min([right, *(start for start, _ in struck if start > reading.right)])
        if not (text := script.from_network(reading.text)):
            continue
        confidence = calibration.confidence(reading.way, reading.evidence)
        alternatives = {text: confidence}
        for rival, share in reading.alternatives[1:]:  # they share the doubt
            alternatives.setdefault(
                script.from_network(rival), min(share, 1 - confidence, confidence)
            )
        ranked = tuple(Alternative(*pair) for pair in alternatives.items() if pair[0])
        is_alone = len(readings) == 1 and not struck
        box = region.region.box if is_alone else region.region.box_of(left, right)
        zones = word_zones(region.region, left, right) if script is DEVANAGARI else None
        words.append(Word(text, box, confidence, ranked, zones))
    return words


def _line(words: list[Word], lang: str) -> Line:
    text = " ".join(word.text for word in words)
    words = [replace(word, lang=lang) for word in words]
    return Line(
        text, Box.around(word.box for word in words), mean_confidence(words), tuple(words), lang
    )


def _joined(characters: list[Line]) -> Line:
    return _line([word for line in characters for word in line.words], characters[0].lang)
