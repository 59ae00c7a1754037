import json
import os
from pathlib import Path

import pytest
from PIL import Image

from tests.batch.labelled_reader import write_image


@pytest.fixture
def scans(tmp_path):
    for name, text in {"a.png": "one", "a.jpg": "दुई", "sub/c.png": ""}.items():
        write_image(tmp_path / "scans" / name, text)
    return tmp_path / "scans"


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file() and not path.name.endswith(".htr-resume")
    }


def test_bad_files_are_named_and_the_rest_are_read(read, tmp_path):
    Path("b.png").touch()
    Path("none").mkdir()
    paths = ["b.png", write_image(Path("f.png"), "fault"), "gone.png", "none"]
    done = read(*paths, write_image(Path("a.png"), "one"), "--format", "jsonl")
    records = [json.loads(line) for line in done.out.splitlines()]
    assert done.code == 1 and records[-1]["text"] == "one"
    assert [record["source"] for record in records] == [*paths, "a.png"]
    for record, cause in zip(
        records, ["is empty", "fault", "not exist", "no images"], strict=False
    ):
        assert cause in record["error"] and record["error"] in done.err


def test_doubts_go_to_standard_error(read):
    done = read(write_image(Path("a.png"), "smudge"))
    assert (done.code, done.out, done.err) == (0, b"smudge\n", 'htr: a.png: unsure of "smudge"\n')
    done = read(write_image(Path("b.png"), ""))
    assert (done.code, done.out, done.err) == (0, b"", "htr: b.png: no handwriting found\n")
    assert read("b.png", "--quiet").err == ""


@pytest.mark.parametrize("format", ["json", "jsonl", "csv", "md", "pdf"])
def test_a_file_gets_what_standard_output_would(read, scans, format):
    (scans / "b.png").touch()
    assert read("scans", "-o", f"new/all.{format}").code == 1
    assert os.listdir("new") == [f"all.{format}"]  # noqa: PTH208
    assert files_in("new")[f"all.{format}"] == read("scans", "--format", format).out


def test_a_folder_gets_a_file_for_each_input(read, scans):
    assert read("scans", "-o", "out").code == 0
    expected = {"a.png.txt": b"one\n", "a.jpg.txt": "दुई\n".encode(), "sub/c.png.txt": b""}
    assert files_in("out") == expected


def test_pagexml_of_many_pages_needs_a_folder(read):
    page = Image.new("L", (9, 9))
    page.save("book.tif", save_all=True, append_images=[page])
    done = read("book.tif", "--format", "pagexml")
    assert (done.code, done.out) == (1, b"") and "-o FOLDER/" in done.err
    assert read("book.tif", "--format", "pagexml", "-o", "out/").code == 0
    ends = ("htr-page.png", "page.xml")
    assert sorted(files_in("out")) == [f"book.tif.000{n}.{end}" for n in (1, 2) for end in ends]


@pytest.mark.parametrize(
    "arguments",
    [
        "scans/a.png -o scans/a.png",
        "scans/sub/old.pdf -o scans/../scans/sub/old.pdf",
        "scans -o scans/sub/old.pdf",
        "scans --format pdf -o scans",
        "scans --format pdf -o scans/sub",
        "-o scans/a.jpg scans/a.png",
        "scans --words words.txt -o words.txt",
        "scans --format alto",
        "scans --resume",
        "scans --model missing -o words.txt",
        "scans --beam-width 0",
        "scans --workers 0",
    ],
)
def test_wrong_calls_change_nothing(read, scans, tmp_path, arguments):
    write_image(scans / "sub/old.pdf", "old")
    Path("words.txt").write_text("one")
    before = files_in(tmp_path)
    done = read(*arguments.split())
    assert (done.code, done.out) == (2, b"") and done.err
    assert files_in(tmp_path) == before


def test_a_result_does_not_replace_an_input_of_its_name(read):
    inputs = [write_image(Path(name), name) for name in ("a.png", "a.png.pdf")]
    before = Path("a.png.pdf").read_bytes()
    done = read(*inputs, "--format", "pdf", "-o", ".")
    assert done.code == 1 and "a.png.pdf is an input" in done.err
    assert Path("a.png.pdf").read_bytes() == before


def test_pdfs_inside_the_input_folder_are_not_read_in_turn(read, scans):
    for _ in range(2):
        assert "read 3 of 3" in read("scans", "--format", "pdf", "-o", "scans/z").err


def test_an_old_result_outlives_a_run_that_reads_nothing(read):
    Path("out.txt").write_text("old")
    assert read("gone.png", "-o", "out.txt").code == 1
    assert files_in(".") == {"out.txt": b"old"}


def test_an_output_that_cannot_be_made(read, scans):
    done = read("scans", "-o", "scans/a.png/out.txt")
    assert done.code == 1 and "cannot be written" in done.err
