import io
import json
import threading
import zipfile
from dataclasses import replace

import pypdfium2
import pytest
from PIL import Image

from htr import Reader
from htr.app.state import downloads
from htr.app.state.corrections import as_data_set
from htr.app.state.items import Item
from htr.app.state.pictures import Framing
from htr.app.state.reading_queue import ReadingQueue
from htr.app.state.session import Session
from htr.datasets import load_dataset
from htr.images import open_grey
from tests.app.servers import eventually
from tests.app.visitor import PAGE, WORD


@pytest.fixture
def reader():
    return Reader(model="english", decoder="bestpath", correct=False)


@pytest.fixture
def analysed(monkeypatch):
    """Grows by one each time that the networks run."""
    calls, analyse = [], Reader.analyse
    monkeypatch.setattr(Reader, "analyse", lambda *given: calls.append(1) or analyse(*given))
    return calls


def read(reader, name, data, room=100):
    item = Item(name, data, wanted=True)
    list(item.read(reader, room))
    return item


def retype(sheet, place, text):
    lines = list(sheet.draft)
    lines[place] = replace(lines[place], text=text, words=(), status="mended")
    sheet.edits = tuple(lines)


def three_pages():
    file, word = io.BytesIO(), Image.open(WORD)
    word.save(file, "TIFF", save_all=True, append_images=[word, word])
    return file.getvalue()


def test_only_language_and_layout_run_the_network_again(reader, analysed):
    item = read(reader, "a.png", WORD.read_bytes())
    list(item.read(reader.with_options(decoder="wordbeam", words=("handwaving",))))
    assert (item.document.text, len(analysed)) == ("handwaving", 1)
    list(item.read(reader.with_options(layout="line")))
    assert (item.document.pages[0].layout, len(analysed)) == ("line", 2)


def test_an_interrupted_reading_goes_on_where_it_stopped(reader, analysed):
    item = Item("a.tif", three_pages(), wanted=True)
    for number in item.read(reader):
        if number == 2:
            break
    list(item.read(reader))
    assert (len(item.document.pages), len(analysed)) == (3, 3)


def test_pages_are_ready_one_by_one_and_stop_holds_until_predict(reader, monkeypatch):
    turns, started, analyse = threading.Semaphore(1), [], Reader.analyse

    def in_turn(*given):
        started.append(1)
        assert turns.acquire(timeout=60)
        return analyse(*given)

    monkeypatch.setattr(Reader, "analyse", in_turn)
    items = [Item("a.tif", three_pages()), Item("b.png", WORD.read_bytes())]
    queue = ReadingQueue(lambda: items)
    queue.use(reader)
    queue.want_all()
    queue.go_on()
    eventually(lambda: len(started) == 2)
    assert items[0].document.text == "handwriting"
    assert queue.progress.label == "Reading file 1 of 2 (page 2)…"

    queue.stop()
    turns.release(10)
    eventually(lambda: queue.progress is None)
    queue.use(reader.with_options(decoder="wordbeam", words=("handwaving",)))
    queue.go_on(60)
    assert (items[0].document.text, items[1].document) == ("handwaving\n\nhandwaving", None)
    assert len(pypdfium2.PdfDocument(downloads.content(items, "pdf"))) == 2

    queue.want_all()
    queue.go_on(60)
    assert ([len(item.document.pages) for item in items], len(started)) == ([3, 1], 4)


def test_pages_past_the_limit_are_named_and_the_rest_is_exported(reader):
    item = read(reader, "a.tif", three_pages(), room=2)
    assert item.error.startswith("a.tif was read only up to the limit")
    assert len(pypdfium2.PdfDocument(downloads.content([item], "pdf"))) == 2


def test_a_fault_stays_with_its_file_and_predict_tries_again(reader, monkeypatch):
    monkeypatch.setattr(Reader, "analyse", lambda *_: 1 / 0)
    item = read(reader, "a.png", WORD.read_bytes())
    assert item.error.startswith("a.png met a fault")
    monkeypatch.undo()
    item.want()
    list(item.read(reader))
    assert (item.error, item.document.text) == (None, "handwriting")


def test_the_pdf_of_a_cropped_page_has_the_crop_and_the_edit(reader):
    item = Item("a.png", WORD.read_bytes())
    item.set_view(item.sheets[0], Framing().cropped((0, 0, 0.5, 1)))
    item.want()
    list(item.read(reader))
    retype(item.sheets[0], 0, "mended")
    (page,) = pypdfium2.PdfDocument(downloads.content([item], "pdf"))
    width, height = Image.open(WORD).size
    assert page.get_textpage().get_text_bounded() == "mended"
    assert page.get_width() / page.get_height() == pytest.approx(width / 2 / height, rel=0.01)


def test_files_of_one_name_stay_apart_and_inside_the_zip(reader):
    items = [read(reader, "../a.png", WORD.read_bytes()) for _ in range(2)]
    archive = zipfile.ZipFile(io.BytesIO(downloads.content(items, "alto")))
    first_image, first, second_image, second = archive.namelist()
    assert (first, second) == ("001-_a.alto.xml", "002-_a.alto.xml")
    assert first_image.encode() in archive.read(first)
    assert second_image.encode() in archive.read(second)


def test_corrections_load_as_a_data_set_of_the_edited_lines(reader, tmp_path):
    session, item = Session(), read(reader, "a.png", PAGE.read_bytes())
    session.bring("Upload", {"a": item})
    sheet, before = item.sheets[0], item.document.text.splitlines()
    for place, text in ((0, "first try"), (0, '=1+1, "NA"'), (1, "x"), (1, ""), (4, "007 नेपाल")):
        retype(sheet, place, text)
    assert item.document.text.splitlines() == ['=1+1, "NA"', *before[2:4], "007 नेपाल"]

    session.bring("Upload", {})  # they outlast the file
    session.restore(item)  # and count once if it comes back
    (path := tmp_path / "corrections.zip").write_bytes(as_data_set(session.corrections))
    assert [sample.text for sample in load_dataset(path)] == ['=1+1, "NA"', "007 नेपाल"]
    with zipfile.ZipFile(path) as archive:
        assert json.loads(archive.read("manifest.json"))["format_version"] == 1
        last_image = open_grey(archive.read(archive.namelist()[1]))
    assert "September" in reader.read(last_image).text
