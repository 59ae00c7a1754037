import io
import zipfile
from dataclasses import replace

import docx
import openpyxl
import pytest
from lxml import html
from markdown_it import MarkdownIt

from htr.document import Document
from htr.export import export
from htr.export.office import excel
from htr.export.structure import with_current_tables
from tests.export.documents import GRID, STRUCTURED, document_of, laid_out, line_at, table_at

MARKS = [
    "# not a heading", "*a* _b_ `c` ~~d~~ **e**", "[a](b) ![c](d)", "<b>x</b> &amp; a&b", "> q",
    "---", "===", "+ plus", "a|b \\| c\\", "1984. It was", "```", "[a]: b", "C# #", "-5", "$1 $2",
]  # fmt: skip


def rendered(documents):
    viewer = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return html.fromstring(f"<div>{viewer.render(export(documents, 'md').decode())}</div>")


def word_file(*documents):
    return docx.Document(io.BytesIO(export(documents, "docx")))


def workbook(*documents):
    return openpyxl.load_workbook(io.BytesIO(export(documents, "xlsx")))


def with_table(grid, source="a.png"):
    table, lines = table_at(0, grid, block=0)
    return laid_out(*lines, tables=(table,), source=source)


def test_markdown_keeps_the_structure():
    assert export([STRUCTURED], "md").decode().split("\n\n") == [
        "Dear Sir,",
        "this line runs right to the far margin and stops well short  \nYours",
        "- milk",
        "3. third\n4. fourth",
        "- [x] done\n- [ ] open",
        "| Item | Code | Price |\n| --- | --- | --- |\n| green tea | 007 | 1.50 |\n"
        "|  |  |  |\n|  | \\=1+1 | 12 |",
        "किताब\n",
    ]


def test_markdown_marks_stay_text():
    alone = laid_out(*(line_at(row, text, block=row) for row, text in enumerate(MARKS)))
    assert [(part.tag, part.text, len(part)) for part in rendered([alone])] == [
        ("p", text, 0) for text in MARKS
    ]
    (paragraph,) = rendered([laid_out(*(line_at(*pair) for pair in enumerate(MARKS)))])
    assert paragraph.text_content().split() == " ".join(MARKS).split()
    cells = rendered([with_table([[text, "x"] for text in MARKS])]).xpath("//tr/*[1]")
    assert [cell.text for cell in cells] == MARKS


def test_written_numbers_are_not_renumbered():
    document = laid_out(*(line_at(*pair) for pair in enumerate(["1. a", "2. b", "7. c"])))
    lists = rendered([document]).findall("ol")
    assert [(one.get("start", "1"), len(one)) for one in lists] == [("1", 2), ("7", 1)]
    file = word_file(document)
    numbers = [paragraph._p.pPr.numPr.numId.val for paragraph in file.paragraphs]
    starts = "w:num[@w:numId={}]//w:startOverride/@w:val"
    found = [file.part.numbering_part.element.xpath(starts.format(one)) for one in numbers]
    assert found == [["1"], ["1"], ["7"]] and numbers[0] == numbers[1]


def test_an_indented_line_belongs_to_its_item():
    document = laid_out(line_at(0, "- tea"), line_at(1, "green", left=120), line_at(2, "Thanks"))
    assert export([document], "md") == b"- tea  \n  green\n\nThanks\n"


def outline(*items):
    return laid_out(*(line_at(row, text, left) for row, (left, text) in enumerate(items)))


NESTED = outline(
    (10, "1. fruit"), (70, "- apples"), (130, "1) red"), (134, "2) green"), (66, "- pears"),
    (14, "2. bread"), (72, "3) rye"), (70, "7) oat"), (10, "3. milk"),
)  # fmt: skip


def test_indented_items_are_nested_in_markdown():
    page = rendered([NESTED])
    items = [
        (item.text_content().split()[0], len(item.xpath("ancestor::li")))
        for item in page.iter("li")
    ]
    assert items == [
        ("fruit", 0), ("apples", 1), ("red", 2), ("green", 2), ("pears", 1),
        ("bread", 0), ("rye", 1), ("oat", 1), ("milk", 0),
    ]  # fmt: skip
    lists = [(one.get("start", "1"), len(one.findall("li"))) for one in page.iter("ol")]
    assert lists == [("1", 3), ("1", 2), ("3", 1), ("7", 1)]


def test_indented_items_are_nested_in_word():
    paragraphs = word_file(NESTED).paragraphs
    assert [paragraph.style.name.removeprefix("List ") for paragraph in paragraphs] == [
        "Number", "Bullet 2", "Number 3", "Number 3", "Bullet 2",
        "Number", "Number 2", "Number 2", "Number",
    ]  # fmt: skip
    fruit, red, bread, rye, oat, milk = (
        paragraphs[place]._p.pPr.numPr.numId.val for place in (0, 2, 5, 6, 7, 8)
    )
    assert fruit == bread == milk and len({fruit, red, rye, oat}) == 4


def test_a_list_that_drifts_or_goes_on_in_another_column_is_not_nested():
    drifting = outline(*((10 + 20 * row, "- tea") for row in range(5)), (700, "- tea"))
    assert export([drifting], "md") == b"- tea\n" * 6


def test_word_keeps_the_structure():
    file = word_file(STRUCTURED)
    parts = list(file.iter_inner_content())
    assert [[cell.text for cell in row.cells] for row in parts.pop(-2).rows] == GRID
    assert [(part.style.name, part.text) for part in parts] == [
        ("Normal", "Dear Sir,"),
        ("Normal", "this line runs right to the far margin and stops well short\nYours"),
        ("List Bullet", "milk"),
        ("List Number", "third"),
        ("List Number", "fourth"),
        ("List", "☑ done"),
        ("List", "☐ open"),
        ("Normal", "किताब"),
    ]


def test_a_table_starts_at_a1_of_its_own_sheet():
    book = workbook(Document("a", (*document_of(["=a", "007"]).pages, *STRUCTURED.pages * 2)))
    assert book.sheetnames == ["Table 1", "Table 2", "Text"]
    assert list(book["Table 2"].values) == [
        ("Item", "Code", "Price"),
        ("green tea", "007", 1.5),
        (None, None, None),
        (None, "=1+1", 12),
    ]
    assert book["Table 1"]["C2"].number_format == "0.00"
    assert list(book["Text"].values) == [("=a",), ("007",)]


def test_a_cell_is_a_number_only_if_it_plainly_is():
    texts = ["007", "=1+1", "+1", "-0", "1e5", "1,000", "1.", "१२", "1" * 16, "#N/A", "TRUE", "5%"]
    numbers = {"0": 0, "-3": -3, "0.25": 0.25, "9841234567": 9841234567}
    (sheet,) = workbook(with_table([[text] for text in (*texts, *numbers)]))
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        *((text, "s") for text in texts),
        *((value, "n") for value in numbers.values()),
    ]
    inside = zipfile.ZipFile(io.BytesIO(export([document_of(["_x0041_"])], "xlsx")))
    assert any(b"_x005F_x0041_" in inside.read(name) for name in inside.namelist())


def test_several_inputs_say_where_each_part_is_from(monkeypatch):
    documents = [document_of(["a"], ["b"], source="1.pdf"), with_table([["c", "d"]], "2.png")]
    assert export(documents, "md").startswith(b"# 1.pdf\n\na\n\n---\n\nb\n\n# 2.png\n\n| c | d |")
    assert [one.text for one in word_file(*documents).paragraphs] == [
        "1.pdf",
        "a",
        "",
        "b",
        "2.png",
    ]
    monkeypatch.setattr(excel, "_MOST_ROWS", 1)
    assert [(sheet.title, *sheet.values) for sheet in workbook(*documents)] == [
        ("Table 1", ("c", "d")),
        ("Text", ("a", "1.pdf", 1)),
        ("Text 2", ("b", "1.pdf", 2)),
        ("Sources", ("Table 1", "2.png", 1)),
    ]


def test_control_characters_and_empty_pages_give_files_that_open():
    documents = [document_of(["a\x00\x1bb\udcff"], [], source="\x01\udcff"), document_of([])]
    assert rendered(documents).findtext("p") == "a\ufffd\ufffdb\ufffd"
    assert word_file(*documents).paragraphs[1].text == "a\ufffd\ufffdb\ufffd"
    assert workbook(*documents).active["A1"].value == "a\ufffd\ufffdb\ufffd"
    assert list(workbook(documents[1]).active.values) == word_file(documents[1]).paragraphs == []


@pytest.mark.parametrize("typed", ["black tea 007 1.50", "black tea\t007\t1.50"])
def test_an_edited_row_changes_its_cells(typed):
    (page,) = STRUCTURED.pages
    row = next(line for line in page.lines if line.text.startswith("green"))
    edited = replace(row, text=typed, words=(replace(row.words[0], text="black"), *row.words[1:]))
    page = replace(page, lines=tuple(edited if line is row else line for line in page.lines))
    (table,) = with_current_tables(page).tables
    assert [cell.text for cell in table.rows[1]] == ["black tea", "007", "1.50"]
    assert export([Document("a", (page,))], "md") == export([STRUCTURED], "md").replace(
        b"green", b"black"
    )
