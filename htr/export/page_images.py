"""The images that ALTO, PAGE and hOCR point to."""

import io
import os
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

import numpy as np
from PIL import Image

from htr.document import Document, Page
from htr.errors import OutputError
from htr.images import ImageSource, open_colour_pages
from htr.images.header import read_header
from htr.images.kinds import PAGE_IMAGE_MARK

LONGEST_JPEG_SIDE = 65_500


def relative_name(path: str, folder: Path) -> str:
    """How a file in `folder` names `path`."""
    real = Path(path).parent.resolve() / Path(path).name  # `..` leads out of a link's target
    try:
        return Path(os.path.relpath(real, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return real.as_posix()


def needs_page_images(path: str) -> bool:
    """A pipe cannot be read a second time, so it gets none."""
    return Path(path).is_file() and not read_header(path).is_plain


def page_images(document: Document, source: ImageSource) -> Iterator[tuple[str, bytes]]:
    """The suffix and content of an upright image of each page."""
    for number, (_, pixels) in enumerate(pictured_pages(document, source), 1):
        image, file = least_colours(pixels), io.BytesIO()
        if image.mode == "RGB" and max(image.size) <= LONGEST_JPEG_SIDE:
            image.save(file, "JPEG", quality=92)
            yield f".{number:04}{PAGE_IMAGE_MARK}.jpg", file.getvalue()
        else:
            image.save(file, "PNG", compress_level=3)
            yield f".{number:04}{PAGE_IMAGE_MARK}.png", file.getvalue()


def pictured_pages(document: Document, source: ImageSource) -> Iterator[tuple[Page, np.ndarray]]:
    for page, pixels in zip_longest(document.pages, open_colour_pages(source, document.source)):
        if page is None or pixels is None or pixels.shape[:2] != (page.height, page.width):
            raise OutputError(f"{document.source} has changed since it was read: read it again")
        yield page, pixels


def least_colours(pixels: np.ndarray) -> Image.Image:
    """In mode 1, L or RGB, whichever is the first to lose nothing."""
    red = pixels[:, :, 0]
    if not all(np.array_equal(red, pixels[:, :, channel]) for channel in (1, 2)):
        return Image.fromarray(pixels)
    return Image.fromarray(red if ((red > 0) & (red < 255)).any() else red > 0)
