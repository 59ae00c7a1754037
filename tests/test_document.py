import json
import zlib
from dataclasses import replace

import pytest

from htr.batch import records
from htr.document import Box, Cell, Document, Line, Page, Table, Word

BOX = Box(10, 20, 100, 30)
LINE = Line(
    "a\tb",
    BOX,
    0.9,
    (Word("a", BOX, 0.9, lang="en"), Word("b", BOX, 0.9, lang="hi")),
    baseline=((10, 44), (110, 46)),
    polygon=((10, 20), (110, 20), (110, 50)),
    block=2,
    checked=False,
    struck=(Box(1, 2, 3, 4),),
)
TABLE = Table(BOX, ((Cell("a", BOX, 0.9), Cell("b", BOX, 0.9)),))
PAGE = Page(200, 100, "en", (LINE,), unread=(Box(0, 60, 100, 30),), tables=(TABLE,))
DOCUMENT = Document("a.png", (PAGE,))


def test_every_field_survives_the_json_record_and_the_progress_file():
    record = json.loads(json.dumps(DOCUMENT.to_dict()))
    page = record["pages"][0]
    assert page["unread"] == [[0, 60, 100, 30]]
    assert page["tables"][0]["rows"][0][1] == {"text": "b", "box": [*BOX], "confidence": 0.9}
    assert page["lines"][0]["baseline"] == [[10, 44], [110, 46]]
    assert page["lines"][0]["checked"] is False
    for copy in (Document.from_dict(record), records.unpack(records.pack(DOCUMENT))):
        assert copy == DOCUMENT
        assert copy.pages[0].unread[0].h == 30


def test_a_record_without_the_newer_fields_loads():
    word = {"text": "a", "box": [*BOX], "confidence": 0.9, "alternatives": [], "zones": None}
    line = {"text": "a", "box": [*BOX], "confidence": 0.9, "words": [word], "lang": "en"}
    page = {"width": 200, "height": 100, "lang": "en", "lines": [line], "rotation": 0}
    stored = zlib.compress(json.dumps({"source": "a.png", "pages": [page]}).encode())
    expected = Page(200, 100, "en", (Line("a", BOX, 0.9, (Word("a", BOX, 0.9),)),))
    assert records.unpack(stored) == Document("a.png", (expected,))


def test_unread_writing_lowers_the_confidence_by_its_share():
    assert replace(PAGE, unread=()).confidence == pytest.approx(0.9)
    assert PAGE.confidence == DOCUMENT.confidence == pytest.approx(0.45)


def test_a_page_with_only_unread_writing_is_not_called_blank():
    document = Document("a.png", (replace(PAGE, lines=(), tables=()),))
    assert document.to_dict()["message"] == "the writing could not be read"
