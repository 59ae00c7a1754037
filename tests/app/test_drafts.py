import json
from dataclasses import replace

import pytest

from htr.app.state.drafts import DraftLine, draft_of, finished, parse_draft, rebased
from htr.document import Box, Cell, Line, Page, Table


def line(text, y, status="read", **more):
    return DraftLine(text, Box(0, y, 120, 20), 0.5, (), status=status, **more)


def texts(draft):
    return finished(Page(120, 200, "en", ()), draft).text.split("\n")


def test_an_edit_finds_its_line_even_if_another_decoder_drops_it():
    draft = (line("mine", 0, "mended"), line("old", 40))
    for reading in ((line("other", 1), line("new", 40)), (line("new", 40),)):
        assert texts(rebased(draft, reading)) == ["mine", "new"]


def test_order_deletions_and_added_lines_outlast_a_new_reading():
    draft = (
        line("c", 80, "changed"),
        line("a", 0),
        line("b", 40, "deleted"),
        line("d", 160, "changed"),
    )
    reading = (line("A", 0), line("A2", 20), line("B", 40), line("C", 80))
    assert texts(rebased(draft, reading)) == ["c", "A", "A2", "d"]


def test_a_slanting_line_does_not_swallow_its_neighbour():
    reading = (line("a", 0), line("b", 5))
    draft = (reading[0], line("mine", 5, "mended"))
    assert texts(rebased(draft, reading)) == ["a", "mine"]


def test_a_box_that_was_read_is_no_longer_unread():
    page = Page(120, 200, "en", (), unread=(Box(0, 0, 50, 20), Box(0, 100, 50, 20)))
    draft = (line("found", 0, "changed", drawn=Box(0, 0, 60, 25)),)
    assert finished(page, draft).unread == page.unread[1:]


def test_a_table_follows_its_rows_through_the_browser():
    rows = tuple(
        tuple(Cell(text, Box(60 * x, 20 * y, 60, 20), 0.5) for x, text in enumerate(row))
        for y, row in enumerate((("a", ""), ("c", "d"), ("", "")))
    )
    lines = (Line("a\t", Box(0, 0, 120, 20), 0.5, ()), Line("c\td", Box(0, 20, 120, 20), 0.5, ()))
    page = Page(120, 60, "en", lines, tables=(Table(Box(0, 0, 120, 60), rows),))
    first, second, empty = draft_of(page)
    assert finished(page, (first, second, empty)) == page

    draft = (second, replace(first, text="a\tb", status="mended"))
    sent = json.loads(json.dumps(vars(page) | {"lines": draft, "tables": ()}, default=vars))
    edited, parsed = parse_draft(sent)
    assert parsed == draft
    assert edited.tables[0].rows == (rows[1], (rows[0][0], Cell("b", rows[0][1].box, 1)))


@pytest.mark.parametrize("lines", [None, [{}], [{"text": 1, "box": [1]}], ["a"]])
def test_a_damaged_page_is_refused(lines):
    with pytest.raises(ValueError, match="damaged"):
        parse_draft({"width": 1, "height": 1, "lang": "en", "lines": lines})
