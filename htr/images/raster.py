"""Decode the files that Pillow reads."""

import importlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import IO

import numpy as np
from PIL import ExifTags, Image

from htr.errors import ImageError
from htr.images import limits, memory
from htr.images.colour import flatten

# Pillow's own guard would warn about a 108-megapixel photo, and refuse a larger one.
if Image.MAX_IMAGE_PIXELS is not None:
    Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS, limits.MAX_PIXELS)

_STRIP_PIXELS = 2_000_000
_PLUGINS = {"WEBP": "PIL.WebPImagePlugin", "TIFF": "PIL.TiffImagePlugin"}


@contextmanager
def decoding(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (ImageError, MemoryError):
        raise
    except Image.DecompressionBombError as error:
        raise limits.too_many_pixels(name) from error
    except Exception as error:  # on damaged data the decoders raise nearly every built-in error
        raise ImageError(
            f"{name} is a damaged or cut-off {kind} file: copy, download or save it again"
        ) from error


def raster_pages(stream: IO[bytes], kind: str, name: str, mode: str) -> Iterator[np.ndarray]:
    _load_plugin(kind, name)
    with decoding(name, kind), closing(Image.open(stream, formats=[kind])) as image:
        # Further frames in other formats are animation, previews or depth maps.
        *earlier, last = _tiff_pages(image, name) if kind == "TIFF" else [image.tell()]
        for frame in earlier:
            image.seek(frame)
            _fit_in_memory(image, name, mode)
            yield upright_pixels(image, name, mode)
        image.seek(last)
        _fit_in_memory(image, name, mode)
        finished = [upright_pixels(image, name, mode, close=True)]
    yield finished.pop()  # keeps no pixels alive here while the page is read


def upright_pixels(image: Image.Image, name: str, mode: str, close: bool = False) -> np.ndarray:
    limits.check_pixels(*image.size, name)
    image.load()
    is_grey = image.mode in ("1", "L") and not image.has_transparency_data
    flat = image if is_grey else flatten(image, mode)
    orientation = orientation_of(image)  # after loading, which turns a TIFF and drops its tag
    if close and flat is not image:
        image.close()  # the colours take four times the memory of the grey
    return to_array(flat, mode, orientation)


def as_stored(upright: np.ndarray, orientation: int) -> np.ndarray:
    """A view of an upright page in the order of its file's pixels, for an EXIF orientation."""
    rows = -1 if orientation in (3, 4, 7, 8) else 1
    columns = -1 if orientation in (2, 3, 6, 7) else 1
    view = upright[::rows, ::columns]
    return view.swapaxes(0, 1) if orientation >= 5 else view


def to_array(flat: Image.Image, mode: str, orientation: int = 1) -> np.ndarray:
    """In strips: turning and converting a whole page would make three more copies of it."""
    width, height = flat.size
    shape = (width, height) if orientation >= 5 else (height, width)
    upright = np.empty(shape if mode == "L" else (*shape, 3), np.uint8)
    stored, rows = as_stored(upright, orientation), max(1, _STRIP_PIXELS // width)
    for top in range(0, height, rows):
        strip = flat.crop((0, top, width, min(top + rows, height)))
        stored[top : top + rows] = np.asarray(strip if strip.mode == mode else strip.convert(mode))
    return upright


def orientation_of(image: Image.Image) -> int:
    try:
        orientation = image.getexif().get(ExifTags.Base.Orientation, 1)
    except Exception:  # damaged metadata is no reason to refuse good pixels
        return 1
    return int(orientation) if orientation in range(1, 9) else 1


def _fit_in_memory(image: Image.Image, name: str, mode: str) -> None:
    width, height = image.size
    limits.check_pixels(width, height, name)
    if width * height * memory.bytes_per_pixel(image, mode) > limits.MAX_DECODING_BYTES:
        image.draft("L", None)  # a JPEG can be decoded without its colours; others ignore this
    limits.check_memory(width, height, memory.bytes_per_pixel(image, mode), name)


def _tiff_pages(image: Image.Image, name: str) -> list[int]:
    count = getattr(image, "n_frames", 1)
    limits.check_pages(count, name)
    pages = []
    for frame in range(count):
        image.seek(frame)
        limits.check_pixels(*image.size, name)
        is_thumbnail_or_mask = image.getexif().get(ExifTags.Base.NewSubfileType, 0) & 0b101
        if not is_thumbnail_or_mask:
            pages.append(frame)
    return pages or [0]


def _load_plugin(kind: str, name: str) -> None:
    """Pillow would load all of its own plugins to find one that is not among the commonest."""
    if kind == "HEIF" and kind not in Image.OPEN:
        import pi_heif

        pi_heif.register_heif_opener()
    elif kind in _PLUGINS:
        importlib.import_module(_PLUGINS[kind])
    elif kind == "AVIF":
        from PIL import features

        if "avif" not in features.get_supported_modules():
            raise ImageError(f"{name} is an AVIF file: upgrade Pillow, or save it as PNG")
