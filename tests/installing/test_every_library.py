"""One use of each dependency. `.ci/installs` runs this with their lowest allowed versions too."""

import io

import pillow_heif
import pyarrow
import pyarrow.parquet
import pytest
from PIL import Image

import htr
from htr.ctc.compiled import compile_from_now_on
from htr.datasets import load_dataset
from htr.export import FORMATS, export
from tests.app.servers import HTR_APP, serving
from tests.samples import TEXTS, sample


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WEBP", "TIFF", "HEIC", "PDF"])
def test_each_kind_of_file_is_read_and_written_in_every_format(kind):
    scan = io.BytesIO()
    picture = Image.open(sample("english-word")).convert("RGB")
    if kind == "HEIC":
        pillow_heif.from_pillow(picture).save(scan)
    else:
        picture.save(scan, kind)
    document = htr.Reader().read(scan.getvalue())
    assert document.text == TEXTS["english-word"]
    written = {name: export([document], name, sources=[scan.getvalue()]) for name in FORMATS}
    assert all(written.values())
    assert htr.Reader().read(written["pdf"]).text == document.text


def test_a_page_and_devanagari_are_read_from_parquet_with_compiled_decoders(tmp_path):
    names = ("english-page", "nepali-word")
    rows = [{"image": sample(name).read_bytes(), "text": TEXTS[name]} for name in names]
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), tmp_path / "set.parquet")
    compile_from_now_on()
    page, word = htr.Reader().read_many(s.image for s in load_dataset(tmp_path / "set.parquet"))
    assert "the garden" in page.text.lower() and word.text == TEXTS["nepali-word"]


def test_the_app_starts():
    with serving(HTR_APP) as server:
        assert server.link.startswith("http://127.0.0.1:")
