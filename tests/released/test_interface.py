"""A program written against the released commit keeps working. `freeze.py` recorded what it had."""

import json
from pathlib import Path

import numpy as np
import pytest

import htr
from htr import decoding
from htr.drawing import draw_boxes
from htr.export import FORMATS, export, export_files
from htr.images import open_grey
from htr.layout import find_layout
from htr.layout.zones import word_zones
from tests.released import interface
from tests.samples import TEXTS, sample

RELEASED = json.loads(Path(__file__).with_name("6717834.json").read_bytes())
FLAG_VALUES = {"--minutes": "0.5", "--learning-rate": "1e-3", "--host": "::1"}


@pytest.mark.parametrize("name", RELEASED["names"])
def test_every_name_takes_its_released_arguments(name):
    found, released = interface.find(name), RELEASED["names"][name]
    if released is None:
        return
    now = interface.parameters(found)
    positional = [key for key, kind, _ in released if kind.startswith("POSITIONAL")]
    assert [key for key, kind, _ in now if kind.startswith("POSITIONAL")][: len(positional)] == (
        positional
    )
    assert {key for key, *_ in released} <= {key for key, *_ in now}
    assert {key for key, _, needed in now if needed} <= {k for k, _, needed in released if needed}


def test_every_name_is_still_exported():
    for name in RELEASED["names"]:
        module, _, path = name.partition(":")
        if module in ("htr", "htr.decoding", "htr.export"):
            assert path.partition(".")[0] in interface.find(f"{module}:__all__")


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag_takes_its_released_values(command):
    parser = interface.parser_of(command)
    switches = {flag for a in parser._actions if a.nargs == 0 for flag in a.option_strings}
    paths = [] if command == "app" else ["input"]
    for flag, choices in RELEASED["flags"][command].items():
        assert flag in interface.flags(command)
        if flag in ("-h", "--help"):
            continue
        for value in choices or [FLAG_VALUES.get(flag, "2")]:
            given = [flag] if flag in switches else [flag, value]
            assert parser.parse_known_args([*paths, *given])[1] == []


def test_every_output_has_its_released_fields(tmp_path):
    outputs = interface.outputs(tmp_path)
    lost = {name: set(fields) - set(outputs[name]) for name, fields in RELEASED["outputs"].items()}
    assert {name: fields for name, fields in lost.items() if fields} == {}


def test_the_released_examples_of_reading():
    path, text = sample("english-word"), TEXTS["english-word"]
    reader = htr.Reader(lang="en", decoder="wordbeam")
    document = reader.read(path)
    (word,) = document.words
    assert (word.text, word.alternatives[0].text) == (text, text) and 0 < word.confidence <= 1
    assert reader.with_options(decoder="beam").transcribe(reader.analyse(path)).text == text
    read, failed = reader.read_many([path.read_bytes(), b""])
    assert read.text == text and isinstance(failed, htr.HTRError)
    assert draw_boxes(path, document, page=0).size[::-1] == open_grey(path).shape
    assert export([document], "pdf", sources=[path]).startswith(b"%PDF")
    assert export([document], "text").decode().strip() == text
    assert [suffix for suffix, _ in export_files(document, "pagexml")] == [".page.xml"]
    suffixes = {"text": ".txt", "alto": ".alto.xml", "pagexml": ".page.xml"}
    for name in RELEASED["flags"]["read"]["--format"]:
        assert FORMATS[name].suffix == suffixes.get(name, f".{name}")


def test_the_released_examples_of_layout():
    layout = find_layout(open_grey(sample("english-page")), keep_steps=True)
    assert (layout.kind, layout.rotation, len(layout.regions)) == ("page", 0, 5)
    assert {"Flattened", "Binarised", "Lines"} <= set(layout.steps)
    line = layout.regions[1]
    assert 0 < line.box_of(0, line.image.shape[1] / 2).w < line.box.w
    (word,) = find_layout(open_grey(sample("nepali-word"))).regions
    zones = word_zones(word, 0, word.image.shape[1])
    assert zones.header.y < zones.core.y + zones.core.h and zones.characters


def test_the_released_examples_of_decoding():
    alphabet = "aceht "
    scores = 6.0 * np.eye(len(alphabet) + 1)[[alphabet.index(label) for label in "the cat"]]
    model = decoding.LanguageModel(decoding.build_lexicon(corpus="the cat ate the hat"))
    best, *_ = decoding.word_beam_search(scores, alphabet, model, width=25, mode="forecast")
    assert (best.text, tuple(best.frames[0])) == ("the cat", (0, 1)) and best.confidence > 0.5
    assert decoding.best_path(scores, alphabet)[0].text == "the cat"
    assert decoding.beam_search(scores, alphabet)[0].text == "the cat"
    assert decoding.correct(scores, alphabet, "the cet", model)[0].text == "the cat"
    assert 0 < decoding.ctc_loss(scores, alphabet, "the cat") < 1
