import re
import subprocess
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pytest
from PIL import Image

from htr.batch import engine
from htr.datasets import load_dataset
from htr.document import Document
from htr.images import open_pages
from tests.batch.labelled_reader import COMMAND, ROOT, write_image
from tests.export.documents import page_of
from tests.images.pictures import exif, scribble

IMAGE_NAME = re.compile(r'<fileName>([^<]+)|imageFilename="([^"]+)|image &quot;(.+?)&quot;')
PAGES = [scribble(600, 240), scribble(600, 240).rotate(180)]


class OneLineAPage:
    def read_many(self, sources):
        for source in sources:
            pages = (page_of([f"page {n}"]) for n, _ in enumerate(open_pages(source), 1))
            yield Document(source, tuple(pages))


@pytest.fixture
def scans(read, monkeypatch):
    monkeypatch.setattr(engine, "ReaderFromOptions", lambda options: OneLineAPage)
    Path("scans/sub").mkdir(parents=True)
    PAGES[0].save("scans/sub/plain.png")
    PAGES[0].rotate(90, expand=True).save("scans/photo.jpg", quality=95, exif=exif(6))
    for name in ("book.pdf", "book.tif"):
        PAGES[0].copy().save(f"scans/{name}", save_all=True, append_images=[PAGES[1].copy()])


def images_of(*files):
    names = (
        (file, "".join(name)) for file in files for name in IMAGE_NAME.findall(file.read_text())
    )
    return [(name, file.parent / name) for file, name in names]


@pytest.mark.parametrize(
    "arguments",
    [
        "--format alto -o out/",
        "--format pagexml -o out/",
        "--format hocr -o out/",
        "-o out/deep/all.hocr",
        "--format alto -o scans/",
    ],
)
def test_each_page_points_to_an_image_that_any_program_sees_alike(read, scans, arguments):
    for _ in range(2):  # the second run must not take the pages' images for inputs
        assert "read 4 of 4 files" in read("scans", *arguments.split()).err
    found = images_of(*sorted(p for p in Path().rglob("*") if p.suffix in (".xml", ".hocr")))
    for (name, path), page in zip(found, [*PAGES, *PAGES, PAGES[0], PAGES[0]], strict=True):
        assert not Path(name).is_absolute() and "\\" not in name
        assert np.abs(np.asarray(Image.open(path).convert("L"), int) - page).mean() < 1
    assert found[-1][1].samefile("scans/sub/plain.png")


def test_one_file_names_its_image_from_where_it_is(read, scans, tmp_path):
    assert read(tmp_path / "scans/sub/plain.png", "-o", "out/a.alto.xml").code == 0
    assert [name for name, _ in images_of(Path("out/a.alto.xml"))] == ["../scans/sub/plain.png"]
    assert [path.name for path in Path("out").iterdir()] == ["a.alto.xml"]


@pytest.mark.parametrize(
    ("arguments", "pages"),
    [
        ("scans --format alto -o out/", "121211"),
        ("scans --format pagexml -o out/", "121211"),
        ("scans/book.pdf -o out/book.alto.xml", "12"),
    ],
)
def test_exports_load_as_ground_truth(read, scans, arguments, pages):
    assert read(*arguments.split()).code == 0
    samples = load_dataset(Path("out"))
    assert [sample.text for sample in samples] == [f"page {n}" for n in pages]
    inked = [next(open_pages(sample.image)).min() < 99 for sample in samples]
    assert inked == [n == "1" for n in pages]  # the second page is blank there


def test_resume_restores_a_deleted_image(read, scans):
    read("scans/book.tif", "--format", "alto", "-o", "out/")
    (image := Path("out/book.tif.0002.htr-page.png")).unlink()
    read("scans/book.tif", "--format", "alto", "-o", "out/", "--resume")
    assert image.exists()


def test_word_and_excel_files_for_an_archive(read, scans):
    for arguments in ("-o all.docx", "-o all.xlsx", "--format xlsx -o out/"):
        assert read("scans", *arguments.split()).code == 0
    assert docx.Document("all.docx").paragraphs[-1].text == "page 1"
    assert openpyxl.load_workbook("all.xlsx").active.max_row == 6
    assert list(openpyxl.load_workbook("out/book.pdf.xlsx").active.values) == [
        ("page 1",),
        ("page 2",),
    ]


@pytest.mark.parametrize("arguments", ["", "--format json", "-o a.docx", "--format alto -o out/"])
def test_unread_writing_is_told(read, arguments):
    done = read(write_image(Path("a.png"), "faint"), *arguments.split())
    assert (done.code, done.err) == (
        0,
        "htr: a.png, page 1: the writing in 2 places could not be read\n",
    )


def test_unread_writing_is_told_from_workers(tmp_path):
    paths = [write_image(tmp_path / f"{text}.png", text) for text in ("clear", "faint")]
    command = [*COMMAND, "read", *paths, "--workers", "2"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert re.findall(r"(\w+)\.png, page 1: the writing in 2 places", done.stderr) == ["faint"]
