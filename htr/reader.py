"""The library's front door."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from htr.ctc.compiled import compile_from_now_on
from htr.document import Box, Document, Line
from htr.errors import HTRError, ImageError, OptionError
from htr.images import ImageSource, open_pages, source_name
from htr.layout.excerpt import Excerpt
from htr.layout.region import SegmentedPage
from htr.options import ReadOptions
from htr.pipeline import Pipeline
from htr.recognition.analysis import Analysis

_BATCH_IMAGES = 64
_BATCH_PIXELS = 2_000_000


class Reader:
    """Takes the options of `htr read`. Loads each model once, and is safe across threads."""

    def __init__(
        self,
        *,
        lang: str = ReadOptions.lang,
        layout: str = ReadOptions.layout,
        decoder: str = ReadOptions.decoder,
        beam_width: int = ReadOptions.beam_width,
        wordbeam_mode: str = ReadOptions.wordbeam_mode,
        correct: bool = ReadOptions.correct,
        words: str | Path | Sequence[str] | None = None,
        corpus: str | Path | None = None,
        model: str | Path | None = None,
        backend: str = ReadOptions.backend,
        second_opinion: bool = ReadOptions.second_opinion,
        threads: int | None = None,
        chars: str | None = None,
        hand: str | Path | None = None,
    ) -> None:
        listed = words if words is None or isinstance(words, str | Path) else tuple(words)
        self.options = ReadOptions(
            lang,
            layout,
            decoder,
            beam_width,
            wordbeam_mode,
            correct,
            listed,
            corpus,
            model,
            backend,
            second_opinion,
            threads,
            chars,
            hand,
        )
        self._pipeline = Pipeline(self.options)

    def with_options(self, **changes: Any) -> "Reader":
        """A reader that differs in some options, and shares the loaded models."""
        return Reader(**vars(self.options) | changes)

    def read(self, source: ImageSource, name: str | None = None) -> Document:
        """Read a path, bytes, an open file, a PIL image or an array."""
        name = name or source_name(source)
        return self._read_in_turn(name, map(self._pipeline.segment, open_pages(source, name)))

    def read_many(self, sources: Iterable[ImageSource]) -> Iterator[Document | HTRError]:
        """A document or an error for each source, in order. Small images are read in batches."""
        waiting: list[tuple[str, SegmentedPage]] = []
        for source in sources:
            name = source_name(source)
            outcome: Document | HTRError | None = None
            try:
                pages = map(self._pipeline.segment, open_pages(source, name))
                first, second = next(pages), next(pages, None)
                if second is None:
                    waiting.append((name, first))
                else:
                    outcome = self._read_in_turn(name, chain((first, second), pages))
            except ImageError as error:
                outcome = error
            pixels = sum(page.width * page.height for _, page in waiting)
            if outcome is not None or len(waiting) >= _BATCH_IMAGES or pixels >= _BATCH_PIXELS:
                yield from self._read_together(waiting)
                waiting = []
            if outcome is not None:
                yield outcome
        yield from self._read_together(waiting)

    def analyse(
        self, source: ImageSource, name: str | None = None, keep_steps: bool = False
    ) -> Analysis:
        """Run every network that this reader may need, and keep their scores for `transcribe`."""
        name = name or source_name(source)
        segmented = (self._pipeline.segment(grey, keep_steps) for grey in open_pages(source, name))
        pages = [self._pipeline.recognise([page])[0] for page in segmented]
        for page in pages:
            self._pipeline.look_again(page.regions, whole_too=True)
        return Analysis(name, pages)

    def analyse_box(
        self, source: ImageSource, box: Box, page: int = 0, rotation: int = 0
    ) -> Analysis:
        """As `analyse`, for one box of a page that is taken to hold one line.

        `rotation` is the page's, as in `Page.rotation`. Coordinates stay those of the page.
        """
        name = source_name(source)
        with closing(open_pages(source, name)) as pages:
            grey = next(islice(pages, page, None), None) if page >= 0 else None
        if grey is None:
            raise OptionError(f"{name} has no page {page}: pages are counted from 0")
        excerpt = Excerpt.of(grey, box, rotation, name)
        pipeline = Pipeline(replace(self.options, layout="line"))
        layout = excerpt.placed(pipeline.segment(excerpt.pixels).layout)
        return Analysis(name, pipeline.recognise([SegmentedPage(grey.shape[1], len(grey), layout)]))

    def read_box(
        self, source: ImageSource, box: Box, page: int = 0, rotation: int = 0
    ) -> Line | None:
        """The line in one box of a page, such as one of `Page.unread`. None if it is blank."""
        analysis = self.analyse_box(source, box, page, rotation)
        (read,) = self.with_options(layout="line").transcribe(analysis).pages
        return read.lines[0] if read.lines else None

    def transcribe(self, analysis: Analysis) -> Document:
        """Decode an analysis, also one from a reader with other decoding options."""
        return Document(analysis.source, tuple(map(self._pipeline.page, analysis.pages)))

    def _read_in_turn(self, name: str, pages: Iterable[SegmentedPage]) -> Document:
        """One page at a time, to bound the memory."""
        analysed = (self._pipeline.recognise([page])[0] for page in pages)
        return Document(name, tuple(map(self._pipeline.page, analysed)))

    def _read_together(self, waiting: list[tuple[str, SegmentedPage]]) -> Iterator[Document]:
        if len(waiting) > 8:
            compile_from_now_on()
        pages = self._pipeline.recognise([page for _, page in waiting])
        for (name, _), page in zip(waiting, pages, strict=True):
            yield Document(name, (self._pipeline.page(page),))
