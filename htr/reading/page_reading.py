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
from htr.reading.languages import is_prose, latin_language, nepali_or_hindi
from htr.reading.line_reading import WordReading, read_line
from htr.reading.second_look import second_look
from htr.recognition.model import Scores
from htr.recognition.normalise import wide_gaps
from htr.recognition.pp_ocr import load_pp_ocr
from htr.text.character_sets import allowed_labels, parse_characters
from htr.text.devanagari import has_devanagari
from htr.text.files import read_text, read_word_list
from htr.text.scripts import DEVANAGARI, LATIN, Script

_FULL_LINE = 4  # words; a shorter line is more likely a heading or an item than running text
_KNOWN_FROM = 0.8  # confidence
_SHORTEST_PAGE_WORD = 3


@dataclass(frozen=True)
class PageReading:
    words: dict[RegionAnalysis, list[WordReading]]  # for each region, and each insert
    languages: dict[Script, str]


class PageDecoder:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.characters = None if options.chars is None else parse_characters(options.chars)
        self._words = _user_words(options, self.characters)
        self._corpus = "" if options.corpus is None else read_text(options.corpus)

    def read(self, lines: Sequence[RegionAnalysis]) -> PageReading:
        regions = _with_inserts(lines)
        paths = [_best_path(region) for region in regions]
        languages = self._languages(regions, paths)
        page_is_prose = is_prose(" ".join(paths))
        decoders = [
            self._decoder(region, languages, page_is_prose and is_prose(path), len(lines) > 1)
            for region, path in zip(regions, paths, strict=True)
        ]
        words: list[list[WordReading]] = []
        for place, decoder in enumerate(decoders):
            after = _context(lines, words, place)
            words.append(self._line(regions[place], decoder, after))
        if len(lines) > 1 and self._options.correct and self._words is None:
            self._read_again_with_page_words(lines, decoders, words)
        if len(lines) == 1 and self._options.lang not in DEVANAGARI.languages:
            texts = [word.text for line in words for word in line]
            languages[DEVANAGARI] = nepali_or_hindi(list(filter(has_devanagari, texts)))
        return PageReading(dict(zip(regions, words, strict=True)), languages)

    def run_second_opinion(self, lines: Sequence[RegionAnalysis]) -> None:
        """All that any decoder may ask of PP-OCR, and its view of each whole line."""
        regions = _with_inserts(lines)
        lang = self._languages(regions, [_best_path(region) for region in regions])[LATIN]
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
        for place, (region, decoder) in enumerate(zip(regions, decoders, strict=False)):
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

    def _languages(self, regions: Sequence[RegionAnalysis], paths: list[str]) -> dict[Script, str]:
        def lines_in(script: Script) -> list[str]:
            pairs = zip(regions, paths, strict=True)
            return [path for region, path in pairs if region.model.script is script]

        lang = self._options.lang
        labels = " ".join(lines_in(DEVANAGARI)).split()
        return {
            LATIN: lang if lang in LATIN.languages else latin_language(lines_in(LATIN)),
            DEVANAGARI: lang if lang in DEVANAGARI.languages else nepali_or_hindi(labels),
        }

    def _decoder(
        self, region: RegionAnalysis, languages: dict[Script, str], prose: bool, is_page: bool
    ) -> Decoder:
        """One line is too little to tell Nepali from Hindi, so it gets both dictionaries."""
        script = region.model.script
        is_settled = script is LATIN or is_page or self._options.lang in script.languages
        chosen = (languages[script],) if is_settled else script.languages
        return Decoder(self._options, chosen, self._words, self._corpus, prose)

    def _line(self, region: RegionAnalysis, decoder: Decoder, after: str) -> list[WordReading]:
        if region.scores is None:
            return []
        gaps = [] if decoder.closed or region.region.boxed else wide_gaps(region.writing)
        gaps = region.scores.inner_gaps(gaps)  # what our CRNN passes over parts nothing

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


def _with_inserts(lines: Sequence[RegionAnalysis]) -> list[RegionAnalysis]:
    return [*lines, *(insert for line in lines for insert in line.inserts)]


def _best_path(region: RegionAnalysis) -> str:
    return " ".join(word.text for word in path_words(region.scores.frames)) if region.scores else ""


def _context(regions: Sequence[RegionAnalysis], words: list[list[WordReading]], place: int) -> str:
    """The last word of the line above, if this line goes on from it."""
    if not 0 < place < len(regions) or len(words[place - 1]) < _FULL_LINE:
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
