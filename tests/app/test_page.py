import html
import io
import json
import re
import zipfile

import pytest
from PIL import Image
from playwright.sync_api import expect

from htr import Reader
from htr.datasets import load_dataset
from htr.export import FORMATS
from htr.networks.model_folder import shipped_models
from tests.app.servers import eventually
from tests.app.visitor import LINE, PAGE, WORD, Visitor

MARKUP = "*a* $x$ <img> :red[b]"
needs_devanagari = pytest.mark.skipif(
    not {"devanagari", "devanagari-chars"} <= set(shipped_models()), reason="no Devanagari models"
)


def copied(visitor):
    visitor.button("Copy").click()
    expect(visitor.button("Copied")).to_be_visible()
    return visitor.page.evaluate("navigator.clipboard.readText()")


def test_a_word_is_read_and_copied(visitor):
    visitor.read(WORD)
    expect(visitor.text).to_have_text("handwriting")
    confidence = Reader().read(WORD).confidence
    expect(visitor.page.locator(".facts")).to_have_text(
        f"{confidence:.0%} confidentEnglish (detected) · Word"
    )
    expect(visitor.picture.locator(".box")).to_have_count(1)
    assert copied(visitor) == "handwriting"

    expect(visitor.page.locator(".opinions span")).to_have_text(["CRNN", "PP-OCR"])
    visitor.click("Second opinion")
    expect(visitor.page.locator(".opinions span")).to_have_count(0)
    visitor.select("Language", "English")
    expect(visitor.page.locator(".facts")).to_contain_text("English · Word")


@pytest.mark.parametrize(("width", "height"), [(1280, 640), (390, 660)])
def test_image_predict_and_text_fit_the_first_screen(visitor, width, height):
    visitor.page.set_viewport_size({"width": width, "height": height})
    visitor.read(PAGE)
    first_line = visitor.text.locator(".line").first
    for part in (
        visitor.page.locator("h1"),
        visitor.picture,
        visitor.button("Predict"),
        first_line,
    ):
        expect(part).to_be_in_viewport(ratio=0.99)


def test_decoders_are_switched_and_compared(visitor):
    visitor.read(WORD)
    visitor.click("Correction")
    visitor.set_words("handwaving")
    expect(visitor.text).to_have_text("handwaving")
    visitor.click("Compare decoders")
    visitor.page.get_by_label("True text").fill("handwriting")
    visitor.press("Enter")
    listed, free = (
        visitor.page.locator(".htr-trials tr", has=visitor.page.get_by_text(name, exact=True))
        for name in ("Word beam", "Best path")
    )
    expect(listed.locator("[data-heading=CER]")).to_have_text("27.3%")
    expect(free.locator("[data-heading=WER]")).to_have_text("0.0%")
    expect(free.locator("mark").first).to_be_visible()

    visitor.click("Best path")
    expect(visitor.text).to_have_text("handwriting")


def test_a_page_compares_the_chosen_line_and_gives_totals(visitor):
    visitor.read(PAGE)
    read = visitor.lines.nth(1).inner_text()
    visitor.retype(read[:9], line=2)
    visitor.lines.nth(1).locator(".word").first.click()
    visitor.click("Compare decoders")
    own = visitor.page.locator(".htr-trials [data-heading=Text]").first
    expect(own).to_have_text(read)
    totals = visitor.page.locator(".htr-totals tr", has_text="Your settings")
    expect(totals.locator("[data-heading=CER]")).to_have_text(f"{(len(read) - 9) / 9:.1%}")
    visitor.lines.nth(4).locator(".word").first.click()
    expect(own).to_contain_text("September")


def test_characters_are_limited_and_a_bad_range_is_explained(visitor):
    visitor.read(LINE)
    visitor.click("Digits only")
    expect(visitor.text).to_have_text(re.compile(r"^[\d ]+$"))
    visitor.click("Digits only")
    visitor.select("Language", "French")
    expect(visitor.page.locator(".facts")).to_contain_text("French")
    visitor.click("Word list and characters")
    visitor.page.get_by_label("Only these characters").fill("z-a")
    visitor.press("Enter")
    expect(visitor.page.get_by_text("which runs backwards")).to_be_visible()
    visitor.page.get_by_label("Only these characters").fill("a-z")
    visitor.press("Enter")
    expect(visitor.text).to_have_text(re.compile("^[a-z ]+$"))


def test_the_panels_show_the_network_the_layout_and_the_model(visitor):
    visitor.read(PAGE)
    visitor.click("Inside the network")
    expect(visitor.page.get_by_alt_text("Features")).to_be_visible()
    expect(visitor.page.locator(".label").first).to_have_text("D")
    visitor.click("PP-OCR")
    expect(visitor.page.get_by_alt_text("Features")).to_have_count(0)
    visitor.click("Layout steps")
    expect(visitor.page.get_by_text(re.compile(r"\d\. Binarised"))).to_be_visible()
    visitor.click("Models")
    expect(visitor.page.get_by_text("Training curves", exact=True).last).to_be_visible()


def test_edits_reach_the_copy_every_export_and_the_corrections(visitor, tmp_path):
    visitor.read(LINE)
    visitor.picture.locator(".box").first.click()
    expect(visitor.page.get_by_alt_text("The chosen word")).to_be_visible()
    rival = Reader().read(LINE).words[0].alternatives[1].text
    visitor.page.locator(".alternative").nth(1).click()
    expect(visitor.text).to_contain_text(f"{rival} me")

    text = f"{MARKUP} किर्ति"
    visitor.retype(text)
    visitor.click("Beam")
    assert copied(visitor) == text
    (tmp_path / "mine.zip").write_bytes(visitor.download("Corrections (1)")[1])
    assert [sample.text for sample in load_dataset(tmp_path / "mine.zip")] == [text]

    visitor.click("Download")
    for format in FORMATS.values():
        name, content = visitor.download(format.label)
        assert name == f"english-line{format.suffix}"
        if zipfile.is_zipfile(io.BytesIO(content)):  # Word and Excel
            archive = zipfile.ZipFile(io.BytesIO(content))
            content = html.unescape(
                b"".join(map(archive.read, archive.namelist())).decode(errors="ignore")
            ).encode()
        assert (b"%PDF" if format.suffix == ".pdf" else "किर्ति".encode()) in content
    visitor.page.keyboard.press("Escape")
    visitor.button("Undo edits").click()
    expect(visitor.text).to_contain_text("Meet me")
    expect(visitor.page.get_by_text("Corrections (1)")).to_have_count(0)


def test_a_bad_file_shows_its_error_beside_the_others(visitor):
    two_pages = io.BytesIO()
    blank = Image.new("L", (300, 200), 255)
    Image.open(WORD).save(two_pages, "TIFF", save_all=True, append_images=[blank])
    visitor.upload({"*a*.tif": two_pages.getvalue(), f"{MARKUP}.png": WORD.read_bytes()[:200]})
    visitor.predict()
    rows = visitor.page.locator(".st-key-table tbody tr")
    error = f"{MARKUP}.png is a damaged or cut-off PNG file"
    expect(rows).to_contain_text(["*a*.tif, page 1handwriting", "no handwriting found", error])
    rows.nth(1).click()
    expect(visitor.text).to_have_text("no handwriting found")
    rows.nth(2).click()
    expect(visitor.page.locator(".htr-error")).to_contain_text(error)

    visitor.click("Download all")
    read, failed = json.loads(visitor.download("JSON")[1])
    assert read["text"] == "handwriting" and failed["error"].startswith(error)
    names = zipfile.ZipFile(io.BytesIO(visitor.download("PAGE XML")[1])).namelist()
    assert sorted(name.endswith(".page.xml") for name in names) == [False, False, True, True]


def test_visitors_see_nothing_of_each_other(visitor, browser, server):
    visitor.read(WORD)
    visitor.retype("private")
    visitor.set_words(str(WORD.with_name("labels.csv")))
    expect(visitor.page.locator(".facts")).to_contain_text("Your word list")

    other = Visitor(browser, server.link)
    expect(other.page.get_by_text("The text will appear here.")).to_be_visible()
    other.read(WORD)
    expect(other.text).to_have_text("handwriting")
    expect(other.page.get_by_text("Corrections (1)")).to_have_count(0)
    expect(other.button("Restore")).to_have_count(0)
    own, theirs = (one.run("work/store", "it.work.shown.id") for one in (other, visitor))
    address = f"{server.link}/{other.run('work/server', 'it.server.address')}"
    for url, page, status in (
        (f"{address}picture", own, 200),
        (f"{address}picture", theirs, 422),
        (f"{address}original", theirs, 422),
        (f"{address[:-2]}/picture", own, 404),
    ):
        assert other.context.request.post(url, data={"page": page}).status == status
    other.context.close()
    expect(visitor.text).to_have_text("private")


def test_clear_frees_the_upload_on_the_server(visitor):
    def bytes_held():
        metrics = visitor.page.evaluate("fetch('_stcore/metrics').then((answer) => answer.text())")
        return sum(map(int, re.findall(r'"UploadedFileManager".* (\d+)', metrics)))

    padding = 5_000_000  # more than all other tests upload
    visitor.upload({"a.png": WORD.read_bytes() + bytes(padding)})
    assert eventually(lambda: bytes_held() > padding)  # Streamlit caches the figure
    visitor.button("Clear").click()
    assert eventually(lambda: bytes_held() < padding)


@needs_devanagari
def test_devanagari_has_zones_a_plot_and_five_guesses_for_a_character(visitor):
    letter = re.compile("[\u0900-\u097f]")
    visitor.select("Language", "Nepali")
    visitor.read(WORD.with_name("nepali-word.png"))
    expect(visitor.text.locator("[lang=ne]")).to_contain_text(letter)
    visitor.button("Zones").click()
    expect(visitor.picture.locator("rect.header").first).to_be_visible()
    visitor.click("Inside the network")
    expect(visitor.page.locator(".label", has_text=letter).first).to_be_visible()

    visitor.button("Clear").click()
    expect(visitor.button("Paste image")).to_be_visible()
    visitor.select("Read as", "Characters")
    visitor.read(WORD.with_name("devanagari-character.png"))
    expect(visitor.page.locator(".alternative")).to_have_text([re.compile(r" · \d+%")] * 5)
