import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from htr.errors import ImageError
from htr.images import limits, memory, open_colour_pages, open_grey
from tests.images.pictures import FILE_KINDS, exif, inked, saved, scribble

COLOURED = inked(scribble(), "navy", "ivory")
PIXELS = COLOURED.width * COLOURED.height
PEAK = """
import re, sys
from htr.images import open_grey
def peak():
    return 1024 * int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
open_grey(sys.argv[1])
before = peak()
open_grey(sys.argv[2])
print(peak() - before)
"""


def test_a_108_megapixel_webp_is_refused_with_the_size_that_fits():
    data = bytearray(saved(COLOURED, "WEBP"))
    assert data[12:16] == b"VP8 "
    data[26:30] = (12_000).to_bytes(2, "little") + (9_000).to_bytes(2, "little")
    with pytest.raises(ImageError, match=r"^a.webp \(12000 x 9000\) .*memory.* 44 megapixels"):
        open_grey(bytes(data), "a.webp")


@pytest.mark.parametrize("kind", FILE_KINDS)
def test_every_kind_of_file_is_held_to_the_budget(kind, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DECODING_BYTES", PIXELS)
    with pytest.raises(ImageError, match="too much memory"):
        open_grey(FILE_KINDS[kind](scribble()))


def test_a_jpeg_too_large_for_its_colours_is_decoded_in_grey(monkeypatch):
    data = saved(COLOURED, "JPEG", quality=95)
    grey = open_grey(data).astype(int)
    monkeypatch.setattr(limits, "MAX_DECODING_BYTES", 4 * PIXELS)
    assert np.abs(open_grey(data) - grey).mean() < 1
    assert np.abs(next(open_colour_pages(data)) - grey[:, :, None]).mean() < 1


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize(
    ("format", "options"),
    [
        ("WEBP", {"method": 0}),
        ("JPEG", {"exif": exif(6)}),
        ("JPEG", {"progressive": True, "subsampling": 0}),
        ("TIFF", {"compression": "tiff_lzw", "strip_size": 2**30}),
    ],
)
def test_the_estimate_covers_what_a_decoder_takes(tmp_path, format, options):
    small, large = tmp_path / "small", tmp_path / "large"
    COLOURED.save(small, format, **options)
    Image.new("RGB", (5000, 4000), "ivory").save(large, format, **options)
    taken = int(subprocess.check_output([sys.executable, "-c", PEAK, small, large]))
    with Image.open(large) as image:
        estimate = 20e6 * memory.bytes_per_pixel(image, "L")
    assert estimate / 2 < taken < estimate + 25e6  # strips take the same at any size
