"""Work outlasts a reload and a restart, in the browser alone."""

import base64
from contextlib import closing

from playwright.sync_api import expect

from htr.resources import MODELS
from tests.app.servers import HTR_APP, eventually, serving
from tests.app.visitor import LINE, PAGE, PROXY_HOST, WORD, Visitor

# As format version 1 stores it. A later release must still restore these records.
VERSION_1 = [
    {"key": "file/a", "format_version": 1, "id": "a", "name": "old.png", "order": 1},
    {
        "key": "page/a/0",
        "format_version": 1,
        "view": {"quarter_turns": 0, "edges": [0, 0, 1, 1]},
        "version": "v",
        "draft": {
            **{"width": 900, "height": 200, "lang": "en", "layout": "word", "rotation": 0},
            **{"unread": [], "tables": [], "facts": ["English"], "empty": ""},
            "lines": [
                {
                    **{"text": "kept", "box": [0, 0, 900, 200], "confidence": 1, "lang": "en"},
                    **{"block": 0, "cells": [], "status": "mended"},
                    "words": [
                        {
                            "text": "kept",
                            "box": [0, 0, 900, 200],
                            "confidence": 1,
                            "alternatives": [],
                        }
                    ],
                }
            ],
        },
    },
]
PLANT = """([records, image]) => new Promise((done) => {
  const original = new Blob([Uint8Array.from(atob(image), (c) => c.charCodeAt(0))]);
  indexedDB.open("htr-work").onsuccess = ({ target }) => {
    const writing = target.result.transaction("records", "readwrite");
    for (const one of records) {
      writing.objectStore("records").put(one.name ? { ...one, original } : one, one.key);
    }
    writing.oncomplete = () => done(target.result.close());
  };
})"""


def kept(visitor):
    return visitor.run("work/database", "JSON.stringify(await it.records())")


def test_restore_brings_back_images_views_edits_and_settings_and_clear_wipes_them(visitor):
    visitor.click("Beam")
    visitor.upload({"a.png": WORD.read_bytes(), "b.png": PAGE.read_bytes()})
    visitor.button("Crop").click()
    visitor.drag(visitor.picture.locator("svg"), [(0.01, 0.01), (0.99, 0.99)])
    expect(visitor.button("Reset")).to_be_visible()
    visitor.predict()
    rows = visitor.page.locator(".st-key-table tbody tr")
    rows.last.click()
    expect(visitor.lines).to_have_count(5)
    visitor.button("Edit").click()
    (field := visitor.page.get_by_label("Line 3", exact=True)).fill("my own words")
    before = visitor.downloaded()
    assert eventually(lambda: "my own words" in kept(visitor))

    for _ in range(2):  # what was restored is kept in its turn, and only once
        visitor.page.reload()
        visitor.button("Restore").click()
        expect(visitor.page.get_by_alt_text("b.png")).to_be_visible()
        expect(field).to_have_value("my own words")
        expect(field).to_be_focused()
        expect(visitor.button("Restore")).to_be_hidden()
        expect(rows).to_have_count(2)
    expect(visitor.page.get_by_text("Corrections (1)").first).to_be_visible()
    assert visitor.downloaded() == before
    assert visitor.run("work/store", "it.work.settings[1].decoder") == "beam"
    rows.first.click()
    expect(visitor.button("Reset")).to_be_visible()

    visitor.button("Clear").click()
    expect(visitor.button("Paste image")).to_be_visible()
    assert eventually(lambda: kept(visitor) == "[]")
    visitor.button("Bring back").click()  # a slip of the mouse must not cost twenty pages
    expect(rows.last).to_contain_text("my own words")


def test_version_1_is_restored_and_a_later_one_is_left_alone(visitor):
    assert kept(visitor) == "[]"  # which also makes the store
    later = {"key": "file/b", "format_version": 2}
    visitor.page.evaluate(
        PLANT, [[*VERSION_1, later], base64.b64encode(WORD.read_bytes()).decode()]
    )
    visitor.page.reload()
    expect(visitor.page.get_by_text("from a newer release")).to_be_visible()
    visitor.button("Restore").click()
    expect(visitor.page.get_by_alt_text("old.png")).to_be_visible()
    expect(visitor.lines.first).to_have_text("kept")
    assert '"file/b"' in kept(visitor)


def test_a_browser_with_no_room_says_so_and_the_app_goes_on(browser, server):
    link = server.link.replace("127.0.0.1", PROXY_HOST)  # Chromium remembers a used origin's room
    visitor = Visitor(browser, server.link)
    with closing(visitor.context):
        tools = visitor.context.new_cdp_session(visitor.page)
        tools.send("Storage.overrideQuotaForOrigin", {"origin": link, "quotaSize": 1_000_000})
        visitor.open(link)
        visitor.upload({"large.png": WORD.read_bytes() + bytes(3_000_000)})
        expect(visitor.page.get_by_text("This browser has no room")).to_be_visible()
        visitor.predict()
        expect(visitor.text).to_have_text("handwriting")


def test_work_comes_back_by_itself_after_a_restart(browser, tmp_path):
    with serving(HTR_APP, tmp_path) as server:
        visitor, port = Visitor(browser, server.link), server.link.rpartition(":")[2]
        visitor.read(LINE)
        visitor.button("Edit").click()
        visitor.page.get_by_label("Line 1", exact=True).fill("before")
        assert eventually(lambda: "before" in kept(visitor))
    with closing(visitor.context):
        visitor.page.keyboard.type(" and during")
        expect(visitor.page.get_by_text("You can go on editing")).to_be_visible()
        with serving((*HTR_APP[:-1], port, "--hand", str(MODELS / "english")), tmp_path) as again:
            assert again.link == server.link
            expect(visitor.page.get_by_text("You can go on editing")).to_be_hidden()
            expect(visitor.page.get_by_text("Corrections (1)").first).to_be_visible()
            expect(visitor.page.locator(".facts")).to_contain_text("Your hand")
            assert visitor.downloaded() == b"before and during\n"
            expect(visitor.page.get_by_alt_text(LINE.name)).to_be_visible()
    assert (visitor.faults, list(tmp_path.iterdir())) == ([], [])
