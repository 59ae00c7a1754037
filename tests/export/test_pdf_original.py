import io

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest
from pikepdf import Dictionary, Name

from htr.document import Box, Document, Line, Page, Word
from htr.errors import OutputError
from htr.export import export
from htr.images import open_pages
from tests.export.documents import document_of
from tests.images.pictures import saved, scribble
from tests.images.test_pdf_forms import signed_form

BOX = Box(50, 30, 120, 40)
SCAN = saved(scribble(600, 240).convert("1"), "PDF", resolution=200)


def changed(data, change, **options):
    with pikepdf.open(io.BytesIO(data)) as pdf:
        change(pdf)
        pdf.save(file := io.BytesIO(), **options)
    return file.getvalue()


def add_print_and_links(pdf):
    first, second = pdf.pages[0], pdf.add_blank_page(page_size=(200, 100))
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    second.Resources = Dictionary(Font=Dictionary(F=font))
    second.Contents = pdf.make_stream(b"q 2 0 0 2 0 0 cm BT /F 9 Tf 5 5 Td (printed) Tj ET")
    link = {"Subtype": Name.Link, "Rect": [0, 0, 9, 9], "Border": [0, 0, 0]}
    first.Annots = [
        Dictionary(**link, A=Dictionary(S=Name.URI, URI="https://example.org/")),
        Dictionary(**link, Dest="end"),
    ]
    pdf.Root.Names = Dictionary(Dests=Dictionary(Names=["end", [second.obj, Name.Fit]]))
    pdf.docinfo.Title = "Minutes"
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("End", 1))


BOOK = changed(SCAN, add_print_and_links)


def reading(data, text="word"):
    line = Line(text, BOX, 1, (Word(text, BOX, 1),))
    return Document(
        "a.pdf", tuple(Page(*page.shape[::-1], "en", (line,)) for page in open_pages(data))
    )


def texts(data):
    return [page.get_textpage().get_text_range().split() for page in pdfium.PdfDocument(data)]


def looks_alike(result, *sources):
    pages = [page for source in sources for page in open_pages(source)]
    return all(np.array_equal(*pair) for pair in zip(open_pages(result), pages, strict=True))


def test_a_pdf_keeps_everything_and_gains_the_text():
    data = export([reading(BOOK, "किताब")], "pdf", [BOOK])
    assert texts(data) == [["किताब"], ["किताब", "printed"]]
    assert looks_alike(data, BOOK) and len(data) < len(BOOK) + 3000
    with pikepdf.open(io.BytesIO(data)) as new, pikepdf.open(io.BytesIO(SCAN)) as old:
        assert new.pages[0].Annots[0].A.URI == "https://example.org/"
        assert (new.docinfo.Title, new.Root.Outlines.First.Title) == ("Minutes", "End")
        kept, scanned = (pdf.pages[0].Resources.XObject.image for pdf in (new, old))
        assert kept.read_raw_bytes() == scanned.read_raw_bytes()


def test_a_second_run_replaces_the_text_of_the_first():
    once = export([reading(SCAN, "first")], "pdf", [SCAN])
    assert texts(export([reading(once, "second")], "pdf", [once])) == [["second"]]


def test_joined_pdfs_keep_their_pages_links_and_fields():
    form, picture = signed_form(Name.Sig, 0), scribble(600, 240)
    sources = [picture, BOOK, form, BOOK, form]
    data = export([document_of(["a"]), *map(reading, sources[1:])], "pdf", sources)
    assert texts(data) == [["a"], *[["word"], ["word", "printed"], ["word"]] * 2]
    assert looks_alike(data, *sources)
    with pikepdf.open(io.BytesIO(data), attempt_recovery=False) as pdf:
        for first in (1, 4):
            outward, inward = pdf.pages[first].Annots
            assert outward.A.URI == "https://example.org/"
            assert inward.Dest[0].objgen == pdf.pages[first + 1].obj.objgen
        assert len({str(field.T) for field in pdf.Root.AcroForm.Fields}) == 2
        assert pdf.get_warnings() == []


@pytest.mark.parametrize("turn", [0, 90, 180, -90])
def test_text_lies_on_its_word_on_a_turned_and_cropped_page(turn):
    def crop_and_turn(pdf):
        pdf.pages[0].CropBox, pdf.pages[0].Rotate = [200, 80, 20, 8], turn

    source = changed(SCAN, crop_and_turn)
    document = reading(source)

    def show_text(pdf):
        layer = pdf.pages[0].Resources.XObject.HtrHiddenText
        layer.write(layer.read_bytes().replace(b"3 Tr", b"0 Tr"))
        del pdf.pages[0].Contents[1]  # the scan, which covers it

    (shown,) = open_pages(changed(export([document], "pdf", [source]), show_text))
    rows, columns = np.nonzero(shown < 128)
    assert np.allclose([columns.min(), rows.min(), np.ptp(columns), np.ptp(rows)], BOX, atol=2)


def test_permissions_are_kept():
    lock = pikepdf.Encryption(owner="owner", user="", allow=pikepdf.Permissions(modify_other=False))
    source = changed(SCAN, lambda pdf: None, encryption=lock)
    data = export([reading(source)], "pdf", [source])
    assert texts(data) == [["word"]] and not pikepdf.open(io.BytesIO(data)).allow.modify_other
    assert looks_alike(export([reading(source)] * 2, "pdf", [source] * 2), source, source)


@pytest.mark.parametrize("other", [BOOK, saved(scribble(), "PDF")], ids=["pages", "shape"])
def test_another_pdf_is_refused(other):
    with pytest.raises(OutputError, match="has changed"):
        export([reading(SCAN)], "pdf", [other])
