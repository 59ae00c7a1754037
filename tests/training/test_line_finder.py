import json

import cv2
import numpy as np
import pyarrow
import pyarrow.parquet
import pytest

from benchmarks.page_images import outline
from htr.cli import main
from htr.datasets import Sample
from htr.layout.lines.network import CHANNELS
from htr.training.data.examples import drawn_from, load_examples
from htr.training.data.tiles import random_tile
from htr.training.loop.checkpoint import load_checkpoint
from htr.training.synthesis.pages import marked_page as layers
from htr.training.synthesis.pages.real import marked_real_page
from htr.training.synthesis.pages.sheet import LineStock, MadeUpPage, Style
from tests.layout.drawing import letter_page
from tests.samples import sample


def sheet_with_a_line():
    words = load_examples([Sample("word", "handwriting", sample("english-word"))], pytest.fail)
    sheet = MadeUpPage(208, 208, np.random.default_rng(0))
    sheet.write(Style(LineStock(drawn_from(words)), core=8, pen=1), 20, 104, 160)
    return sheet


def test_a_sum_of_fractions_has_one_band_along_its_bars():
    words = load_examples([Sample("word", "handwriting", sample("english-word"))], pytest.fail)
    sheet = MadeUpPage(208, 208, np.random.default_rng(0))
    sheet.write_sum(Style(LineStock(drawn_from(words)), core=8, pen=1), 20, 104, terms=3, gap=1)
    band, inked = np.nonzero(sheet.marks[layers.LEVEL])[0], np.nonzero(sheet.ink > 0.3)[0]
    assert band.min() > 99 and band.max() < 109
    assert inked.min() < 94 and inked.max() > 114
    assert sheet.marks[layers.WRITING][sheet.ink > 0.3].all()


def test_a_written_line_is_marked_where_its_ink_is():
    sheet = sheet_with_a_line()
    rows, columns = np.nonzero(sheet.marks[layers.LEVEL])
    assert (rows.min(), rows.max()) == (102, 106)
    assert 18 <= columns.min() < 26 and 165 < columns.max() <= 180
    assert sheet.marks[layers.WRITING][sheet.ink > 0.3].all()
    assert set(sheet.marks[layers.SIDE, :104].ravel()) == {0, layers.ABOVE}
    assert set(sheet.marks[layers.SIDE, 105:].ravel()) == {0, layers.BELOW}


@pytest.mark.parametrize("seed", range(5))
def test_a_lone_character_is_whole_and_has_a_band_as_wide_as_a_letter(seed):
    sheet = MadeUpPage(208, 208, np.random.default_rng(seed))
    sheet.write_character(Style(LineStock(lambda rng: None), core=8, pen=1), 100, 104)
    rows, columns = np.nonzero(sheet.marks[layers.LEVEL])
    assert (rows.min(), rows.max()) == (102, 106) and np.ptp(columns) >= 10
    inked = np.nonzero(sheet.ink > 0.3)[0]
    assert 106 <= inked.max() <= 109 and 8 < np.ptp(inked) < 22
    assert sheet.marks[layers.WRITING][sheet.ink > 0.3].all()


@pytest.mark.parametrize("seed", range(12))
def test_a_tile_keeps_its_marks_on_its_ink(seed):
    sheet = sheet_with_a_line()
    page = layers.MarkedPage((250 - 250 * sheet.ink).astype(np.uint8), sheet.marks, 8)
    seen, marks = random_tile(page, 1.5, np.random.default_rng(seed))
    band = marks[..., [layers.LEVEL, layers.SIDEWAYS]].max(axis=-1) > 127
    darkness = cv2.resize(seen[..., 0], band.shape, interpolation=cv2.INTER_AREA)
    assert darkness[band].mean() > darkness[~band].mean() + 0.2
    sizes = 2.0 ** (marks[..., layers.SIZE][band] / layers.SIZE_STEPS)
    assert np.median(sizes) == pytest.approx(12, rel=0.03)


def test_a_real_page_is_marked_from_its_outlines():
    grey, boxes = letter_page()
    page = marked_real_page(grey, [outline(box) for box in boxes])
    rows = np.flatnonzero(page.marks[layers.LEVEL, :, 100])
    middles = [run.mean() for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)]
    assert middles == pytest.approx([73 + 56 * row for row in range(5)], abs=4)


def test_a_real_line_that_runs_up_the_page_is_marked_as_sideways():
    grey, boxes = letter_page()
    outlines = [np.array([[y, x], [y + h, x], [y + h, x + w], [y, x + w]]) for x, y, w, h in boxes]
    page = marked_real_page(grey.T.copy(), outlines)
    assert not page.marks[layers.LEVEL].any()
    assert page.marks[layers.SIDEWAYS, 100, 73 + 56 * np.arange(5)].all()


def write_pages(path, **columns):
    image = cv2.imencode(".png", letter_page()[0])[1].tobytes()
    table = {"image": [image] * 2, "text": ["page"] * 2} | {k: [v] * 2 for k, v in columns.items()}
    pyarrow.parquet.write_table(pyarrow.table(table), path)
    return str(path)


def test_the_line_finder_learns_from_pages_with_boxes(tmp_path):
    pages = write_pages(tmp_path / "pages.parquet", line_boxes=[list(b) for b in letter_page()[1]])
    out = tmp_path / "out"
    assert main(["train", pages, "--kind", "lines", "--steps", "8", "--out", str(out)]) == 0
    settings = json.loads((out / "settings.json").read_bytes())
    assert (settings["kind"], tuple(settings["labels"])) == ("lines", CHANNELS)
    first, *_, last = load_checkpoint(out).progress.history
    assert last.loss < first.loss


def test_pages_without_outlines_are_refused(tmp_path, capsys):
    pages = write_pages(tmp_path / "pages.parquet")
    assert main(["train", pages, "--kind", "lines", "--out", str(tmp_path / "out")]) == 1
    assert "polygons or line_boxes" in capsys.readouterr().err
