import csv
import io
import json
from dataclasses import replace

import pytest
from lxml import etree, html

from htr.document import Box, Document, Line, Page, Word
from htr.errors import HTRError
from htr.export import export, export_files
from htr.export.entries import Entry
from htr.export.formats import stream
from tests.export.documents import AWKWARD, STRUCTURED, document_of, page_of
from tests.shared_data import SHARED, needs_shared

DOCUMENT = document_of(AWKWARD)
WORDS = " ".join(AWKWARD).split()
OFF_PAGE = Box(-5, -5, 900, 40)
EDITED = Document(
    "bad\udcff\x01.png",
    (
        Page(
            600,
            240,
            "hi",
            (
                Line("", OFF_PAGE, 0.5, (Word("", OFF_PAGE, 0.5),)),
                Line("a\x00 b", OFF_PAGE, 1.0001, (Word("a\x00 b", OFF_PAGE, 1.0001),), "hi"),
                Line("no words", OFF_PAGE, 0.5, ()),
            ),
            rotation=270,
        ),
    ),
)


def test_text():
    assert export([document_of(["a", "b"], ["c"])], "text") == b"a\nb\n\nc\n"
    several = [document_of(["a"], source="1.png"), document_of([], source="2.png")]
    assert export(several, "text") == b"==> 1.png <==\na\n\n==> 2.png <==\n"


def test_json():
    record = DOCUMENT.to_dict()
    assert json.loads(export([DOCUMENT], "json")) == record
    assert json.loads(export([DOCUMENT, EDITED], "json")) == [record, EDITED.to_dict()]
    assert list(map(json.loads, export([DOCUMENT] * 2, "jsonl").splitlines())) == [record] * 2


def test_csv_has_a_row_a_line_and_no_formula():
    documents = [DOCUMENT, document_of([], ["-2", "@a", "+b"], source="=cmd.png")]
    data = export(documents, "csv")
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert data.startswith(b"\xef\xbb\xbf")
    assert [row["text"] for row in rows] == [
        "'" + AWKWARD[0],
        *AWKWARD[1:],
        "",
        "'-2",
        "'@a",
        "'+b",
    ]
    assert [rows[1][key] for key in ("page", "line", "lang", "y")] == ["1", "2", "ne", "80"]
    assert (rows[3]["source"], rows[3]["message"]) == ("'=cmd.png", "no handwriting found")


@pytest.mark.parametrize("parse", [etree.fromstring, html.fromstring])
def test_hocr_reads_alike_as_xml_and_html(parse):
    root = parse(export([document_of([]), DOCUMENT, EDITED], "hocr"))
    words = root.xpath("//*[@class='ocrx_word']")
    assert [word.text for word in words] == [*WORDS, "a\ufffd b", "no words"]
    assert words[0].get("title") == "bbox 10 20 105 60; x_wconf 90"
    assert len(root.xpath("/*/*/*[@class='ocr_page']")) == 3
    assert len(set(root.xpath("//@id"))) == len(root.xpath("//@id"))


def test_alto_keeps_text_and_boxes():
    strings = etree.fromstring(export([DOCUMENT], "alto")).findall(".//{*}String")
    assert [string.get("CONTENT") for string in strings] == WORDS
    place = [strings[1].get(key) for key in ("HPOS", "VPOS", "WIDTH", "HEIGHT")]
    assert place == ["120", "20", "95", "40"]


def test_pagexml_keeps_text_and_boxes():
    root = etree.fromstring(export([DOCUMENT], "pagexml"))
    assert [text.text for text in root.findall(".//{*}Word//{*}Unicode")] == WORDS
    assert root.findtext(".//{*}TextRegion/{*}TextEquiv/{*}Unicode") == DOCUMENT.text
    assert root.find(".//{*}Word/{*}Coords").get("points") == "10,20 105,20 105,60 10,60"


@needs_shared
@pytest.mark.parametrize(
    ("format", "schema"), [("alto", "alto-4-3.xsd"), ("pagexml", "pagecontent.xsd")]
)
def test_xml_is_valid(format, schema):
    validator = etree.XMLSchema(etree.parse(SHARED / "schemas" / schema))
    for document in (DOCUMENT, EDITED, STRUCTURED, document_of([], AWKWARD, AWKWARD)):
        for _, data in export_files(document, format):
            assert validator.validate(etree.fromstring(data)), validator.error_log
    book = Entry(document_of(["a"], ["b"]), images=("1.png", "2.png"))
    if format == "alto":
        validator.assertValid(etree.fromstring(b"".join(stream([book], format, False))))


def test_pagexml_takes_a_file_a_page():
    document = replace(DOCUMENT, pages=(page_of(["one"]), page_of(["two"])))
    files = dict(export_files(document, "pagexml"))
    assert list(files) == [".0001.page.xml", ".0002.page.xml"]
    assert b">two<" in files[".0002.page.xml"]
    with pytest.raises(HTRError, match="has 2 pages"):
        export([document], "pagexml")


@pytest.mark.parametrize(
    ("format", "cause"), [("alto", "one input"), ("pdf", "needs its picture"), ("doc", "choose")]
)
def test_wrong_calls(format, cause):
    with pytest.raises(HTRError, match=cause):
        export([DOCUMENT] * 2, format)
