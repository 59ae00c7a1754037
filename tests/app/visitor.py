"""Use the page in Chromium as a visitor would."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps
from playwright.sync_api import Browser, FilePayload, Locator, expect, sync_playwright
from playwright.sync_api import TimeoutError as PlaywrightTimeout

from htr.resources import SAMPLES
from tests.app.servers import PATIENCE

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
PROXY_HOST = "reader.test"
WORD, LINE, PAGE = (SAMPLES / f"english-{kind}.png" for kind in ("word", "line", "page"))


@contextmanager
def chromium(folder: Path) -> Iterator[Browser]:
    """It can reach only loopback, and its camera shows the word sample."""
    expect.set_options(timeout=500 * PATIENCE)
    arguments = [
        "--disable-background-networking",
        "--disable-gpu",
        "--no-proxy-server",
        f"--host-resolver-rules=MAP {PROXY_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-video-capture={_film(folder / 'camera.y4m')}",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=arguments)
        yield browser
        browser.close()


def _film(path: Path) -> Path:
    word = ImageOps.contain(Image.open(WORD).convert("L"), (440, 300))
    frame = Image.new("L", (640, 480), int(np.median(np.asarray(word))))
    frame.paste(word, ((640 - word.width) // 2, (480 - word.height) // 2))
    no_colour = bytes([128]) * (640 * 480 // 2)
    header = b"YUV4MPEG2 W640 H480 F15:1 Ip A1:1 C420jpeg\n"
    path.write_bytes(header + 2 * (b"FRAME\n" + frame.tobytes() + no_colour))
    return path


class Visitor:
    def __init__(self, browser: Browser, link: str, script: str = "", **options: Any) -> None:
        self.context = browser.new_context(
            permissions=["camera", "clipboard-read", "clipboard-write"],
            ignore_https_errors=True,
            reduced_motion="reduce",
            **{"viewport": {"width": 1280, "height": 720}} | options,
        )
        self.context.set_default_timeout(500 * PATIENCE)
        self.page = self.context.new_page()
        self.requests: list[str] = []
        self.faults: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.faults.append(error.message))
        self.page.add_init_script(script)
        self.text = self.page.locator(".lines")
        self.lines = self.text.locator(".line")
        self.picture = self.page.locator(".st-key-picture")
        self.downloads = self.page.locator(".st-key-downloads")
        self.open(link)

    def open(self, link: str) -> None:
        self.page.goto(link)
        expect(self.button("Paste image")).to_be_visible()

    def forget(self, link: str) -> None:
        """Leaves the app, and empties the browser's store as if nobody had been there."""
        self.page.goto(f"{link}/_stcore/health")
        self.page.evaluate("void indexedDB.deleteDatabase('htr-work')")

    def run(self, module: str, script: str, argument: Any = None) -> Any:
        """Evaluates an expression of `it`, one of the app's modules, and of `given`."""
        loaded = f"await import(location.origin + '/htr-scripts/{module}.js')"
        return self.page.evaluate(
            f"async (given) => {{ const it = {loaded}; return {script}; }}", argument
        )

    def press(self, *keys: str) -> None:
        for key in keys:
            self.page.keyboard.press(key)

    def drag(self, target: Locator, points: Sequence[tuple[float, float]]) -> None:
        """The points are shares of the target's width and height."""
        area = target.bounding_box()
        assert area
        first, *rest = [
            (area["x"] + x * area["width"], area["y"] + y * area["height"]) for x, y in points
        ]
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for point in rest:
            self.page.mouse.move(*point)
        self.page.mouse.up()

    def set_words(self, words: str) -> None:
        self.click("Word list and characters")
        self.page.get_by_label("Your word list").fill(words)
        self.press("Control+Enter")

    def retype(self, text: str, line: int = 1) -> None:
        self.button("Edit").click()
        self.page.get_by_label(f"Line {line}", exact=True).fill(text)
        self.button("Done").click()
        expect(self.text).to_contain_text(text)

    def downloaded(self, label: str = "Text") -> bytes:
        self.downloads.get_by_role("button", name="Download").click()
        _, content = self.download(label)
        self.press("Escape")
        return content

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name, exact=True)

    def click(self, label: str) -> None:
        """Any switch, tab or panel that shows this label."""
        self.page.get_by_text(label, exact=True).locator("visible=true").first.click()

    def select(self, label: str, option: str) -> None:
        """A run that is still moving the page about can close the list, so it is opened again."""
        box = self.page.get_by_role("combobox", name=label)
        entry = self.page.get_by_role("option", name=option, exact=True)
        for _ in range(3):
            self.settle()
            box.click()
            with suppress(PlaywrightTimeout):
                return entry.click(timeout=5000)
            self.press("Escape")
        box.click()
        entry.click()

    def upload(self, files: dict[str, bytes]) -> None:
        self.settle()
        chosen = [
            FilePayload(name=name, mimeType="image/png", buffer=data)
            for name, data in files.items()
        ]
        self.page.locator(".st-key-uploader input[type=file]").set_input_files(chosen)
        expect(self.page.get_by_alt_text(next(iter(files)), exact=True)).to_be_visible()

    def predict(self) -> None:
        self.button("Predict").click()
        expect(self.text).to_be_visible()

    def read(self, path: Path) -> None:
        self.upload({path.name: path.read_bytes()})
        self.predict()

    def download(self, label: str) -> tuple[str, bytes]:
        with self.page.expect_download() as waiting:
            self.downloads.get_by_role("button", name=label, exact=True).click()
        return waiting.value.suggested_filename, Path(waiting.value.path()).read_bytes()

    def settle(self) -> None:
        app = self.page.get_by_test_id("stApp")
        expect(app).to_have_attribute("data-test-script-state", "notRunning")
