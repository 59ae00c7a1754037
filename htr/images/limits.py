"""How large an input may be. Each limit is checked before pixels are decoded."""

from htr.errors import ImageError

MAX_BYTES = 1_000_000_000
MAX_PIXELS = 210_000_000  # a page; the largest phone cameras give 200 million
MAX_PAGES = 2_000
MAX_DECODING_BYTES = 850_000_000  # with the models, a process stays under 1 GB


def check_bytes(size: int, name: str) -> None:
    if size == 0:
        raise ImageError(f"{name} is empty (0 bytes): copy or download it again")
    if size > MAX_BYTES:
        raise ImageError(
            f"{name} is over the limit of {MAX_BYTES // 10**6:,} MB: split it or save it smaller"
        )


def check_pixels(width: int, height: int, name: str) -> None:
    if width < 1 or height < 1:
        raise ImageError(f"{name} has no pixels ({width} x {height}): check how it was cropped")
    if width * height > MAX_PIXELS:
        raise too_many_pixels(f"{name} ({width} x {height})")


def check_memory(width: int, height: int, bytes_per_pixel: float, name: str) -> None:
    most = MAX_DECODING_BYTES / bytes_per_pixel
    if width * height > most:
        raise ImageError(
            f"{name} ({width} x {height}) would take too much memory to decode: scale it down "
            f"to {int(most / 10**6)} megapixels, or save it as a plain JPEG"
        )


def too_many_pixels(name: str) -> ImageError:
    return ImageError(
        f"{name} is over the limit of {MAX_PIXELS // 10**6} megapixels: scale it down"
    )


def check_pages(count: int, name: str) -> None:
    if count > MAX_PAGES:
        raise ImageError(f"{name} has {count:,} pages, over the limit of {MAX_PAGES:,}: split it")
