import io
import json
import re

import openpyxl
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from htr.datasets import load_dataset
from tests.app.visitor import PAGE, WORD

# Which words a model doubts changes with its weights, so the tests put doubts in by themselves.
DOUBT = """(() => {
  for (const [number, line, word, text] of given) {
    const page = it.allPages()[number];
    const lines = structuredClone(page.draft.lines);
    const old = lines[line].words[word];
    const alternatives = [text, old.text].map((text) => ({ text, confidence: 0.3 }));
    lines[line].words[word] = { ...old, text, confidence: 0.3, alternatives };
    lines[line].text = lines[line].words.map((one) => one.text).join(" ");
    page.draft = { ...page.draft, lines };
  }
  it.changed();
})()"""
ALL_SURE = """it.allPages().forEach(({ draft }) =>
  draft.lines.forEach(({ words }) => words.forEach((word) => (word.confidence = 0.9))))"""


def doubt(visitor, *words):
    """Each is a page's, a line's and a word's number, and a wrong text."""
    visitor.run("work/store", ALL_SURE)
    visitor.run("work/store", DOUBT, [list(word) for word in words])


def place(visitor):
    return visitor.picture.locator(".stage").bounding_box()


def test_the_picture_zooms_pans_and_follows_the_text(visitor):
    visitor.read(PAGE)
    frame, whole = visitor.picture.locator(".frame"), place(visitor)
    visitor.picture.locator(".box").first.hover()
    for _ in range(3):
        visitor.page.mouse.wheel(0, -250)
    visitor.page.wait_for_timeout(200)
    assert place(visitor)["width"] > 2 * whole["width"]
    expect(visitor.picture.locator(".box").first).to_be_in_viewport()

    before = place(visitor)
    visitor.drag(frame, [(0.5, 0.5), (0.45, 0.5), (0.4, 0.5)])
    assert place(visitor)["x"] == pytest.approx(
        before["x"] - frame.bounding_box()["width"] / 10, abs=2
    )
    expect(visitor.text.locator("[data-chosen]")).to_have_count(0)  # a drag is no click

    visitor.text.locator(".word").last.click()
    chosen = visitor.picture.locator("[data-chosen]")
    expect(chosen).to_be_in_viewport(ratio=0.9)
    shown = place(visitor)
    assert shown["width"] == before["width"]
    visitor.press("Escape")
    chosen = visitor.picture.locator(".box").last
    chosen.click()
    expect(visitor.text.locator("[data-chosen]")).to_contain_text("September")
    assert place(visitor) == shown

    touch, area = visitor.context.new_cdp_session(visitor.page), frame.bounding_box()
    for kind, gap in (("touchStart", 100), ("touchMove", 75), ("touchMove", 50), ("touchEnd", 0)):
        points = [{"x": area["x"] + 200 + side, "y": area["y"] + 99} for side in (-gap, gap) if gap]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert place(visitor)["width"] == pytest.approx(shown["width"] / 2, rel=0.05)
    visitor.button("Fit").click()
    assert place(visitor)["width"] <= whole["width"]


def test_two_pages_are_mended_by_keyboard_while_the_server_is_silent(visitor):
    visitor.upload({"a.png": PAGE.read_bytes(), "b.png": WORD.read_bytes()})
    visitor.predict()
    expect(visitor.page.locator(".st-key-table tbody tr").last).to_contain_text("handwriting")
    truth = visitor.downloaded()
    doubt(
        visitor,
        (0, 1, 3, "teh"),
        (0, 2, 1, "gordon"),
        (0, 3, 1, "teh"),
        (0, 4, 1, "hop"),
        (1, 0, 0, "x"),
    )
    field, unsure = visitor.page.get_by_label("This word"), visitor.page.locator(".unsure")
    held = []
    visitor.page.route("**/exchange", lambda route: held.append(route))

    visitor.text.focus()
    visitor.press("Enter")
    expect(unsure).to_have_text("4 unsure")
    visitor.press("Tab", "Tab", "Shift+Tab")
    expect(field).to_have_value("gordon")
    visitor.press("Shift+Tab", "t", "h", "e", "Enter")
    expect(visitor.page.locator(".same")).to_contain_text("“teh” is unsure in 1 more place")
    visitor.press("Control+Enter")
    expect(unsure).to_have_text("2 unsure")
    visitor.press("z", "Enter", "Control+z")
    expect(field).to_have_value("gordon")
    visitor.press("ArrowDown", "Enter", "ArrowDown", "Enter")
    expect(unsure).to_have_text("None unsure")
    visitor.press("PageDown")
    visitor.page.keyboard.type("handwriting\n")
    expect(visitor.text).to_have_text("handwriting")
    expect(field).to_be_focused()
    visitor.press("Control+z", "Control+z")  # back across the pages
    expect(field).to_have_value("hop")
    visitor.press("Control+Shift+z", "Control+Shift+z")

    visitor.page.wait_for_timeout(400)
    assert held
    visitor.page.unroute("**/exchange")
    assert visitor.downloaded() == truth


def test_lines_are_typed_moved_deleted_and_added_under_their_pictures(visitor):
    visitor.read(PAGE)
    first, second, _, fourth, fifth = visitor.lines.all_inner_texts()
    visitor.button("Edit").click()
    field = visitor.page.get_by_label("Line 1", exact=True)
    picture = visitor.page.get_by_role("img", name="The picture of line no. 1")
    above, below = picture.bounding_box(), field.bounding_box()
    assert 0 <= below["y"] - above["y"] - above["height"] < 12 and above["height"] > 60
    strip = Image.open(io.BytesIO(picture.screenshot())).convert("L")
    assert strip.getextrema()[0] < 100 < strip.resize((1, 1)).getpixel((0, 0))  # ink on paper

    visitor.press("Home", "M", "y", " ")
    expect(visitor.page.get_by_text("Corrections (1)").first).to_be_visible()  # a rerun has passed
    visitor.page.keyboard.type("own \n")
    visitor.press("Alt+ArrowUp", "ArrowDown", "ArrowDown", "Control+a", "Backspace", "Backspace")
    visitor.press("Shift+Enter")
    visitor.page.keyboard.type("new")
    visitor.press("Escape")
    expected = [second, f"My own {first}", fourth, "new", fifth]
    expect(visitor.lines).to_have_text(expected)
    visitor.click("Beam")
    assert visitor.downloaded().decode().split() == " ".join(expected).split()


def test_a_missed_line_is_read_from_a_drawn_box_and_from_an_unread_one(visitor, tmp_path):
    visitor.read(PAGE)
    texts = visitor.lines.all_inner_texts()
    boxes = visitor.run("work/store", "it.work.shown.draft.lines.map((line) => line.box)")
    lose = """(it.work.shown.draft = { ...it.work.shown.draft, unread: [given],
      lines: it.work.shown.draft.lines.filter((_, at) => at % 2 === 0) }, it.changed())"""
    visitor.run("work/store", lose, boxes[3])
    expect(visitor.page.locator(".facts")).to_contain_text("1 part not read")

    visitor.button("Fit").click()
    visitor.button("Add line").click()
    (x, y, w, h), (width, height) = boxes[1], Image.open(PAGE).size
    corners = [((x - 9) / width, (y - 9) / height), ((x + w + 9) / width, (y + h + 9) / height)]
    visitor.drag(visitor.picture.locator("svg"), corners)
    expect(visitor.lines).to_have_text([*texts[:3], texts[4]])
    visitor.press("Enter")
    visitor.picture.locator(".unread").click()
    expect(visitor.lines).to_have_text(texts)
    expect(visitor.picture.locator(".unread")).to_have_count(0)
    (page,) = json.loads(visitor.downloaded("JSON"))["pages"]
    assert [line["text"] for line in page["lines"]] == texts
    (tmp_path / "mine.zip").write_bytes(visitor.download("Corrections (1)")[1])
    assert [sample.text for sample in load_dataset(tmp_path / "mine.zip")] == [texts[1]]


def test_a_table_is_edited_as_one_and_reaches_excel_and_markdown(visitor):
    word = Image.open(WORD).convert("L")
    paper = Image.new("L", (2 * word.width + 200, 3 * word.height + 200), word.getpixel((0, 0)))
    xs, ys = (range(100, side - 99, step) for side, step in zip(paper.size, word.size, strict=True))
    for x, y in ((x, y) for x in xs[:-1] for y in ys[:-1]):
        paper.paste(word, (x, y))
    pen = ImageDraw.Draw(paper)
    for ends in (*((x, ys[0], x, ys[-1]) for x in xs), *((xs[0], y, xs[-1], y) for y in ys)):
        pen.line(ends, 0, 3)
    paper.save(file := io.BytesIO(), "PNG")
    visitor.upload({"table.png": file.getvalue()})
    visitor.predict()
    expect(visitor.text.locator("tr td")).to_have_count(6)

    visitor.button("Edit").click()
    visitor.page.get_by_label("Line 2, cell 1").fill("=1+1")
    visitor.press("Tab", "Control+a", "x", "Escape")
    expect(visitor.lines.nth(1).locator("td")).to_have_text(["=1+1", "x"])
    sheet = openpyxl.load_workbook(io.BytesIO(visitor.downloaded("Excel"))).worksheets[0]
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("=1+1", "s"), ("x", "s")]
    assert "| =1+1 | x |" in visitor.downloaded("Markdown").decode().replace("\\", "")


def test_a_long_reading_shows_its_progress_and_is_stopped(visitor):
    page, file = Image.open(PAGE).convert("L"), io.BytesIO()
    page.save(file, "TIFF", save_all=True, append_images=[page] * 59, compression="jpeg")
    visitor.upload({"long.tif": file.getvalue()})
    visitor.predict()
    expect(visitor.page.get_by_text(re.compile(r"Reading \(page \d+\)"))).to_be_visible()
    visitor.button("Edit").click()
    visitor.page.get_by_label("Line 1", exact=True).fill("meanwhile")
    visitor.button("Stop").click()
    expect(visitor.button("Stop")).to_be_hidden()
    rows = visitor.page.locator(".st-key-table tbody tr")
    expect(rows.last).to_contain_text("not read yet")
    pages = json.loads(visitor.downloaded("JSON"))["pages"]
    assert len(pages) == rows.count() - 1 and pages[0]["lines"][0]["text"] == "meanwhile"
