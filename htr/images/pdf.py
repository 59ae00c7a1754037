"""Render the pages of a PDF, a scan at the resolution at which it was scanned."""

import logging
import math
import threading
from collections.abc import Iterator
from contextlib import closing
from typing import IO

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from htr.errors import ImageError
from htr.images import limits, memory
from htr.images.colour import flatten
from htr.images.raster import to_array

# PDFium allows one call at a time in a process, even on different documents. Re-entrant, since
# the garbage collector may close an abandoned document while this thread holds the lock.
_PDFIUM = threading.RLock()
_DRAWING_SCALE = 200 / 72  # pixels a point
_FINEST_INSET_SCALE = 400 / 72
_MOST_RENDERED_PIXELS = 40_000_000
_LOCKED = (pdfium_c.FPDF_ERR_PASSWORD, pdfium_c.FPDF_ERR_SECURITY)


def pdf_pages(stream: IO[bytes], name: str, mode: str) -> Iterator[np.ndarray]:
    with _PDFIUM:
        document = _open(stream, name)
        count = len(document)
    try:
        limits.check_pages(count, name)
        for index in range(count):
            yield _render(document, index, name, mode)
    finally:
        with _PDFIUM:
            document.close()


def _open(stream: IO[bytes], name: str) -> pdfium.PdfDocument:
    try:
        document = pdfium.PdfDocument(stream)
        _show_form_fields(document)
    except pdfium.PdfiumError as error:
        # PDFium's last error is stale if a file opens but has no pages, so look at the file too.
        if pdfium_c.FPDF_GetLastError() in _LOCKED and _mentions_encryption(stream):
            raise ImageError(
                f"{name} is a PDF locked with a password: save a copy without the password"
            ) from error
        raise ImageError(
            f"{name} is a broken or cut-off PDF, or has no pages: download or export it again"
        ) from error
    return document


def _show_form_fields(document: pdfium.PdfDocument) -> None:
    """A signature or a picture in a field is drawn only by PDFium's form filler."""
    logging.getLogger("pypdfium2").setLevel(logging.ERROR)  # it advises a rebuild for XFA forms
    document.init_forms()
    if document.formenv:
        pdfium_c.FPDF_RemoveFormFieldHighlight(document.formenv)


def _mentions_encryption(stream: IO[bytes]) -> bool:
    stream.seek(0)
    tail = b""
    while chunk := stream.read(1 << 20):
        if b"/Encrypt" in tail + chunk:
            return True
        tail = chunk[-8:]
    return False


def _render(document: pdfium.PdfDocument, index: int, name: str, mode: str) -> np.ndarray:
    try:
        with _PDFIUM, closing(document[index]) as page:
            # A hair less, or rounding up would add a row and blur the whole scan.
            scale = _scale(page, f"page {index + 1} of {name}") * (1 - 1e-5)
            with closing(page.render(scale=scale)) as bitmap:
                return to_array(flatten(bitmap.to_pil(), mode), mode)
    except (pdfium.PdfiumError, ValueError, ZeroDivisionError) as error:
        raise ImageError(
            f"{name} is a broken PDF: page {index + 1} cannot be drawn; export it again"
        ) from error


def _scale(page: pdfium.PdfPage, name: str) -> float:
    area = math.prod(page.get_size())
    scales = []
    for part in page.get_objects():
        if part.type == pdfium_c.FPDF_PAGEOBJ_PATH:
            scales.append(_DRAWING_SCALE)
        elif part.type == pdfium_c.FPDF_PAGEOBJ_IMAGE:
            scales.append(_picture_scale(part, area, name))
    if pdfium_c.FPDFPage_GetAnnotCount(page):  # pen strokes from a tablet
        scales.append(_DRAWING_SCALE)
    return min(max(scales, default=_DRAWING_SCALE), math.sqrt(_MOST_RENDERED_PIXELS / area))


def _picture_scale(picture: pdfium.PdfImage, page_area: float, name: str) -> float:
    width, height = picture.get_px_size()
    limits.check_pixels(max(width, 1), max(height, 1), name)
    limits.check_memory(width, height, memory.bytes_per_pdf_pixel(picture.get_filters()), name)
    a, b, c, d, _, _ = picture.get_matrix().get()
    area = abs(a * d - b * c)
    scale = math.sqrt(width * height / max(area, 1e-6))
    is_whole_scan = picture.level == 0 and area > 0.8 * page_area and max(width, height) >= 32
    return scale if is_whole_scan else min(max(scale, _DRAWING_SCALE), _FINEST_INSET_SCALE)
