"""Put the app under load in Chromium: python -m benchmarks.page_load"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil
from PIL import Image
from playwright.sync_api import Browser, expect

from htr import Reader
from htr.app.state.pictures import encode
from tests.app.servers import HTR_APP, eventually, serving
from tests.app.visitor import LINE, WORD, Visitor, chromium

# A rerun lasts from the browser's message to the last answer, on the socket or to a script's call.
STOPWATCH = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  this.watched ??= !this.addEventListener("message", () => (window.answered = performance.now()));
  window.asked = performance.now();
  send.call(this, message);
};
const fetchFirst = window.fetch;
window.fetch = (...given) => fetchFirst(...given).finally(() => (answered = performance.now()));
"""
CLICK_PREDICT_AT = """(time) => void setTimeout(() =>
  [...document.querySelectorAll("button")].find((one) => one.innerText === "Predict").click(),
  time - Date.now())"""


def visitors_at_once(browser: Browser, link: str, count: int) -> str:
    images = _different_phrases(count)
    expected = [Reader().read(image).text for image in images]
    visitors = [Visitor(browser, link) for _ in images]
    for visitor, image in zip(visitors, images, strict=True):
        visitor.upload({"mine.png": image})
    start = time.time() + 0.3 * count
    for visitor in visitors:
        visitor.page.evaluate(CLICK_PREDICT_AT, 1000 * start)
    texts = [visitor.text.inner_text() for visitor in visitors]
    seconds = time.time() - start
    for visitor in visitors:
        visitor.context.close()
    right = sum(text == own for text, own in zip(texts, expected, strict=True))
    return (
        f"{right} of {count} got the library's reading of their own image "
        f"({len(set(expected))} different texts), all within {seconds:.1f} s"
    )


def memory(visitor: Visitor, server: psutil.Process, predictions: int) -> str:
    word = Image.open(WORD).convert("RGB")
    megabytes = []
    for number in range(predictions):
        # Each file is new, and the widths vary, so that no cache can hide a leak.
        pixels = np.array(word.resize((word.width + number % 25 * 4, word.height)))
        pixels[0, 0, :2] = divmod(number % 65536, 256)
        visitor.upload({f"{number}.png": encode(pixels)})
        visitor.predict()
        visitor.button("Clear").click()
        expect(visitor.button("Paste image")).to_be_visible()
        megabytes.append(server.memory_info().rss / 1e6)
    marks = sorted({max(predictions * fifth // 5, 1) for fifth in range(1, 6)})
    return ", ".join(f"{megabytes[mark - 1]:.0f} MB after {mark}" for mark in marks)


def switching(visitor: Visitor, rounds: int) -> str:
    def milliseconds(act: Callable[[], None]) -> float:
        before = visitor.page.evaluate("window.asked")
        act()
        visitor.page.wait_for_function(
            "(before) => asked > before && answered > asked && performance.now() - answered > 500",
            arg=before,
            polling=100,
        )
        return float(visitor.page.evaluate("answered - asked"))

    visitor.read(WORD)
    actions = {
        label: visitor.page.get_by_text(label, exact=True).locator("visible=true").first.click
        for label in ("Predict", "Best path", "Beam", "Word beam")
    }  # a second Predict changes nothing
    times = [[milliseconds(act) for act in actions.values()] for _ in range(rounds)]
    idle, *switches = (statistics.median(column) for column in zip(*times, strict=True))
    ratios = (
        f"{name} {cost / idle:.2f}" for name, cost in zip([*actions][1:], switches, strict=True)
    )
    return f"{', '.join(ratios)} times a rerun of {idle:.0f} ms (medians of {rounds})"


def live_video(visitor: Visitor, seconds: float) -> str:
    visitor.click("Live")
    expect(visitor.page.locator(".reading")).to_have_text("handwriting")
    count = "(root) => [Number(root.dataset.answers), performance.now() / 1000]"
    camera = visitor.page.locator(".st-key-camera .root")
    first, start = camera.evaluate(count)
    visitor.page.wait_for_timeout(1000 * seconds)
    last, stop = camera.evaluate(count)
    return f"{(last - first) / (stop - start):.1f} frames a second"


def _different_phrases(count: int) -> list[bytes]:
    """Runs of words cut from the line sample."""
    pixels = np.asarray(Image.open(LINE).convert("RGB"))
    boxes = [word.box for word in Reader().read(LINE).words]
    runs = [(first, last) for place, first in enumerate(boxes) for last in boxes[place:]]
    crops = [pixels[:, max(first.x - 8, 0) : last.x + last.w + 8] for first, last in runs]
    return [encode(crops[number % len(crops)]) for number in range(count)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=10)
    parser.add_argument("--predictions", type=int, default=500)
    parser.add_argument("--rounds", type=int, default=15, help="of switching the decoder")
    parser.add_argument("--seconds", type=float, default=20, help="of live video")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(HTR_APP) as server,
        chromium(Path(folder)) as browser,
    ):
        link, process = server.link, psutil.Process(server.process.pid)
        eventually(lambda: not process.children())  # the warm-up
        print("Visitors at once:", visitors_at_once(browser, link, options.visitors), flush=True)
        visitor = Visitor(browser, link, STOPWATCH)
        with closing(visitor.context):
            print("Memory:", memory(visitor, process, options.predictions), flush=True)
            print("Switching the decoder:", switching(visitor, options.rounds), flush=True)
            print("Live video:", live_video(visitor, options.seconds), flush=True)


if __name__ == "__main__":
    main()
