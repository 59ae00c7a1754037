"""Join the pages of all inputs, holding one input at a time."""

import io
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain, islice
from typing import TYPE_CHECKING

import numpy as np

from htr.document import Document
from htr.errors import OptionError
from htr.export.entries import Entry, with_documents
from htr.export.page_images import LONGEST_JPEG_SIDE, least_colours, pictured_pages
from htr.export.pdf.file import Contents, PdfFile
from htr.export.pdf.font import HiddenFont
from htr.export.pdf.text import hidden_text
from htr.images import ImageSource
from htr.images.header import read_header
from htr.images.source import reusable

if TYPE_CHECKING:
    from pikepdf import Pdf

_A4_HEIGHT = 842  # points
_MOST_POINTS_A_PIXEL = 0.75  # 96 dpi, so that one word does not fill a sheet


def write_pdf(entries: Iterable[Entry]) -> Iterator[bytes]:
    inputs = _with_sources(entries)
    first = list(islice(inputs, 2))
    if len(first) == 1:
        with _original(*first[0]) as pdf:
            if pdf is not None:
                from htr.export.pdf.original import saved

                yield saved(pdf)
                return
    yield from _joined(chain(first, inputs))


def _with_sources(entries: Iterable[Entry]) -> Iterator[tuple[Document, ImageSource]]:
    for document, entry in with_documents(entries):
        if entry.picture is None:
            raise OptionError(f"a PDF of {document.source} needs its picture: pass it as a source")
        yield document, reusable(entry.picture, document.source)


def _original(document: Document, source: ImageSource) -> "AbstractContextManager[Pdf | None]":
    if read_header(source, document.source).kind != "PDF":
        return nullcontext()
    from htr.export.pdf.original import with_hidden_text

    return with_hidden_text(document, source)


def _joined(inputs: Iterable[tuple[Document, ImageSource]]) -> Iterator[bytes]:
    file = PdfFile()
    contents, font = Contents(file), HiddenFont(file)
    yield file.start()
    for document, source in inputs:
        with _original(document, source) as pdf:
            if pdf is None:
                yield from _picture_pages(document, source, contents, font)
            else:
                from htr.export.pdf.copying import copy_pages

                yield from copy_pages(pdf, contents)
    yield from font.objects()
    yield from contents.finish()


def _picture_pages(
    document: Document, source: ImageSource, contents: Contents, font: HiddenFont
) -> Iterator[bytes]:
    file = contents.file
    for page, pixels in pictured_pages(document, source):
        sheet, picture, content = (file.reserve() for _ in range(3))
        contents.pages.append(sheet)
        scale = min(_MOST_POINTS_A_PIXEL, _A4_HEIGHT / max(page.width, page.height))
        drawing = f"{scale:.8f} 0 0 {scale:.8f} 0 0 cm\n"
        drawing += f"q {page.width} 0 0 {page.height} 0 0 cm /Scan Do Q\n{hidden_text(page, font)}"
        yield file.stream(picture, *_picture(pixels))
        yield file.stream(content, drawing.encode())
        yield file.dictionary(
            sheet,
            f"/Type /Page /Parent {contents.tree} 0 R /Contents {content} 0 R "
            f"/MediaBox [0 0 {page.width * scale:.4f} {page.height * scale:.4f}] "
            f"/Rotate {page.rotation} "
            f"/Resources << /XObject << /Scan {picture} 0 R >> /Font << /F {font.number} 0 R >> >>",
        )


def _picture(pixels: np.ndarray) -> tuple[bytes, str]:
    image = least_colours(pixels)
    entries = (
        f"/Type /XObject /Subtype /Image /Width {image.width} /Height {image.height} "
        f"/ColorSpace /Device{'RGB' if image.mode == 'RGB' else 'Gray'} "
        f"/BitsPerComponent {1 if image.mode == '1' else 8}"
    )
    if image.mode == "1" or max(image.size) > LONGEST_JPEG_SIDE:
        return image.tobytes(), entries
    jpeg = io.BytesIO()
    image.save(jpeg, "JPEG", quality=88)
    return jpeg.getvalue(), f"{entries} /Filter /DCTDecode"
