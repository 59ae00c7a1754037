"""Decode a page's lines in order, with what the rest of the page tells about each."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from htr.decoding.constraints import path_words, restricted
from htr.decoding.correction import near_words
from htr.decoding.lexicon import WORD
from htr.dictionaries import built_in_lexicon
from htr.errors import TextFileError
from htr.options import ReadOptions
from htr.reading.analysis import RegionAnalysis
from htr.reading.decoder import Decoder
from htr.reading.languages import is_prose, latin_language
from htr.reading.line_reading import WordReading, read_line
from htr.reading.second_look import second_look
from htr.recognition.model import Scores
from htr.recognition.normalise import wide_gaps
from htr.recognition.pp_ocr import load_pp_ocr
from htr.text.character_sets import allowed_labels, parse_characters
from htr.text.files import read_text, read_word_list
from htr.text.scripts import LATIN

_FULL_LINE = 4  # words; a shorter line is more likely a heading or an item than running text
_KNOWN_FROM = 0.8  # confidence
_SHORTEST_PAGE_WORD = 3


@dataclass(frozen=True)
class PageReading:
    words: list[list[WordReading]]  # for each region
    latin_language: str


class PageDecoder:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.characters = None if options.chars is None else parse_characters(options.chars)
        self._words = _user_words(options, self.characters)
        self._corpus = "" if options.corpus is None else read_text(options.corpus)

    def read(self, regions: Sequence[RegionAnalysis]) -> PageReading:
        paths = [_best_path(region) for region in regions]
        lang = self._latin_language(regions, paths)
        page_is_prose = is_prose(" ".join(paths))
        decoders = [
            self._decoder(region, lang, page_is_prose and is_prose(path))
            for region, path in zip(regions, paths, strict=True)
        ]
        words: list[list[WordReading]] = []
        for place, decoder in enumerate(decoders):
            words.append(self._line(regions[place], decoder, _context(regions, words, place)))
        if len(regions) > 1 and self._options.correct and self._words is None:
            self._read_again_with_page_words(regions, decoders, words)
        return PageReading(words, lang)

    def run_second_opinion(self, regions: Sequence[RegionAnalysis]) -> None:
        """All that any decoder may ask of PP-OCR, and its view of each whole line."""
        lang = self._latin_language(regions, [_best_path(region) for region in regions])
        for region in filter(self._has_second_opinion, regions):
            self._look(region, -math.inf, math.inf)
            self._second_look(region, lang)

    def _read_again_with_page_words(
        self,
        regions: Sequence[RegionAnalysis],
        decoders: list[Decoder],
        words: list[list[WordReading]],
    ) -> None:
        """A word cannot vouch for itself, so each line gets only the other lines' words."""
        sure_in: dict[str, set[int]] = defaultdict(set)
        unsure: dict[int, list[str]] = defaultdict(list)
        for place, (region, decoder) in enumerate(zip(regions, decoders, strict=True)):
            for reading in words[place]:
                evidence = reading.evidence._replace(listed=True)
                if region.model.calibration.confidence(reading.way, evidence) < _KNOWN_FROM:
                    unsure[place].append(reading.text)
                    continue
                for word in WORD.findall(reading.text.lower()):
                    if len(word) >= _SHORTEST_PAGE_WORD and decoder.is_rare(word):
                        sure_in[word].add(place)
        for place, texts in unsure.items():
            known = frozenset(word for word, places in sure_in.items() if places != {place})
            if any(near_words(text, known) for text in texts):
                decoder = replace(decoders[place], page_words=known)
                words[place] = self._line(regions[place], decoder, _context(regions, words, place))

    def _latin_language(self, regions: Sequence[RegionAnalysis], paths: list[str]) -> str:
        if self._options.lang in LATIN.languages:
            return self._options.lang
        pairs = zip(regions, paths, strict=True)
        return latin_language([path for region, path in pairs if region.model.script is LATIN])

    def _decoder(self, region: RegionAnalysis, latin_lang: str, prose: bool) -> Decoder:
        script, options = region.model.script, self._options
        lang = latin_lang if script is LATIN else options.lang
        languages = (lang,) if lang in script.languages else script.languages
        return Decoder(options, languages, self._words, self._corpus, prose)

    def _line(self, region: RegionAnalysis, decoder: Decoder, after: str) -> list[WordReading]:
        if region.scores is None:
            return []
        gaps = [] if decoder.closed or region.region.boxed else wide_gaps(region.writing)

        def prepared(scores: Scores) -> Scores:
            if self.characters is not None:
                allowed = allowed_labels(self.characters)
                scores = replace(scores, frames=restricted(scores.frames, allowed))
            return scores.with_spaces(gaps)

        def theirs() -> Scores:
            return prepared(self._second_look(region, decoder.languages[0]))

        second_opinion = theirs if self._has_second_opinion(region) else None
        opinions = region.model.calibration.opinions
        return read_line(decoder, prepared(region.scores), second_opinion, after, opinions)

    def _has_second_opinion(self, region: RegionAnalysis) -> bool:
        options = self._options
        is_wanted = options.second_opinion and options.model is None
        return is_wanted and region.scores is not None and region.model.script is LATIN

    def _second_look(self, region: RegionAnalysis, lang: str) -> Scores:
        assert region.scores is not None
        lexicon = built_in_lexicon((lang,))
        return second_look(region.scores, lexicon, lambda *edges: self._look(region, *edges))

    def _look(self, region: RegionAnalysis, left: float, right: float) -> Scores:
        """Runs PP-OCR the first time only."""
        assert region.scores is not None
        if (left, right) not in region.second_looks:
            region.second_looks[left, right] = load_pp_ocr(self._options.threads).score(
                region.region.image, region.writing, region.scores.frames.alphabet, (left, right)
            )
            region.second_scores = region.second_looks.get((-math.inf, math.inf))
        return region.second_looks[left, right]


def _best_path(region: RegionAnalysis) -> str:
    return " ".join(word.text for word in path_words(region.scores.frames)) if region.scores else ""


def _context(regions: Sequence[RegionAnalysis], words: list[list[WordReading]], place: int) -> str:
    """The last word of the line above, if this line goes on from it."""
    if not place or len(words[place - 1]) < _FULL_LINE:
        return ""
    above, line = regions[place - 1], regions[place]
    is_running = not any(one.region.cell or one.region.boxed for one in (above, line))
    same_paragraph = is_running and above.region.block == line.region.block
    return words[place - 1][-1].text if same_paragraph and above.model is line.model else ""


def _user_words(options: ReadOptions, characters: frozenset[str] | None) -> tuple[str, ...] | None:
    if options.words is None:
        return None
    listed = options.words if isinstance(options.words, tuple) else read_word_list(options.words)
    if not any(word.strip() for word in listed):
        raise TextFileError("the word list is empty: give at least one word, or no list")
    if characters is None:
        return tuple(listed)
    if not (spelled := tuple(word for word in listed if characters.issuperset(word))):
        raise TextFileError(f"no word of the list can be spelled with {options.chars}: allow more")
    return spelled
