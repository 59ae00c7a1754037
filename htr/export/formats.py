"""The output formats, and which module writes each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from htr.document import Document
from htr.errors import OptionError
from htr.export.entries import Entry, with_documents

if TYPE_CHECKING:
    from htr.images import ImageSource


class Format(NamedTuple):
    suffix: str
    mime: str
    label: str


_OFFICE = "application/vnd.openxmlformats-officedocument"
FORMATS = {
    "text": Format(".txt", "text/plain", "Text"),
    "json": Format(".json", "application/json", "JSON"),
    "jsonl": Format(".jsonl", "application/x-ndjson", "JSON Lines"),
    "csv": Format(".csv", "text/csv", "CSV"),
    "hocr": Format(".hocr", "text/html", "hOCR"),
    "alto": Format(".alto.xml", "application/xml", "ALTO XML"),
    "pagexml": Format(".page.xml", "application/xml", "PAGE XML"),
    "pdf": Format(".pdf", "application/pdf", "Searchable PDF"),
    "md": Format(".md", "text/markdown", "Markdown"),
    "docx": Format(".docx", f"{_OFFICE}.wordprocessingml.document", "Word"),
    "xlsx": Format(".xlsx", f"{_OFFICE}.spreadsheetml.sheet", "Excel"),
}
ONE_INPUT_FORMATS = ("alto", "pagexml")
FORMATS_WITH_FAILURES = ("json", "jsonl", "csv")
FORMATS_WITH_IMAGES = ("hocr", "alto", "pagexml")  # they name the image of each page
BINARY_FORMATS = ("pdf", "docx", "xlsx")


def export(
    documents: Sequence[Document], format: str, sources: "Sequence[ImageSource] | None" = None
) -> bytes:
    """One file. `sources` are the pictures that were read; only a PDF needs them.

    ALTO holds one document and PAGE XML one page: for more, use `export_files`.
    """
    pictures = [None] * len(documents) if sources is None else sources
    if len(pictures) != len(documents):
        raise OptionError(f"give one source for each of the {len(documents)} documents")
    return b"".join(stream(map(Entry, documents, pictures), format, several=len(documents) != 1))


def export_files(
    document: Document, format: str, source: "ImageSource | None" = None
) -> list[tuple[str, bytes]]:
    """The suffix and content of each file that a document takes: one, or in PAGE XML one a page."""
    suffix = _known(format).suffix
    if format == "pagexml" and len(document.pages) > 1:
        return [
            (f".{number:04}{suffix}", export([replace(document, pages=(page,))], format))
            for number, page in enumerate(document.pages, 1)
        ]
    return [(suffix, b"".join(stream([Entry(document, source)], format, several=False)))]


def export_bundle(
    document: Document, format: str, source: "ImageSource", stem: str, original: str | None = None
) -> Iterator[tuple[str, bytes]]:
    """The names and contents of files for one folder. Each name begins with `stem`.

    ALTO and PAGE XML get a file for each page. They and hOCR come with an image of each page,
    unless `original` gives the path from that folder to a picture that they can point to.
    """
    if format not in FORMATS_WITH_IMAGES:
        yield from ((stem + end, data) for end, data in export_files(document, format, source))
        return
    images = [original] * len(document.pages) if original else []
    if not original:
        from htr.export.page_images import page_images

        for end, data in page_images(document, source):
            images.append(stem + end)
            yield images[-1], data
    parts = {"": Entry(document, images=tuple(images))}
    if format in ONE_INPUT_FORMATS and len(document.pages) > 1:
        parts = {
            f".{number:04}": Entry(replace(document, pages=(page,)), images=(image,))
            for number, (page, image) in enumerate(zip(document.pages, images, strict=True), 1)
        }
    for part, entry in parts.items():
        yield stem + part + FORMATS[format].suffix, b"".join(stream([entry], format, several=False))


def stream(entries: Iterable[Entry], format: str, several: bool) -> Iterator[bytes]:
    """One file in pieces, taking one entry at a time. Writers are imported when needed."""
    label = _known(format).label
    if several and format in ONE_INPUT_FORMATS:
        raise OptionError(f"{label} holds one input in a file: export each input by itself")
    if format == "pdf":
        from htr.export.pdf import write_pdf

        return write_pdf(entries)
    documents = (entry.result for entry in entries if isinstance(entry.result, Document))
    if format == "docx":
        from htr.export.office.word import write_docx

        return write_docx(documents, several)
    if format == "xlsx":
        from htr.export.office.excel import write_xlsx

        return write_xlsx(documents, several)
    if format == "md":
        from htr.export.office.markdown import write_markdown

        pieces = write_markdown(documents, several)
    elif format in FORMATS_WITH_IMAGES:
        from htr.export.xml import alto, hocr, pagexml

        writers = {"alto": alto.write, "hocr": hocr.write, "pagexml": pagexml.write}
        pieces = writers[format](with_documents(entries))
    else:
        from htr.export import plain

        results = (entry.result for entry in entries)
        pieces = {
            "text": plain.write_text(documents, several),
            "json": plain.write_json(results, several),
            "jsonl": plain.write_jsonl(results),
            "csv": plain.write_csv(results),
        }[format]
    # A file name that is not valid Unicode is escaped, in a way that JSON can also undo.
    return (piece.encode("utf-8", "backslashreplace") for piece in pieces)


def _known(format: str) -> Format:
    if format not in FORMATS:
        raise OptionError(f"format cannot be {format!r}: choose from {', '.join(FORMATS)}")
    return FORMATS[format]
