import json
import re

import numpy as np
import pytest
from PIL import Image, ImageDraw

from htr.cli import main
from htr.datasets import load_dataset
from htr.errors import DatasetError, ImageError
from htr.images import open_grey
from tests.datasets.test_layouts import folder_of, zip_of
from tests.images.pictures import exif, saved
from tests.samples import TEXTS, sample
from tests.shared_data import SHARED, needs_shared

SHEET = Image.new("L", (400, 200), 230)
ImageDraw.Draw(SHEET).rectangle((30, 30, 69, 49), fill=0)  # the first line's ink, at its start
ImageDraw.Draw(SHEET).rectangle((200, 50, 299, 59), fill=0)  # in its box, but not in its outline
PNG = saved(SHEET.copy(), "PNG")
ALTO = """<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description>
<sourceImageInformation><fileName>a.png</fileName></sourceImageInformation></Description>
<Layout><Page WIDTH="400" HEIGHT="200"><PrintSpace><ComposedBlock><TextBlock>
<TextLine BASELINE="20 45 320 45">
<Shape><Polygon POINTS="20 20 320 20 320 46 100 46 100 60 20 60"/></Shape>
<String CONTENT="été"/><SP/><String CONTENT="&amp; 007"/></TextLine>
<TextLine HPOS="20" VPOS="70" WIDTH="9" HEIGHT="9"><String CONTENT=""/></TextLine>
<TextLine BASELINE="130" HPOS="20.5" VPOS="100" WIDTH="300" HEIGHT="40">
<String CONTENT="two"/><HYP CONTENT="-"/></TextLine>
</TextBlock></ComposedBlock></PrintSpace></Page></Layout></alto>"""
PAGE = """<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15">
<Page imageFilename="a.png" imageWidth="400" imageHeight="200"><TableRegion><TableCell>
<TextLine><Coords points="20,20 320,20 320,46 100,46 100,60 20,60"/>
<Baseline points="20,45 320,45"/><Word><TextEquiv><Unicode>old</Unicode></TextEquiv></Word>
<TextEquiv index="2"><Unicode>ete</Unicode></TextEquiv>
<TextEquiv index="1"><Unicode>été &amp; 007</Unicode></TextEquiv></TextLine>
</TableCell></TableRegion><TextRegion><TextLine><Baseline points="20,130 320,130"/>
<Word><TextEquiv><Unicode>two-</Unicode></TextEquiv></Word></TextLine></TextRegion></Page></PcGts>"""
METS = b"<!-- <alto > --><mets><alto /></mets>"
EXPORTS = {
    "escriptorium": ({"a.xml": ALTO, "a.png": PNG, "METS.xml": METS}, ""),
    "transkribus": (
        {"doc/alto/a.xml": ALTO, "doc/page/a.xml": PAGE, "doc/a.png": PNG, "other/a.png": b""},
        "",
    ),
    "its page folder": ({"page/a.xml": PAGE, "a.png": PNG}, "page"),
    "one file": ({"alto/a.xml": ALTO, "png/a.png": PNG}, "alto/a.xml"),
    "beside a table": ({"a.xml": ALTO, "a.png": PNG, "writers.csv": "name,age\nA,3"}, ""),
    "no file name": ({"alto/b.xml": ALTO.replace("a.png", ""), "b.png": PNG}, ""),
    "another machine": ({"b.xml": ALTO.replace("a.png", "C:\\x\\A%201.png"), "i/a 1.png": PNG}, ""),
    "utf-16": ({"a.xml": PAGE.encode("utf-16"), "a.png": PNG}, ""),
    "windows-1252": ({"a.xml": ALTO.encode("cp1252"), "a.png": PNG}, ""),
    "declared": ({"a.xml": ALTO.replace("UTF-8", "cp850").encode("cp850"), "a.png": PNG}, ""),
    "exif ignored": ({"a.xml": PAGE, "a.png": saved(SHEET.copy(), "JPEG", exif=exif(6))}, ""),
}


def encoded(files):
    return {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}


def ink_box(line):
    rows, columns = np.nonzero(open_grey(line.image) < 110)
    return columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.parametrize("make", [folder_of, zip_of])
def test_each_transcribed_line_is_cut_out_once(tmp_path, export, make):
    files, path = EXPORTS[export]
    (tmp_path / "set").mkdir()
    first, second = load_dataset(make(tmp_path / "set", encoded(files)) / path)
    assert (first.text, second.text) == ("été & 007", "two-")
    assert ink_box(first) == (14, 14, 40, 20)
    assert open_grey(second.image).shape == (49, 309)


def test_a_scaled_image_and_a_turned_line(tmp_path):
    upwards = re.sub(r"(\d+),(\d+)", lambda point: f"{point[2]},{400 - int(point[1])}", PAGE)
    upwards = upwards.replace('"400" imageHeight="200"', '"200" imageHeight="400"')
    image = saved(SHEET.rotate(90, expand=True).resize((400, 800), 0), "PNG")
    first, _ = load_dataset(folder_of(tmp_path, encoded({"a.xml": upwards, "a.png": image})))
    assert np.allclose(ink_box(first), (28, 28, 80, 40), atol=2)


def test_a_page_file_may_point_into_a_book(tmp_path):
    book = saved(Image.new("L", SHEET.size, 230), "TIFF", save_all=True, append_images=[SHEET])
    files = {"b.tif": book, "out/b.tif.0002.page.xml": PAGE.replace("a.png", "b.tif")}
    assert ink_box(load_dataset(folder_of(tmp_path, encoded(files)))[0]) == (14, 14, 40, 20)


def test_one_missing_image_fails_only_when_opened(tmp_path):
    files = {"a.xml": ALTO, "a.png": PNG, "b.xml": ALTO.replace("a.png", "gone.png")}
    samples = load_dataset(folder_of(tmp_path, encoded(files)))
    assert len(samples) == 4
    with pytest.raises(ImageError, match=r"gone\.png does not exist"):
        open_grey(samples[2].image)


@pytest.mark.parametrize(
    ("files", "path", "cause"),
    [
        ({"a.xml": ALTO}, "", "none of its images, such as a.png"),
        ({"a.xml": ALTO[:400], "a.png": PNG}, "", "a.xml is damaged or cut-off XML"),
        ({"a.xml": PAGE.replace("Unicode", "Other"), "a.png": PNG}, "", "no line has any text"),
        ({"a.xml": ALTO.replace('"200"', '"900"'), "a.png": PNG}, "", "400 x 900, but .*400 x 200"),
        ({"train/page/a.xml": PAGE, "test/page/a.xml": PAGE}, "", r"several data sets \(test, tr"),
        ({"a.xml": ALTO, "a.png": PNG, "b.xml": ""}, "", "b.xml is empty"),
        ({"mets.xml": METS}, "mets.xml", "neither ALTO nor PAGE"),
    ],
)
def test_errors_name_the_cause(tmp_path, files, path, cause):
    with pytest.raises(DatasetError, match=cause):
        load_dataset(folder_of(tmp_path / "set", encoded(files)) / path)


@needs_shared
def test_a_real_export_is_scored_line_by_line(capsys):
    assert len(load_dataset(SHARED / "escriptorium")) == 41
    options = ["--limit", "6", "--lang", "en", "--format", "json"]
    assert main(["eval", str(SHARED / "escriptorium"), *options]) == 0
    assert json.loads(capsys.readouterr().out)["cer"] < 30


def test_a_read_page_can_be_trained_on(tmp_path):
    pytest.importorskip("tensorflow")
    truth, model = tmp_path / "truth", tmp_path / "model"
    assert main(["read", str(sample("english-page")), "-o", str(truth / "a.page.xml")]) == 0
    assert len(load_dataset(truth)) == len(TEXTS["english-page"].splitlines())
    assert main(["train", str(truth), "--steps", "1", "--out", str(model)]) == 0
    labels = json.loads((model / "settings.json").read_bytes())["labels"]
    assert {one for line in load_dataset(truth) for one in line.text} <= set(labels)
