"""What a file says about itself, without decoding its pixels."""

from typing import NamedTuple

import numpy as np
from PIL import Image

from htr.images import raster
from htr.images.kinds import HEAD_BYTES, kind_of
from htr.images.source import ImageSource, open_stream, source_name

_OPENED_EVERYWHERE = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "JPEG2000", "PPM")


class Header(NamedTuple):
    kind: str
    frames: int = 1  # counted in a TIFF only
    orientation: int = 1  # EXIF's number for the turn that sets the stored pixels upright

    @property
    def is_plain(self) -> bool:
        """Whether other programs see the pixels that we read. Many ignore an EXIF turn."""
        return self.kind in _OPENED_EVERYWHERE and self.frames == self.orientation == 1


def read_header(source: ImageSource, name: str | None = None) -> Header:
    if isinstance(source, Image.Image | np.ndarray):
        return Header("pixels")
    name = name or source_name(source)
    with open_stream(source, name) as stream:
        kind = kind_of(stream.read(HEAD_BYTES), name)
        if kind not in _OPENED_EVERYWHERE:
            return Header(kind)
        stream.seek(0)
        with raster.decoding(name, kind), Image.open(stream, formats=[kind]) as image:
            frames = getattr(image, "n_frames", 1) if kind == "TIFF" else 1
            # Pillow would decode a whole PNG to look for EXIF data behind its pixels.
            is_tagged = kind != "PNG" or "exif" in image.info
            return Header(kind, frames, raster.orientation_of(image) if is_tagged else 1)
