"""Decode a page's lines in order, with what the rest of the page tells about each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from htr.decoding.constraints import restricted
from htr.dictionaries import built_in_lexicon
from htr.errors import TextFileError
from htr.options import ReadOptions
from htr.reading.decoder import Decoder
from htr.reading.expectations import find_expected
from htr.reading.expectations.expected import Expected, as_expected
from htr.reading.languages import has_lone_letters, is_prose, latin_language, nepali_or_hindi
from htr.reading.line_reading import WordReading, last_words, read_line
from htr.reading.page_knowledge import in_this_hand, page_words
from htr.reading.second_look import pieces_of, second_view
from htr.reading.spaces import sure_spaces
from htr.recognition.analysis import Columns, RegionAnalysis, WordRun
from htr.recognition.model import Scores
from htr.text.character_sets import allowed_labels, parse_characters
from htr.text.devanagari import has_devanagari
from htr.text.files import read_text, read_word_list
from htr.text.scripts import DEVANAGARI, LATIN, Script

_FULL_LINE = 4  # words; a shorter line is more likely a heading or an item than running text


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
        languages = self._languages(regions)
        is_free = self.characters is None and self._words is None
        expected = find_expected(lines, regions) if is_free else {}
        # This comes first, or a column of 1s would teach that such a stroke is an I.
        scores = [r.scores and as_expected(r.scores, expected.get(r, ())) for r in regions]
        paths = [view.text if view else "" for view in scores]
        page_is_prose = is_prose(" ".join(paths))
        decoders = [
            replace(
                self._decoder(region, languages, len(lines) > 1),
                prose=page_is_prose and is_prose(path),
                lone_letters=has_lone_letters(path),
            )
            for region, path in zip(regions, paths, strict=True)
        ]
        uses_page = len(lines) > 1 and self._options.correct and self._words is None
        if uses_page and self._options.decoder == "wordbeam" and self.characters is None:
            scores = in_this_hand(regions, scores, decoders)
        words: list[list[WordReading]] = []

        def read(place: int, decoder: Decoder) -> list[WordReading]:
            before = _context(lines, words, place)
            if not before and decoder.prose and _opens_a_sentence(lines, place):
                before = "."
            region = regions[place]
            return self._line(region, scores[place], decoder, before, expected.get(region, ()))

        for place, decoder in enumerate(decoders):
            words.append(read(place, decoder))
        if uses_page:
            for place, known in page_words(lines, decoders, words).items():
                words[place] = read(place, replace(decoders[place], page_words=known))
        if len(lines) == 1 and self._options.lang not in DEVANAGARI.languages:
            texts = [word.text for line in words for word in line]
            languages[DEVANAGARI] = nepali_or_hindi(list(filter(has_devanagari, texts)))
        return PageReading(dict(zip(regions, words, strict=True)), languages)

    def doubts(self, lines: Sequence[RegionAnalysis]) -> dict[RegionAnalysis, list[Columns]]:
        """For each line that gets a second opinion, the pieces at which `read` needs a look."""
        regions = _with_inserts(lines)
        if not (asked := list(filter(self._has_second_opinion, regions))):
            return {}
        languages = self._languages(regions)
        doubts = {}
        for region in asked:
            pieces = _pieces(region, self._decoder(region, languages, len(lines) > 1))
            doubts[region] = [piece.columns for piece in pieces if not piece.own_frames]
        return doubts

    def _languages(self, regions: Sequence[RegionAnalysis]) -> dict[Script, str]:
        return {script: self._language(script, regions) for script in (LATIN, DEVANAGARI)}

    def _language(self, script: Script, regions: Sequence[RegionAnalysis]) -> str:
        if self._options.lang in script.languages:
            return self._options.lang
        own = [region for region in regions if region.model.script is script]
        lines = list(map(_best_path, own))
        if script is DEVANAGARI:
            return nepali_or_hindi(" ".join(lines).split())
        return latin_language(lines, own[0].model.calibration.language if own else "en")

    def _decoder(
        self, region: RegionAnalysis, languages: dict[Script, str], is_page: bool
    ) -> Decoder:
        """One line is too little to tell Nepali from Hindi, so it gets both dictionaries."""
        script = region.model.script
        is_settled = script is LATIN or is_page or self._options.lang in script.languages
        chosen = (languages[script],) if is_settled else script.languages
        return Decoder(self._options, chosen, self._words, self._corpus)

    def _line(
        self,
        region: RegionAnalysis,
        ours: Scores | None,
        decoder: Decoder,
        before: str,
        expected: Sequence[Expected],
    ) -> list[WordReading]:
        if ours is None:
            return []
        gaps = [] if decoder.closed or region.region.boxed else sure_spaces(region.writing, ours)

        def prepared(scores: Scores) -> Scores:
            if self.characters is not None:
                allowed = allowed_labels(self.characters)
                scores = replace(scores, frames=restricted(scores.frames, allowed))
            return scores.with_spaces(gaps)

        theirs = None
        if self._has_second_opinion(region):
            looks = {at: as_expected(look, expected) for at, look in region.second_looks.items()}
            theirs = prepared(second_view(ours, _pieces(region, decoder), looks))
        opinions = region.model.calibration.opinions
        return read_line(decoder, prepared(ours), theirs, before, opinions)

    def _has_second_opinion(self, region: RegionAnalysis) -> bool:
        options = self._options
        return options.second_opinion and options.model is None and region.scores is not None


def _pieces(line: RegionAnalysis, decoder: Decoder) -> list[WordRun]:
    assert line.scores is not None
    if decoder.languages not in line.pieces:
        lexicon = built_in_lexicon(decoder.languages)
        line.pieces[decoder.languages] = pieces_of(line.scores, line.writing, lexicon)
    return line.pieces[decoder.languages]


def _with_inserts(lines: Sequence[RegionAnalysis]) -> list[RegionAnalysis]:
    return [*lines, *(insert for line in lines for insert in line.inserts)]


def _best_path(region: RegionAnalysis) -> str:
    return region.scores.text if region.scores else ""


def _context(regions: Sequence[RegionAnalysis], words: list[list[WordReading]], place: int) -> str:
    """The last words of the line above, if this line goes on from it."""
    if not 0 < place < len(regions) or len(words[place - 1]) < _FULL_LINE:
        return ""
    above, line = regions[place - 1], regions[place]
    is_running = not any(one.region.cell or one.region.boxed for one in (above, line))
    same_paragraph = is_running and above.region.block == line.region.block
    return last_words("", words[place - 1]) if same_paragraph and above.model is line.model else ""


def _opens_a_sentence(lines: Sequence[RegionAnalysis], place: int) -> bool:
    """A page's full line is likely to, unless it goes on from another. A crop starts anywhere."""
    if len(lines) == 1 or place >= len(lines) or lines[place].model.script is not LATIN:
        return False
    return len(_best_path(lines[place]).split()) >= _FULL_LINE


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
