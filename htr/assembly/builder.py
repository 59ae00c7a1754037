"""From a page's decoded words to its text, boxes and confidences."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from htr.assembly.bullets import with_bullets
from htr.assembly.fractions import with_whole_fractions
from htr.assembly.rival_script import with_rival
from htr.assembly.rows import with_lines
from htr.assembly.side_by_side import one_after_the_other
from htr.assembly.skipped import skipped_characters
from htr.assembly.slashes import joined_at_slashes
from htr.assembly.unread import sort_out
from htr.assembly.wrapped_cells import with_wrapped_cells
from htr.document import Alternative, Box, Line, Page, Word, mean_confidence
from htr.layout.left_over import uncovered
from htr.layout.outline import outline
from htr.layout.region import Region
from htr.layout.zones import word_zones
from htr.options import ReadOptions
from htr.reading.page_reading import PageReading
from htr.recognition.analysis import PageAnalysis, RegionAnalysis
from htr.recognition.characters import is_more_than_a_character
from htr.text.character_sets import parse_characters
from htr.text.devanagari import has_devanagari
from htr.text.scripts import DEVANAGARI
from htr.text.transliteration import TRANSLITERATIONS

_WIDEST_MARK, _TALLEST_SHORT_WORD = 64, 180  # pixels
_LEAST_LONE_CONFIDENCE = 0.2
_SIGN_CONFIDENCE = 0.85  # no labelled ticks exist to fit it on, so it stays under 0.9
_REPEATED_LETTER = re.compile(r"([^\W\d_])\1{5,}")


class DocumentBuilder:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._characters = None if options.chars is None else parse_characters(options.chars)

    def page(self, analysis: PageAnalysis, reading: PageReading) -> Page:
        lines, layout = self._lines(analysis, reading), analysis.layout
        lang = "en" if self._options.lang == "auto" else self._options.lang
        if lines:
            told = [line for line in lines.values() if _tells_its_script(line)] or lines.values()
            lang = _commonest_lang([word for line in told for word in line.words])
            lines = {region: _in_language(line, lang) for region, line in lines.items()}
        page = Page(analysis.width, analysis.height, lang, (), layout.kind, layout.rotation)
        if layout.kind == "char":
            rows = (list(row) for _, row in groupby(lines, key=lambda region: region.row))
            joined = tuple(_of_characters(row, lines) for row in rows)
            page = replace(page, lines=joined, unread=sort_out(lines, layout)[1])
        else:
            if self._characters is None and self._options.words is None:
                seen = {r.region: r.scores.text for r in analysis.regions if r.scores}
                lines = with_bullets(lines, seen)
            signs = self._signs(layout.regions, lang) if lines else {}  # a picture has no ticks
            page = with_lines(
                page, *with_wrapped_cells(*one_after_the_other(lines | signs, layout))
            )
        lost = []
        for line in analysis.regions:
            if line.region not in lines:
                # With no line to hold its box, what is crossed out would vanish.
                lost += [line.region.box] if line.scores and line.scores.struck else []
            elif self._characters is None and not line.guesses:
                words = [word for part in (line, *line.inserts) for word in reading.words[part]]
                lost += skipped_characters(line, words)
        return replace(page, unread=(*page.unread, *uncovered(lost, page.unread)))

    def _lines(self, analysis: PageAnalysis, reading: PageReading) -> dict[Region, Line]:
        """A line for each region that gives text."""
        options = self._options
        read = [(r, words) for r in analysis.regions if (words := self._words(r, reading))]
        if options.lang == "auto" and options.model is None and options.chars is None:
            offers_rival = options.words is None
            read = [(r, with_rival(words, r.rival if offers_rival else None)) for r, words in read]
        if options.layout in ("auto", "page"):
            read = [
                (region, words)
                for region, words in read
                if region.region.cell  # it may hold a dash
                or not _is_stray(words, region.region.witnessed, analysis)
            ]
        placed = {}
        for region, words in read:
            line = _line(words)
            struck = region.scores.struck if region.scores else ()
            boxes = tuple(region.region.box_of(*columns) for columns in struck)
            placed[region.region] = replace(line, struck=boxes)
        return placed

    def _signs(self, regions: list[Region], lang: str) -> dict[Region, Line]:
        """Without those that the user has ruled out."""
        allowed, lines = self._characters, {}
        for region in regions:
            text = region.sign
            if text and self._options.words is None and (allowed is None or text in allowed):
                only = (Alternative(text, _SIGN_CONFIDENCE),)
                lines[region] = _line([Word(text, region.box, _SIGN_CONFIDENCE, only, lang=lang)])
        return lines

    def _words(self, region: RegionAnalysis, reading: PageReading) -> list[Word]:
        words, allowed = _placed(region, reading), self._characters
        guesses = tuple(g for g in region.guesses if allowed is None or allowed >= set(g.text))
        if not guesses:
            return words
        best = guesses[0]
        lang = reading.languages[DEVANAGARI]
        character = [Word(best.text, region.region.box, best.confidence, guesses, lang=lang)]
        if self._options.layout == "char" or not (words and region.scores):
            return character
        text = "".join(word.text for word in words)
        is_no_letter = len(text) > 1 or text not in TRANSLITERATIONS  # a word, or a danda
        is_new = all(text != guess.text for guess in guesses)
        is_word = is_no_letter and is_new and is_more_than_a_character(region.scores, guesses)
        return words if is_word else character


def _is_stray(words: list[Word], is_witnessed: bool, page: PageAnalysis) -> bool:
    """In an image larger than one mark's crop, a speck, rule, pattern or blot is no line."""
    text = "".join(word.text for word in words)
    if not text.strip(".,'-_"):
        return page.width > _WIDEST_MARK
    if not is_witnessed and len(_REPEATED_LETTER.sub("", text)) < len(text) / 2:
        return True
    is_picture = min(page.width, page.height) > _TALLEST_SHORT_WORD
    return is_picture and len(text) <= 2 and mean_confidence(words) < _LEAST_LONE_CONFIDENCE


def _placed(line: RegionAnalysis, page: PageReading) -> list[Word]:
    """The line's words in both scripts, from left to right."""
    readings = [(part, reading) for part in (line, *line.inserts) for reading in page.words[part]]
    if line.inserts:
        readings.sort(key=lambda pair: pair[1].left + pair[1].right)
    region, struck = line.region, line.scores.struck if line.scores else ()
    middles = [(a.right + b.left) / 2 for (_, a), (_, b) in pairwise(readings)]
    cuts = pairwise([0.0, *middles, float(region.image.shape[1])])
    words, centres = [], []
    for (part, reading), (left, right) in zip(readings, cuts, strict=False):
        script = part.model.script
        if not (text := script.from_network(reading.text)):
            continue
        left = max([left, *(end for _, end in struck if end < reading.left)])
        right = min([right, *(start for start, _ in struck if start > reading.right)])
        confidence = part.model.calibration.confidence(reading.way, reading.evidence)
        alternatives = {text: confidence}
        for rival, share in reading.alternatives[1:]:  # they share the doubt
            alternatives.setdefault(
                script.from_network(rival), min(share, 1 - confidence, confidence)
            )
        ranked = tuple(Alternative(*pair) for pair in alternatives.items() if pair[0])
        box = region.box if len(readings) == 1 and not struck else region.box_of(left, right)
        zones = word_zones(region, left, right) if script is DEVANAGARI else None
        # A number belongs to both scripts, so it takes the line's language.
        lang = page.languages[script if any(map(str.isalpha, text)) else line.model.script]
        words.append(Word(text, box, confidence, ranked, zones, lang))
        centres.append((reading.left + reading.right) / 2)
    return joined_at_slashes(with_whole_fractions(words, centres, region))


def _line(words: list[Word]) -> Line:
    text, box = " ".join(word.text for word in words), Box.around(word.box for word in words)
    return Line(text, box, mean_confidence(words), tuple(words), _commonest_lang(words))


def _tells_its_script(line: Line) -> bool:
    return has_devanagari(line.text) or any(map(str.isalpha, line.text))


def _in_language(line: Line, lang: str) -> Line:
    """A line of only numbers and marks takes the page's, whichever CRNN has read it."""
    if _tells_its_script(line):
        return line
    return replace(line, lang=lang, words=tuple(replace(word, lang=lang) for word in line.words))


def _commonest_lang(words: list[Word]) -> str:
    lengths: Counter[str] = Counter()
    for word in words:
        lengths[word.lang] += len(word.text)
    return lengths.most_common(1)[0][0]


def _of_characters(row: list[Region], lines: dict[Region, Line]) -> Line:
    baseline, polygon = outline(row)
    line = _line([word for region in row for word in lines[region].words])
    return replace(line, baseline=baseline, polygon=polygon)
