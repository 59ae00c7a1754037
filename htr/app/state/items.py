"""A visitor's file, and the reading of its pages."""

import logging
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from htr.app.readers import heavy_work
from htr.app.state.drafts import Draft, DraftLine, draft_of
from htr.app.state.pictures import Framing, Picture
from htr.app.state.sheets import Sheet, new_id
from htr.document import Box, Document, Page
from htr.errors import HTRError
from htr.images import open_colour_pages, open_pages
from htr.images.pages import Pages
from htr.options import ReadOptions
from htr.reader import Reader
from htr.recognition.analysis import Analysis, PageAnalysis

MOST_PAGES = 100  # for one visitor at a time, since each page's scores stay in memory
_MOST_PIXELS_IN_COLOUR = 30_000_000  # a 108-megapixel photo would take over a gigabyte
_NETWORK_OPTIONS = ("lang", "layout", "hand", "chars")  # the others only decode the scores anew


@dataclass(eq=False)
class Item:
    name: str
    data: bytes
    sheets: list[Sheet] = field(default_factory=lambda: [Sheet(0)])
    id: str = field(default_factory=new_id)
    wanted: bool = False  # whether Predict was pressed for it
    stopped: bool = False  # pages that have no reading then wait for the next Predict
    complete: bool = False  # whether its last page was reached
    read_with: ReadOptions | None = None
    analysed_as: object = None
    error: str | None = None

    @property
    def document(self) -> Document | None:
        pages = tuple(page for sheet in self.sheets if (page := sheet.page))
        return Document(self.name, pages) if pages else None

    @property
    def has_reading(self) -> bool:
        return any(sheet.reading for sheet in self.sheets)

    def want(self) -> None:
        """The parts that failed or were stopped are tried again."""
        if self.error or not self.complete:
            self.read_with = self.analysed_as = None
        self.wanted, self.stopped = True, False

    def set_view(self, sheet: Sheet, view: Framing) -> None:
        self.sheets[sheet.number] = Sheet(sheet.number, view)
        self.stopped, self.complete, self.error = True, False, None

    def picture(self, sheet: Sheet) -> Picture | None:
        if sheet.picture is None and (self.error is None or sheet.reading):
            with self._noting_errors(), heavy_work:
                pixels = self._whole_page(sheet, open_pages)
                if pixels.size <= _MOST_PIXELS_IN_COLOUR:
                    pixels = self._whole_page(sheet, open_colour_pages)
                sheet.picture = Picture.of(sheet.view.apply(pixels))
        return sheet.picture

    def pixels(self, sheet: Sheet) -> np.ndarray:
        return sheet.view.apply(self._whole_page(sheet, open_pages))

    def _whole_page(self, sheet: Sheet, opener: Callable[[bytes, str], Pages]) -> np.ndarray:
        with closing(opener(self.data, self.name)) as pages:
            return next(islice(pages, sheet.number, None))

    def colour_pages(self) -> Iterator[tuple[Sheet, np.ndarray]]:
        with closing(open_colour_pages(self.data, self.name)) as pages:
            for sheet, pixels in zip(self.sheets, pages, strict=False):
                yield sheet, sheet.view.apply(pixels)

    def read(self, reader: Reader, room: int = MOST_PAGES) -> Generator[int, None, None]:
        """Does what is left to do, giving each page's number before long work on it.

        The caller may stop at any of these, and the next call goes on from there.
        """
        networks = [getattr(reader.options, name) for name in _NETWORK_OPTIONS]
        if self.analysed_as != networks:
            self.error = None
            with self._noting_errors():
                yield from self._analyse(reader, networks, room)
            self.analysed_as = networks
        for sheet in self.sheets:
            if sheet.analysis and sheet.read_with != reader.options:
                yield sheet.number
                with self._noting_errors():
                    sheet.take_reading(transcribe(reader, sheet.analysis), reader.options)
        self.read_with = reader.options

    def read_box(self, reader: Reader, sheet: Sheet, box: Box) -> Draft:
        """If nothing can be read there, an empty line to type in."""
        with heavy_work:
            analysis = _analyse_box(reader, sheet, self.pixels(sheet), box)
        lang = sheet.reading.lang if sheet.reading else "en"
        lines = draft_of(transcribe(reader.with_options(layout="line"), analysis))
        lines = lines or (DraftLine("", box, 0.0, (), lang),)
        return tuple(replace(line, status="changed", drawn=box) for line in lines)

    def _analyse(self, reader: Reader, networks: object, room: int) -> Iterator[int]:
        with (
            closing(open_pages(self.data, self.name)) as pages,
            closing(open_colour_pages(self.data, self.name)) as colour_pages,
        ):
            colours = enumerate(colour_pages)
            for number, whole in enumerate(pages):
                if number >= room:
                    self.error = (
                        f"{self.name} was read only up to the limit of {MOST_PAGES} pages at a "
                        "time: clear some files, or use htr read"
                    )
                    return
                if number == len(self.sheets):
                    self.sheets.append(Sheet(number))
                sheet = self.sheets[number]
                if self.stopped and not any(later.reading for later in self.sheets[number:]):
                    return
                if sheet.analysed_as == networks or (self.stopped and not sheet.reading):
                    continue
                yield number
                with heavy_work:
                    # Made on the way, as a late page is reached only through the earlier ones.
                    if number and sheet.picture is None:
                        colour = next(pixels for at, pixels in colours if at == number)
                        sheet.picture = Picture.of(sheet.view.apply(colour))
                    grey = sheet.view.apply(whole)
                    (sheet.analysis,) = reader.analyse(grey, self.name).pages
                    for box in {line.drawn for line in sheet.edits if line.drawn}:
                        _analyse_box(reader, sheet, grey, box)
                sheet.take_reading(transcribe(reader, sheet.analysis), reader.options)
                sheet.analysed_as = networks
        self.complete = all(sheet.reading for sheet in self.sheets)

    @contextmanager
    def _noting_errors(self) -> Iterator[None]:
        try:
            yield
        except HTRError as error:
            self.error = str(error)
        except Exception:  # one file must not take the others' results with it
            logging.getLogger(__name__).exception("a file could not be read")
            self.error = f"{self.name} met a fault in this program: the server's log has the cause"


def transcribe(reader: Reader, analysis: PageAnalysis) -> Page:
    return reader.transcribe(Analysis("", [analysis])).pages[0]


def _analyse_box(reader: Reader, sheet: Sheet, grey: np.ndarray, box: Box) -> PageAnalysis:
    rotation = sheet.reading.rotation if sheet.reading else 0
    (sheet.drawn[box],) = reader.analyse_box(grey, box, rotation=rotation).pages
    return sheet.drawn[box]
