import cv2
import numpy as np
import pytest
from PIL import Image

import htr
from benchmarks.sets import load_situations
from htr.datasets import load_dataset
from htr.images import open_grey
from htr.pixels.normalise import find_writing
from htr.recognition.scripts import mixed
from htr.text.devanagari import has_devanagari
from htr.training.synthesis.pasting import paste, scaled, trimmed
from tests.layout.drawing import LINES, print_text
from tests.samples import TEXTS, grey_sample
from tests.shared_data import SHARED, needs_shared


def side_by_side(*names):
    parts = [Image.fromarray(grey_sample(name)) for name in names]
    line = Image.new("L", (sum(part.width for part in parts), 160), parts[0].getpixel((0, 0)))
    for left, part in zip(np.cumsum([0, *(p.width for p in parts)]), parts, strict=False):
        line.paste(part, (int(left), 80 - part.height // 2))
    return line


@pytest.mark.parametrize(
    ("names", "guest"),
    [
        (("hindi-line", "english-word"), "english-word"),
        (("nepali-word", "english-line"), "nepali-word"),
    ],
)
def test_a_word_in_the_other_script_is_read_in_its_place(names, guest):
    (line,) = htr.Reader().read(side_by_side(*names)).pages[0].lines
    assert line.text == " ".join(TEXTS[name] for name in names)
    assert [word.lang == "en" for word in line.words] == [w.text.isascii() for w in line.words]
    assert (line.lang == "en") != TEXTS[guest].isascii()
    lefts = [word.box.x for word in line.words]
    assert lefts == sorted(lefts)


@pytest.mark.parametrize("order", [1, -1])
def test_the_script_may_change_at_a_slash(order):
    names = ("english-word", "nepali-word")[::order]
    left, right = (trimmed(find_writing(grey_sample(name)).ink) for name in names)
    left, right = (scaled(ink, 50 / len(ink), 50 / len(ink)) for ink in (left, right))
    slash = cv2.line(np.zeros((60, 24), np.uint8), (21, 2), (3, 57), 255, 3, cv2.LINE_AA) / 255
    x = left.shape[1]
    ink = paste([(left, 0, 5), (slash.astype(np.float32), x + 1, 0), (right, x + 26, 5)])
    text = htr.Reader().read((255 - 230 * np.pad(ink, 15)).astype(np.uint8)).text
    assert text == "/".join(TEXTS[name] for name in names)


def test_a_line_of_only_a_number_takes_the_language_of_its_page():
    line = grey_sample("hindi-line")
    page = np.full((len(line) + 260, line.shape[1] + 40), line[0, 0])
    for top in (10, 90):
        page[top : top + len(line), 20:-20] = np.minimum(page[top : top + len(line), 20:-20], line)
    print_text(page, "2475", 60, len(page) - 50, 1.4)
    (read,) = htr.Reader().read(page).pages
    assert read.lines[-1].text == "2475"
    assert read.lines[-1].lang == read.lines[-1].words[0].lang == read.lang == "hi"


def test_a_long_page_needs_a_clearer_word_in_the_other_script_than_a_line(monkeypatch):
    line = np.array(side_by_side("nepali-word", "english-line"))
    page = np.vstack([line, np.full((800, line.shape[1]), line[0, 0])])
    for row, text in enumerate(LINES[:4] * 3):
        print_text(page, text, 30, 220 + 62 * row, 1.2)
    reader = htr.Reader(second_opinion=False)
    assert TEXTS["nepali-word"] in reader.read(page).text

    gains = mixed._gains
    monkeypatch.setattr(mixed, "_gains", lambda *arguments: gains(*arguments).clip(max=1))
    assert TEXTS["nepali-word"] in reader.read(line).text
    assert not has_devanagari(reader.read(page).text)


def test_a_named_language_is_the_only_one():
    assert htr.Reader(lang="en").read(side_by_side("nepali-word", "english-line")).text.isascii()


@needs_shared
def test_a_header_line_is_not_taken_for_a_crossing_out():
    english = [s for s in load_dataset(SHARED / "iam-words-val.parquet") if len(s.text) == 5]
    nepali = load_dataset(SHARED / "nepali-words-val.parquet")[::12]
    reader, found = htr.Reader(second_opinion=False), 0
    for place, guest in enumerate(nepali):
        words = [*english[4 * place :][:2], guest, *english[4 * place + 2 :][:2]]
        found += has_devanagari(reader.read(in_a_row(words)).text)
    assert found >= 0.9 * len(nepali)


@needs_shared
def test_a_header_line_is_not_taken_for_an_arrow():
    situation, _ = load_situations(SHARED.parent / "situations")["mixed-english-with-hindi"][2]
    assert "खेती" in htr.Reader(second_opinion=False).read(situation.image).text.split()


@needs_shared
def test_a_short_word_at_the_end_of_a_line_is_not_passed_over():
    english = [s for s in load_dataset(SHARED / "iam-words-val.parquet") if len(s.text) == 5]
    short = [s for s in load_dataset(SHARED / "nepali-words-val.parquet") if len(s.text) == 2]
    reader = htr.Reader(second_opinion=False)
    lines = (in_a_row([*english[4 * place :][:4], guest]) for place, guest in enumerate(short))
    assert sum(has_devanagari(reader.read(line).text) for line in lines) >= 0.9 * len(short) > 0


def in_a_row(samples):
    pieces, left = [], 0
    for sample in samples:
        writing = find_writing(open_grey(sample.image))
        factor = (15 if sample.text.isascii() else 19) / writing.geometry.core
        ink = scaled(writing.ink, factor, factor)
        pieces.append((ink, left, -factor * writing.geometry.middle.mean()))
        left += ink.shape[1] + 20
    return (250 - 220 * np.pad(paste(pieces), 12).clip(0, 1)).astype(np.uint8)
