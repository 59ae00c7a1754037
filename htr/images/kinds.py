"""Which kinds of file are read. The first bytes decide; a name matters only in a folder."""

import os
import re

from htr.errors import ImageError

SUFFIXES = (
    ".png", ".jpg", ".jpeg", ".jfif", ".webp", ".bmp", ".gif", ".tif", ".tiff",
    ".heic", ".heif", ".avif", ".jp2", ".pbm", ".pgm", ".ppm", ".pdf",
)  # fmt: skip
HEAD_BYTES = 1024
PAGE_IMAGE_MARK = ".htr-page"

# Pillow's names. Its other formats are left out: some of them start outside programs.
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "WEBP": rb"RIFF....WEBP",
    "BMP": rb"BM.{12}[\x0c-\x7c]\0\0\0",
    "GIF": rb"GIF8[79]a",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "AVIF": rb"....ftyp(?:....){0,6}avi[fs]",
    "HEIF": rb"....ftyp(?:hei[cxms]|hev[cxms]|mif1|msf1)",
    "JPEG2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "PPM": rb"P[1-6]\s+[#\d]",
    "PDF": rb".*?%PDF-",
}
_MISTAKES = {
    rb"PK\x03\x04": "is a zip archive or an Office document: unpack it, or export it as PDF",
    rb"(?i).*<svg": "is an SVG drawing: export it as PNG",
    rb"(?i).*<(?:!doctype )?html": "is a web page, not an image: save the picture itself",
    rb"version https://git-lfs": "is a Git LFS pointer, not an image: run `git lfs pull`",
}


def is_image_name(path: str | os.PathLike[str]) -> bool:
    return os.fspath(path).lower().endswith(SUFFIXES)


def is_page_image(path: str | os.PathLike[str]) -> bool:
    """Whether it is the copy of a page that an export points to, and so not an input."""
    return os.fspath(path).rpartition(".")[0].endswith(PAGE_IMAGE_MARK)


def kind_of(head: bytes, name: str) -> str:
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return kind
    for signature, complaint in _MISTAKES.items():
        if re.match(signature, head, re.DOTALL):
            raise ImageError(f"{name} {complaint}")
    raise ImageError(
        f"{name} is not an image: give a PNG, JPEG, WebP, BMP, GIF, TIFF, HEIC or PDF file"
    )
