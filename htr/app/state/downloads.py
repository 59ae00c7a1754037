"""One download for all of a visitor's files, in any export format."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePosixPath

from PIL import Image, TiffImagePlugin

from htr.app.readers import heavy_work
from htr.app.state.items import Item
from htr.app.state.pictures import Framing
from htr.export import FORMATS, export_bundle
from htr.export.entries import Entry, Failure
from htr.export.formats import ONE_INPUT_FORMATS, stream


def name_and_type(items: Sequence[Item], format: str) -> tuple[str, str]:
    stem = _stem(items[0].name) if len(items) == 1 else "handwriting"
    if _needs_zip(items, format):
        return f"{stem}.{format}.zip", "application/zip"
    return stem + FORMATS[format].suffix, FORMATS[format].mime


def content(items: Sequence[Item], format: str) -> bytes:
    if _needs_zip(items, format):
        return zipped(_files(items, format))
    entries = list(_entries(items))
    if format != "pdf":
        return b"".join(
            stream(entries, format, len(entries) > 1 and format not in ONE_INPUT_FORMATS)
        )
    with heavy_work:
        pictured = (Entry(read, _pictures(item)) for item in items if (read := item.document))
        return b"".join(stream(pictured, format, len(items) > 1))


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return file.getvalue()


def _needs_zip(items: Sequence[Item], format: str) -> bool:
    several_pages = format == "pagexml" and len(items[0].sheets) > 1
    return format in ONE_INPUT_FORMATS and (len(items) > 1 or several_pages)


def _entries(items: Sequence[Item]) -> Iterator[Entry]:
    for item in items:
        if document := item.document:
            yield Entry(document)
        if item.error:
            yield Entry(Failure(item.name, item.error))


def _files(items: Sequence[Item], format: str) -> Iterator[tuple[str, bytes]]:
    for number, item in enumerate(items, 1):  # two files may have the same name
        if document := item.document:
            stem = f"{number:03}-{_stem(item.name)}"
            with heavy_work:
                files = list(export_bundle(document, format, _pictures(item), stem))
            yield from files


def _pictures(item: Item) -> bytes:
    """The pages that were read, turned and cropped as they were then."""
    if item.complete and all(sheet.view == Framing() for sheet in item.sheets):
        return item.data
    file = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(file) as tiff:
        for sheet, pixels in item.colour_pages():
            if sheet.reading:
                Image.fromarray(pixels).save(tiff, "TIFF", compression="tiff_lzw")
                tiff.newFrame()
    return file.getvalue()


def _stem(name: str) -> str:
    """Safe as a file name on any system."""
    plain = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)
    return PurePosixPath(plain).stem.strip(". ")[:80] or "handwriting"
