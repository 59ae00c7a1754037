"""Add the hidden text to a PDF's own pages, and change nothing else."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import BinaryIO, cast

import pikepdf
from pikepdf import Dictionary, Matrix, Name

from htr.document import Document, Page
from htr.export.pdf.file import Contents, PdfFile
from htr.export.pdf.font import HiddenFont
from htr.export.pdf.text import hidden_text
from htr.images.source import FileSource, ImageSource, open_stream

_TEXT = "/HtrHiddenText"
# From a unit square over the page as it is shown to one over the page as it is stored.
_UNTURNED = {
    0: Matrix(),
    90: Matrix(0, 1, -1, 0, 1, 0),
    180: Matrix(-1, 0, 0, -1, 1, 1),
    270: Matrix(0, -1, 1, 0, 0, 1),
}


@contextmanager
def with_hidden_text(document: Document, source: ImageSource) -> Iterator[pikepdf.Pdf | None]:
    """None if its pages do not match those that were read, as when a damaged file is mended."""
    with open_stream(cast(FileSource, source), document.source) as stream, ExitStack() as stack:
        try:
            pdf = stack.enter_context(pikepdf.open(cast(BinaryIO, stream)))
            is_done = _add_text(pdf, document)
        except (pikepdf.PdfError, pikepdf.PasswordError, ValueError, TypeError, AttributeError):
            is_done = False
        yield pdf if is_done else None


def saved(pdf: pikepdf.Pdf) -> bytes:
    file = io.BytesIO()
    locked = pdf.is_encrypted  # it opens without a password, but its permissions must stay
    pdf.save(file, encryption=locked, deterministic_id=not locked, fix_metadata_version=False)
    return file.getvalue()


def _add_text(pdf: pikepdf.Pdf, document: Document) -> bool:
    sheets = list(pdf.pages)
    placements = [_placement(*pair) for pair in zip(sheets, document.pages, strict=True)]
    if any(placement is None for placement in placements):
        return False
    file = PdfFile()
    contents, font = Contents(file), HiddenFont(file)
    texts = [hidden_text(page, font) for page in document.pages]
    pieces = [file.start(), *font.objects(), *contents.finish(f"/Font {font.number} 0 R")]
    with pikepdf.open(io.BytesIO(b"".join(pieces))) as holder:
        fonts = Dictionary(F=pdf.copy_foreign(holder.Root.Font))
    for sheet, page, text, placement in zip(sheets, document.pages, texts, placements, strict=True):
        if page.lines and placement is not None:
            layer = pdf.make_stream(text.encode(), Type=Name.XObject, Subtype=Name.Form)
            layer.BBox, layer.Matrix = [0, 0, page.width, page.height], placement.as_array()
            layer.Resources = Dictionary(Font=fonts)
            _put_on(sheet, layer)
    return True


def _put_on(sheet: pikepdf.Page, layer: pikepdf.Object) -> None:
    """It takes the place of the text of an earlier run."""
    resources = dict(sheet.obj.get("/Resources", Dictionary()).items())  # pages may share them
    objects = dict(resources.get("/XObject", Dictionary()).items())
    commands = f"q {_TEXT} Do Q\n".encode()
    if _TEXT not in objects:
        # First, where nothing that the page's own commands leave behind can move it.
        sheet.contents_add(commands, prepend=True)
    resources["/XObject"] = Dictionary(objects | {_TEXT: layer})
    sheet.obj.Resources = Dictionary(resources)


def _placement(sheet: pikepdf.Page, page: Page) -> Matrix | None:
    """From the pixels that were read to the page's own coordinates."""
    media, crop = (_ordered(box) for box in (sheet.mediabox, sheet.cropbox))
    left, bottom = max(media[0], crop[0]), max(media[1], crop[1])
    width, height = min(media[2], crop[2]) - left, min(media[3], crop[3]) - bottom
    turn = int(sheet.obj.get("/Rotate", 0)) // 90 % 4 * 90
    across, down = (height, width) if turn % 180 else (width, height)
    # Each side was rounded up to a whole pixel.
    if min(across, down) <= 0 or abs(across * page.height - down * page.width) > across + down:
        return None
    to_unit = Matrix(1 / page.width, 0, 0, 1 / page.height, 0, 0)
    return to_unit @ _UNTURNED[turn] @ Matrix(width, 0, 0, height, left, bottom)


def _ordered(box: pikepdf.Array) -> tuple[float, float, float, float]:
    x, y, other_x, other_y = (float(value) for value in box.as_list())
    return min(x, other_x), min(y, other_y), max(x, other_x), max(y, other_y)
