import base64
import io
import re

from PIL import Image
from playwright.sync_api import expect

from tests.app.visitor import LINE, WORD

AS_FILE = (
    "new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], 'a.png', {type: 'image/png'})"
)
LETTERS = [  # the strokes of THE, as shares of the pad
    [(0.20, 0.3), (0.32, 0.3)], [(0.26, 0.3), (0.26, 0.7)],
    [(0.36, 0.3), (0.36, 0.7)], [(0.36, 0.5), (0.46, 0.5)], [(0.46, 0.3), (0.46, 0.7)],
    [(0.60, 0.3), (0.51, 0.3), (0.51, 0.7), (0.60, 0.7)], [(0.51, 0.5), (0.59, 0.5)],
]  # fmt: skip


def with_file(visitor, path, script):
    data = base64.b64encode(path.read_bytes()).decode()
    visitor.page.evaluate(f"async (data) => {{ const file = {AS_FILE}; {script} }}", data)


def test_a_sample_is_read_and_uploads_wait_meanwhile(visitor):
    visitor.read(LINE)
    visitor.click("Samples")
    expect(visitor.page.get_by_alt_text(WORD.name)).to_be_visible()
    visitor.predict()
    expect(visitor.text).to_have_text("handwriting")
    visitor.click("Upload")
    expect(visitor.text).to_contain_text("Meet me")
    expect(visitor.page.locator(".st-key-uploader")).to_contain_text(LINE.name)


def test_paste_by_button_and_by_key_and_drop_anywhere(visitor):
    with_file(
        visitor, WORD, "await navigator.clipboard.write([new ClipboardItem({'image/png': file})])"
    )
    visitor.button("Paste image").click()
    expect(visitor.page.get_by_alt_text("pasted.png")).to_be_visible()
    visitor.click("Draw")
    expect(visitor.page.get_by_label("Writing pad")).to_be_visible()
    visitor.page.keyboard.press("ControlOrMeta+V")
    expect(visitor.page.get_by_alt_text("image.png")).to_be_visible()
    with_file(
        visitor,
        WORD,
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(file);
        const options = {dataTransfer, bubbles: true, cancelable: true};
        document.querySelector('h1').dispatchEvent(new DragEvent('drop', options))""",
    )
    expect(visitor.page.get_by_alt_text("a.png")).to_be_visible()
    visitor.predict()
    expect(visitor.page.locator(".st-key-table tbody tr")).to_contain_text(["handwriting"] * 3)


def test_drawing_with_undo_and_clear(visitor):
    visitor.click("Draw")
    pad = visitor.page.get_by_label("Writing pad")
    expect(pad).to_be_visible()
    for stroke in [*LETTERS, [(0.72, 0.3), (0.82, 0.7), (0.72, 0.7), (0.82, 0.3)]]:
        visitor.drag(pad, stroke)
    visitor.button("Undo").click()
    visitor.predict()
    expect(visitor.text).to_have_text(re.compile("^the$", re.IGNORECASE))
    visitor.button("Clear").click()
    expect(visitor.page.get_by_text("The text will appear here.")).to_be_visible()


def test_predict_reads_a_drawing_that_reaches_the_server_together_with_it(visitor):
    visitor.click("Draw")
    pad = visitor.page.get_by_label("Writing pad")
    expect(pad).to_be_visible()
    for stroke in [*LETTERS, [(0.72, 0.3), (0.82, 0.7)]]:
        visitor.drag(pad, stroke)
    visitor.settle()
    buttons = [visitor.button(name).element_handle() for name in ("Undo", "Predict")]
    visitor.page.evaluate("(buttons) => buttons.forEach((one) => one.click())", buttons)
    expect(visitor.text).to_have_text(re.compile("^the$", re.IGNORECASE), timeout=15000)


def test_a_photo_and_live_video(visitor):
    visitor.click("Camera")
    visitor.button("Take photo").click()
    expect(visitor.button("Retake")).to_be_visible()
    visitor.predict()
    expect(visitor.text).to_have_text("handwriting")

    visitor.click("Live")
    camera = visitor.page.locator(".st-key-camera")
    expect(camera.locator("svg text")).to_have_text("handwriting")
    expect(camera.locator(".box")).to_have_count(1)
    visitor.set_words("handwaving")
    expect(camera.locator("svg text")).to_have_text("handwaving")

    feed = next(url for url in reversed(visitor.requests) if "live-frames" in url)
    for address, frame, said in (
        (feed, str(WORD).encode(), "is not an image"),
        (feed, bytes(2_000_001), "too large"),
        (feed[:-1], WORD.read_bytes(), "reload the page"),
    ):
        assert said in visitor.context.request.post(address, data=frame).json()["message"]

    track = camera.locator("video").evaluate_handle("(video) => video.srcObject.getTracks()[0]")
    visitor.click("Upload")
    visitor.page.wait_for_function("(track) => track.readyState === 'ended'", arg=track)


def test_turn_and_crop_before_reading(visitor):
    word, line = Image.open(WORD).convert("RGB"), Image.open(LINE).convert("RGB")
    both = Image.new("RGB", (line.width, 2 * word.height), word.getpixel((0, 0)))
    both.paste(word, (0, 0))
    both.paste(line, (0, word.height))
    file = io.BytesIO()
    both.rotate(90, expand=True).save(file, "PNG")
    visitor.upload({"both.png": file.getvalue()})
    overlay = visitor.picture.locator("svg")
    visitor.button("Turn").click()
    expect(overlay).to_have_attribute("viewBox", f"0 0 {both.width} {both.height}")
    visitor.button("Crop").click()
    visitor.drag(overlay, [(0.001, 0.001), (0.999, 0.5)])
    expect(overlay).not_to_have_attribute("viewBox", f"0 0 {both.width} {both.height}")
    visitor.predict()
    expect(visitor.text).to_have_text("handwriting")
    visitor.button("Reset").click()
    expect(overlay).to_have_attribute("viewBox", f"0 0 {both.height} {both.width}")
