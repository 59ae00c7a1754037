"""What kraken, and programs like it, need of ALTO, PAGE and hOCR."""

import re
from dataclasses import replace

import pytest
from lxml import etree

from htr.document import Box, Document, Line, Page
from htr.export import export
from tests.export.documents import GRID, STRUCTURED, laid_out, line_at


def points(text):
    numbers = list(map(int, re.findall(r"-?\d+", text)))
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def visible_lines(document, format):
    """Baseline and outline. kraken looks for lines only directly inside top-level regions."""
    root = etree.fromstring(export([document], format))
    if format == "alto":
        return [
            (points(line.get("BASELINE")), points(line.find("{*}Shape/{*}Polygon").get("POINTS")))
            for line in root.iterfind("{*}Layout/{*}Page/{*}PrintSpace/*/{*}TextLine")
        ]
    return [
        tuple(points(line.find(tag).get("points")) for tag in ("{*}Baseline", "{*}Coords"))
        for line in root.iterfind("{*}Page/*/{*}TextLine")
    ]


@pytest.mark.parametrize(("format", "count"), [("alto", 13), ("pagexml", 18)])
def test_every_line_is_visible_with_its_baseline(format, count):
    lines = visible_lines(STRUCTURED, format)
    assert len(lines) == count  # PAGE has a line for each of the 8 cells, not the 3 rows
    assert lines[3][0] == [(10, 230), (60, 232), (105, 231)]


@pytest.mark.parametrize("format", ["alto", "pagexml"])
def test_points_stay_on_the_image(format):
    line = line_at(
        0, "a", baseline=((-4, 50), (1000, 50)), polygon=((-4, -1), (1000, 0), (9, 1300))
    )
    expected = [(0, 50), (999, 50)], [(0, 0), (999, 0), (9, 1199)]
    assert visible_lines(laid_out(line), format) == [expected]


@pytest.mark.parametrize("format", ["alto", "pagexml"])
@pytest.mark.parametrize(
    ("rotation", "baseline"),
    [
        (0, [(100, 230), (180, 230)]),
        (90, [(160, 240), (160, 200)]),
        (180, [(180, 210), (100, 210)]),
        (270, [(120, 200), (120, 240)]),
    ],
)
def test_a_missing_baseline_follows_the_writing(format, rotation, baseline):
    page = Page(500, 500, "en", (Line("typed", Box(100, 200, 80, 40), 1, ()),), rotation=rotation)
    outline = [(100, 200), (180, 200), (180, 240), (100, 240)]
    assert visible_lines(Document("a.png", (page,)), format) == [(baseline, outline)]


def test_hocr_has_baselines_paragraphs_and_tables():
    sloping = replace(line_at(0, "a"), baseline=((10, 50), (110, 55)))
    assert b'"bbox 10 20 105 60; baseline 0.050 -10"' in export([laid_out(sloping)], "hocr")
    root = etree.fromstring(export([STRUCTURED], "hocr"))
    assert [len(one) for one in root.xpath("//*[@class='ocr_par']")] == [1, 3, 3, 2, 1]
    rows = root.xpath("//*[@class='ocr_table']/*/*")
    assert [[" ".join("".join(td.itertext()).split()) for td in row] for row in rows] == GRID


def test_alto_has_blocks_and_marks_the_table():
    root = etree.fromstring(export([STRUCTURED], "alto"))
    labels = {tag.get("ID"): tag.get("LABEL") for tag in root.find("{*}Tags")}
    blocks = [(len(one), labels.get(one.get("TAGREFS"))) for one in root.iter("{*}TextBlock")]
    assert blocks == [(1, None), (3, None), (3, None), (2, None), (3, "Table"), (1, None)]


def test_pagexml_has_cells_and_a_reading_order():
    root = etree.fromstring(export([STRUCTURED], "pagexml"))
    table = root.find(".//{*}TableRegion")
    assert (table.get("rows"), table.get("columns")) == ("4", "3")
    grid = [[None] * 3 for _ in range(4)]
    for role in root.iter("{*}TableCellRole"):
        text = role.getparent().getparent().findtext("{*}TextEquiv/{*}Unicode")
        grid[int(role.get("rowIndex"))][int(role.get("columnIndex"))] = text
    assert grid == GRID
    order = root.xpath("//@regionRef")
    assert order[:5] == [f"region_{n}" for n in range(1, 6)] and order[-1] == "region_6"
