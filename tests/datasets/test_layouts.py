import zipfile

import numpy as np
import pyarrow
import pyarrow.parquet
import pytest

from htr.datasets import WordPosition, load_dataset
from htr.errors import DatasetError, ImageError
from htr.images import open_grey

WORDS = b"""# format: z01-000u-00-00 ok 154 1 408 768 27 51 AT A
z01-000u-00-00 ok 150 40 70 20 50 AT One
z01-000u-00-01 err 150 -1 -1 -1 -1 NN bad
z01-000u-00-02 ok 150 1 90 71 20 50 CD 1 000
z01-000u-00-03 ok 150 95 72 5 5 , ,
"""
WORD_IMAGES = {f"z01/z01-000u/z01-000u-00-0{n}.png": b"%d" % n for n in range(4)}
IAM_LISTS = {
    "ascii/words.txt": WORDS,
    "ascii/lines.txt": b"z01-000u-00 err 150 19 40 70 160 80 One|1 000|,\n",
    "ascii/forms.txt": b"z01-000u 042 2 prt 7 5 52 36\n",
}
IAM_WORDS = [(b"0", "One"), (b"2", "1 000"), (b"3", ",")]
LAYOUTS = {
    "table": (
        {
            "images/नाम.png": b"a",
            "labels.csv": "file,text\nimages/नाम.png,7".encode(),
            "m.json": b"",
        },
        [(b"a", "7")],
    ),
    "pairs": (
        {"a.png": b"a", "a.gt.txt": b"one\r\n", "s/b.bin.png": b"b", "s/b.gt.txt": b"two"},
        [(b"a", "one"), (b"b", "two")],
    ),
    "iam words": (IAM_LISTS | {f"words/{k}": v for k, v in WORD_IMAGES.items()}, IAM_WORDS),
    "iam lines": (IAM_LISTS | {"lines/z01/z01-000u-00.png": b"l"}, [(b"l", "One 1 000 ,")]),
    "simplehtr": (
        {"gt/words.txt": WORDS} | {f"img/{k}": v for k, v in WORD_IMAGES.items()},
        IAM_WORDS,
    ),
    "classes": (
        {
            "character_1_ka/1.png": b"a",
            "character_36_gya/1.png": b"b",
            "digit_0/1.png": b"c",
            "digit_0/._1.png": b"litter",
            "अ/1.png": b"d",
            "क्षि/1.png": b"e",
            "$RECYCLE.BIN/1.png": b"litter",
        },
        [(b"a", "क"), (b"b", "ज्ञ"), (b"c", "०"), (b"d", "अ"), (b"e", "क्षि")],
    ),
}


def folder_of(root, files):
    for name, data in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
    return root


def zip_of(root, files):
    with zipfile.ZipFile(root / "set.zip", "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return root / "set.zip"


def contents(path):
    return [
        (
            sample.image if isinstance(sample.image, bytes) else sample.image.read_bytes(),
            sample.text,
        )
        for sample in load_dataset(path)
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("make", [folder_of, zip_of])
@pytest.mark.parametrize("wrapper", ["", "my set/"])
def test_layouts(tmp_path, layout, make, wrapper):
    files, expected = LAYOUTS[layout]
    assert contents(make(tmp_path, {wrapper + k: v for k, v in files.items()})) == expected


def test_iam_gives_writer_and_placement(tmp_path):
    first = load_dataset(folder_of(tmp_path, LAYOUTS["iam words"][0]) / "ascii/words.txt")[0]
    assert (first.writer, first.placement) == ("042", WordPosition("z01-000u-00", 40, 70))


@pytest.mark.parametrize("make", [folder_of, zip_of])
def test_splits_are_not_joined_but_can_be_named(tmp_path, make):
    path = make(tmp_path, {"Train/digit_1/a.png": b"a", "Test/digit_2/b.png": b"b"})
    with pytest.raises(DatasetError, match=r"several data sets \(Test, Train\)"):
        load_dataset(path)
    assert contents(path / "Train") == [(b"a", "१")]


@pytest.mark.parametrize("make", [folder_of, zip_of])
def test_a_missing_image_fails_only_when_opened(tmp_path, make):
    (sample,) = load_dataset(make(tmp_path, {"labels.tsv": b"gone.png\tword"}))
    with pytest.raises(ImageError, match=r"gone\.png does not exist"):
        open_grey(sample.image, sample.name)


@pytest.mark.parametrize("label_first", [False, True])
@pytest.mark.parametrize("headings", [False, True])
def test_table_of_pixels(tmp_path, label_first, headings):
    pixels = (np.arange(1024) % 251).astype(np.uint8)
    rows = [[*map(str, pixels), label] for label in ("character_02_kha", "digit_9")]
    rows = [[*(f"pixel_{n:04}" for n in range(1024)), "character"]] * headings + rows
    rows = [row[-1:] + row[:-1] for row in rows] if label_first else rows
    (tmp_path / "data.csv").write_text("\n".join(map(",".join, rows)))
    samples = load_dataset(tmp_path / "data.csv")
    assert [sample.text for sample in samples] == ["ख", "९"]
    assert np.array_equal(open_grey(samples[0].image), pixels.reshape(32, 32))


def test_parquet_alone_or_in_shards(tmp_path):
    for n in range(2):
        table = pyarrow.table({"image": [{"bytes": b"a", "path": None}], "text": [f"00{n}"]})
        pyarrow.parquet.write_table(table, tmp_path / f"train-0000{n}-of-00002.parquet")
    assert contents(tmp_path / "train-00001-of-00002.parquet") == [(b"a", "001")]
    assert contents(tmp_path) == [(b"a", "000"), (b"a", "001")]


@pytest.mark.parametrize(
    ("files", "path", "cause"),
    [
        ({}, "gone", "does not exist"),
        ({"a.png": b"a", "images/b.png": b"b"}, "", "no labelled images"),
        ({"jpg/a.jpg": b"a"}, "", "no labels for them.*'jpg' is not one character"),
        ({"a/1.png": b"a", "2021/1.png": b"a"}, "", "'2021' is not one character"),
        ({"labels.csv": b"file,text\na.png,\nb.png, "}, "", "all their labels are empty"),
        ({"a.png": b"a", "a.gt.txt": b"\n"}, "", "all their labels are empty"),
        ({"a.png": b"a"}, "a.png", "is one image"),
        ({"a.zip": b"PK\x03\x04"}, "a.zip", "cut-off zip"),
        ({"a.parquet": b"PAR1"}, "a.parquet", "not a readable parquet"),
        ({"a.xlsx": b"PK\x03\x04"}, "a.xlsx", "save it as CSV"),
        ({"train.csv": b"a.png,a", "test.csv": b"b.png,b"}, "", "several data sets"),
        ({"gt/words.txt": WORDS}, "", "none of its images"),
        ({"gt/words.txt": WORDS + b"z01-000u-00-04 ok"}, "", "line 6"),
        ({"d.csv": b"0," * 1024 + b"a\n0,0,b"}, "", "line 2 is not 1,024 pixels"),
    ],
)
def test_errors_name_the_cause(tmp_path, files, path, cause):
    with pytest.raises(DatasetError, match=cause):
        load_dataset(folder_of(tmp_path, files) / path)


@pytest.mark.parametrize("make", [folder_of, zip_of])
@pytest.mark.parametrize("path", ["", "set/labels.csv"])
def test_the_version_of_corrections_is_checked(tmp_path, make, path):
    def load(manifest):
        files = {"set/a.png": b"a", "set/labels.csv": b"a.png,one", "set/manifest.json": manifest}
        return contents(make(tmp_path, files) / path)

    ours = b'{"format": "htr-corrections", "format_version": %s}'
    assert load(ours % b"1") == load(b"another program's") == [(b"a", "one")]
    with pytest.raises(DatasetError, match=r"manifest.json is from a newer release.*version 2"):
        load(ours % b"2")
    for damaged in (ours % b'"one"', ours[:35]):
        with pytest.raises(DatasetError, match=r"manifest\.json is damaged"):
            load(damaged)
