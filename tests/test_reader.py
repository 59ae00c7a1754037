import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import cv2
import numpy as np
import pytest
from PIL import Image

import htr
from htr.options import DECODERS
from htr.recognition.pp_ocr import PpOcr
from tests.samples import TEXTS, grey_sample, sample

WORD, LINE = sample("english-word"), sample("english-line")


@pytest.mark.parametrize("name", TEXTS)
def test_every_sample_is_read_with_no_options(name):
    document = htr.Reader().read(sample(name))
    assert document.text == TEXTS[name]
    assert (document.pages[0].lang == "en") == name.startswith("english")


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize("name", ["english-word", "nepali-word"])
def test_every_decoder_reads_both_scripts(name, decoder):
    (word,) = htr.Reader(decoder=decoder).read(sample(name)).words
    assert word.text == word.alternatives[0].text == TEXTS[name]
    assert word.confidence > 0.5
    assert len(word.alternatives) > 1


def test_every_kind_of_source():
    sources = [str(WORD), WORD.read_bytes(), Image.open(WORD), grey_sample("english-word")]
    assert [htr.Reader().read(source).text for source in sources] == ["handwriting"] * 4


def test_word_boxes_hold_all_the_ink_in_order():
    boxes = [word.box for word in htr.Reader(model="english").read(LINE).words]
    assert len(boxes) == 7
    assert all(a.x + a.w < b.x for a, b in pairwise(boxes))
    ink = grey_sample("english-line") < 128
    for x, y, w, h in boxes:
        ink[y - 1 : y + h + 1, x - 1 : x + w + 1] = False  # layout works at half size here
    assert not ink.any()


def test_a_bad_source_does_not_stop_the_others(tmp_path):
    (tmp_path / "empty.png").touch()
    first, error, last = htr.Reader().read_many([WORD, tmp_path / "empty.png", LINE])
    assert (first.text, last.text) == (TEXTS["english-word"], TEXTS["english-line"])
    assert "empty.png is empty" in str(error)


def test_batches_and_threads_change_no_result():
    reader, sources = htr.Reader(), [WORD, LINE, sample("nepali-word")] * 4
    alone = [reader.read(source) for source in sources]
    with ThreadPoolExecutor(6) as pool:
        for others in (list(reader.read_many(sources)), list(pool.map(reader.read, sources))):
            assert [d.text for d in others] == [d.text for d in alone]
            assert [d.confidence for d in others] == pytest.approx(
                [d.confidence for d in alone], abs=1e-4
            )


@pytest.mark.parametrize("name", ["english-line", "hindi-line", "devanagari-character"])
def test_both_backends_give_the_same_text(name):
    onnx, tensorflow = (htr.Reader(backend=b).read(sample(name)) for b in ("onnx", "tensorflow"))
    assert tensorflow.text == onnx.text == TEXTS[name]
    assert tensorflow.confidence == pytest.approx(onnx.confidence, abs=1e-3)


def test_reading_a_word_loads_no_heavy_package():
    script = f"import htr, sys; print(htr.Reader().read({str(WORD)!r}).text, *sys.modules)"
    text, *modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert text == "handwriting"
    assert not {"tensorflow", "keras", "streamlit", "numba"} & set(modules)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("model", ["english", None])
def test_only_the_users_words_are_printed(tmp_path, encoding, model):
    (tmp_path / "words.txt").write_text("Handwrïting\r\ncafé\r\n", encoding=encoding)
    assert htr.Reader(words=tmp_path / "words.txt", model=model).read(WORD).text == "Handwrïting"


def test_a_named_model_reads_alone_and_the_default_asks_pp_ocr(monkeypatch):
    asked, score = [], PpOcr.score
    monkeypatch.setattr(PpOcr, "score", lambda *arguments: asked.append(1) or score(*arguments))
    unclear = np.fliplr(grey_sample("english-word"))
    htr.Reader(model="english").read(unclear)
    htr.Reader(lang="en", second_opinion=False).read(unclear)
    assert not asked
    document = htr.Reader(lang="en", layout="word").read(unclear)
    assert asked
    assert document.confidence < 0.5


def test_a_blank_image_has_no_text():
    record = htr.Reader().read(np.full((200, 600), 240, np.uint8)).to_dict()
    assert (record["text"], record["message"]) == ("", "no handwriting found")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"decoder": "magic"}, "bestpath, beam, wordbeam"),
        ({"beam_width": 0}, "beam width"),
        ({"model": "english", "lang": "ne"}, "does not read"),
        ({"model": "script"}, "reads no text"),
        ({"words": []}, "empty"),
        ({"corpus": "missing.txt"}, "missing.txt"),
    ],
)
def test_wrong_options_are_refused_at_once(options, cause):
    with pytest.raises(htr.HTRError, match=cause):
        htr.Reader(**options)


def chequered():
    rows, columns = np.indices((480, 640)) // 16
    return (255 * ((rows + columns) % 2)).astype(np.uint8)


def slanting_rules():
    rows, columns = np.indices((64, 256))
    return np.where((rows - columns // 12) % 24 == 0, 120, 245).astype(np.uint8)


def one_speck():
    return cv2.circle(np.full((300, 400), 245, np.uint8), (200, 150), 9, 30, -1)


@pytest.mark.parametrize("picture", [chequered, slanting_rules, one_speck])
def test_a_picture_of_something_else_gives_no_words(picture):
    assert htr.Reader().read(picture()).text == ""


@pytest.mark.parametrize("name", ["english-word", "nepali-word"])
@pytest.mark.parametrize("zoom", [3, 6])
@pytest.mark.parametrize("chalk", [False, True])
def test_a_close_up_with_broad_soft_strokes_is_read(name, zoom, chalk):
    large = np.pad(cv2.resize(grey_sample(name), None, fx=zoom, fy=zoom), 150, mode="edge")
    lit = (255 - large if chalk else large) * np.linspace(0.45, 0.85, large.shape[1])
    photo = (lit + np.random.default_rng(0).normal(20, 3, large.shape)).astype(np.uint8)
    assert htr.Reader().read(photo).text == TEXTS[name]


@pytest.mark.parametrize("quarters", range(4))
def test_one_box_of_a_page_is_read_as_a_line_in_its_place(quarters):
    word = grey_sample("english-word")
    page = np.pad(word, ((500, 90), (300, 40)), constant_values=int(np.median(word)))
    page = np.rot90(page, quarters)
    x, y, w, h = ink = cv2.boundingRect((page < 128).astype(np.uint8))
    box = htr.Box(x - 9, y - 9, w + 18, h + 18)
    line = htr.Reader().read_box(page, box, rotation=90 * quarters)
    assert line.text == "handwriting"
    assert line.box == pytest.approx(ink, abs=3)
    assert htr.Reader().read_box(page, htr.Box(0, 0, 30, 30)) is None


@pytest.mark.parametrize(
    ("box", "more", "cause"),
    [
        ((5000, 0, 10, 10), {}, "holds nothing of .*english-word"),
        ((0, 0, 0, 10), {}, "holds nothing"),
        ((0, 0, 10, 10), {"page": 1}, "has no page 1"),
        ((0, 0, 10, 10), {"rotation": 45}, "rotation"),
    ],
)
def test_a_box_that_is_not_on_the_page_is_refused(box, more, cause):
    with pytest.raises(htr.HTRError, match=cause):
        htr.Reader().read_box(WORD, htr.Box(*box), **more)
