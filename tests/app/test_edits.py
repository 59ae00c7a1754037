"""The browser's own edits.js, run in Chromium without the rest of the app."""

from contextlib import closing

import pytest

CAT = {
    "text": "cat",
    "box": [60, 0, 60, 20],
    "confidence": 0.4,
    "alternatives": [{"text": "cat", "confidence": 0.4}, {"text": "cot", "confidence": 0.3}],
}
THE = {"text": "the", "box": [0, 0, 50, 20], "confidence": 0.9, "alternatives": []}
LINE = {"text": "the cat", "box": [0, 0, 120, 20], "words": [THE, CAT], "cells": [], "block": 0}


@pytest.fixture(scope="module")
def edits(browser, server):
    with closing(browser.new_page()) as page:
        page.goto(f"{server.link}/_stcore/health")
        script = (
            "async ([name, given]) => (await import('/htr-scripts/work/edits.js'))[name](...given)"
        )
        yield lambda name, *given: page.evaluate(script, [name, list(given)])


def parts(line):
    return [(word["text"], *word["box"][::2], word["confidence"]) for word in line["words"]]


def at(text, x, y, block=0, row=False):
    cells = [{"box": [x, y, 100, 20]}] if row else []
    return {"text": text, "box": [x, y, 100, 20], "block": block, "cells": cells, "status": "read"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the cut", [("the", 0, 50, 0.9), ("cut", 60, 60, 1)]),
        ("the c at", [("the", 0, 50, 0.9), ("c", 60, 20, 1), ("at", 80, 40, 1)]),
        ("thecat", [("thecat", 0, 120, 1)]),
        ("cat", [("cat", 60, 60, 0.4)]),
        ("the\ncat\0 \ud800!", [("the", 0, 50, 0.9), ("cat", 60, 60, 0.4), ("!", 60, 60, 1)]),
        ("the e\u0301", [("the", 0, 50, 0.9), ("é", 60, 60, 1)]),
        (" ", []),
    ],
    ids=ascii,
)
def test_words_keep_or_share_the_boxes(edits, text, expected):
    line = edits("retyped", LINE, 0, text, 0)
    assert parts(line) == expected
    assert line["text"] == " ".join(word for word, *_ in expected)


@pytest.mark.parametrize(
    ("rotation", "first"), [(90, [0, 30, 40, 10]), (180, [30, 0, 10, 40]), (270, [0, 0, 40, 10])]
)
def test_a_box_is_shared_along_turned_writing(edits, rotation, first):
    line = LINE | {"text": "the", "words": [THE | {"box": [0, 0, 40, 40]}]}
    assert edits("retyped", line, 0, "a bcd", rotation)["words"][0]["box"] == first


def test_an_emptied_line_can_be_typed_in_again(edits):
    emptied = edits("retyped", LINE, 0, "", 0)
    assert parts(edits("retyped", emptied, 0, "dog", 0)) == [("dog", 0, 120, 1)]


def test_a_chosen_alternative_leads_and_the_old_reading_stays_on_offer(edits):
    word = edits("withWord", LINE, 1, "cot", 0)["words"][1]
    assert word["alternatives"] == [{"text": "cot", "confidence": 1}, CAT["alternatives"][0]]
    assert edits("withWord", LINE, 1, "cat", 0)["words"][1]["confidence"] == 1


def test_a_row_keeps_its_cells(edits):
    row = LINE | {"text": "the\t\tcat", "cells": [{"box": [x, 0, 9, 20]} for x in (0, 50, 60)]}
    assert edits("withWord", row, 1, "a\tdog", 0)["text"] == "the\t\ta dog"
    filled = edits("retyped", row, 1, "fat", 0)
    assert (filled["text"], parts(filled)[1]) == ("the\tfat\tcat", ("fat", 50, 9, 1))


@pytest.mark.parametrize(
    ("place", "step", "order"), [(0, 1, "bcad"), (3, -1, "adbc"), (1, 1, "acbd"), (1, -1, "abcd")]
)
def test_moves_keep_a_table_whole(edits, place, step, order):
    lines = [at("a", 0, 0), at("b", 0, 30, 1, True), at("c", 0, 60, 1, True), at("d", 0, 90, 2)]
    assert "".join(line["text"] for line in edits("moved", lines, place, step)[0]) == order


@pytest.mark.parametrize(
    ("x", "y", "rotation", "place"),
    [(0, 28, 0, 1), (300, 32, 0, 3), (0, -40, 0, 0), (0, -40, 180, 1)],
)
def test_a_drawn_line_finds_its_place_in_its_own_column(edits, x, y, rotation, place):
    lines = [at("a", 0, 0), at("b", 0, 60), at("c", 300, 0, 1), at("d", 300, 60, 1)]
    assert edits("withDrawn", lines, [at("new", x, y)], rotation)[1] == place
