"""The stages of reading, in their order: segment, orient, recognise, decode, assemble.

No stage calls a later one. Where one needs another's opinion, it gives candidates or doubts, and
this module asks.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from htr.assembly.builder import DocumentBuilder
from htr.document import Page
from htr.layout.crops.sketch import LARGEST_CROP
from htr.layout.region import SegmentedPage
from htr.options import ReadOptions
from htr.orientation import find_layout
from htr.reading.judges import judges_by, legibility_by
from htr.reading.page_reading import PageDecoder, PageReading
from htr.reading.script_choice import likeliest
from htr.recognition.analysis import WHOLE_LINE, PageAnalysis, RegionAnalysis
from htr.recognition.recogniser import Recogniser
from htr.text.scripts import LATIN


class Pipeline:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._recogniser = Recogniser(options)
        self._decoder = PageDecoder(options)
        self._builder = DocumentBuilder(options)

    def segment(self, grey: np.ndarray, keep_steps: bool = False) -> SegmentedPage:
        only_characters = self._recogniser.models.has_only_classifier
        kind = "char" if only_characters else self._options.layout
        find = partial(find_layout, grey, keep_steps=keep_steps)
        if not only_characters:
            glance, lang = self._recogniser.glance, self._options.lang
            latin_language = lang if lang in LATIN.languages else "en"
            judges = judges_by(glance, self._recogniser.english_glance, latin_language)
            find = partial(find, legibility=legibility_by(glance), judges=judges)
        layout = find(kind)
        is_field = self._options.chars and kind == "auto" and len(grey) <= LARGEST_CROP
        if is_field and not layout.regions:  # a user who says what it holds is believed
            layout = find("line")
        return SegmentedPage(grey.shape[1], len(grey), layout)

    def recognise(self, pages: Sequence[SegmentedPage], refuse: bool = True) -> list[PageAnalysis]:
        """Without `refuse`, a region that looks like a picture is kept too."""
        return [
            self._recogniser.analyse(page, [(r, likeliest(r.readings)) for r in regions], refuse)
            for page, regions in zip(pages, self._recogniser.read(pages), strict=True)
        ]

    def look_again(self, lines: Sequence[RegionAnalysis], whole_too: bool = False) -> None:
        """Has what the decoder doubts scored again. PP-OCR's whole line is only for display."""
        for line, pieces in self._decoder.doubts(lines).items():
            is_shown = whole_too and line.model.script is LATIN
            self._recogniser.look_again(line, pieces + [WHOLE_LINE] * is_shown)

    def decode(self, lines: Sequence[RegionAnalysis]) -> PageReading:
        self.look_again(lines)
        return self._decoder.read(lines)

    def page(self, analysis: PageAnalysis) -> Page:
        return self._builder.page(analysis, self.decode(analysis.regions))
