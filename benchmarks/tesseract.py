"""Tesseract on one thread, to compare with."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

_LANGUAGES = {"en": "eng", "fr": "fra", "ne": "nep", "hi": "hin"}
_LINE_HEIGHT, _MARGIN = 48, 10


def read(images: list[np.ndarray], lang: str, are_crops: bool) -> list[str]:
    """A crop is given as one line, with the margin and the size of letter that it asks for."""
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{number}.png") for number in range(len(images))]
        for grey, path in zip(images, paths, strict=True):
            image = Image.fromarray(grey)
            (_as_line(image) if are_crops else image).save(path)
        listing = Path(scratch, "list.txt")
        listing.write_text("\n".join(map(str, paths)))
        mode = "7" if are_crops else "6"  # one line, or one block of lines
        command = ["tesseract", str(listing), "-", "-l", _LANGUAGES[lang], "--psm", mode]
        variables = os.environ | {"OMP_THREAD_LIMIT": "1"}
        done = subprocess.run(command, capture_output=True, check=True, env=variables)
    return done.stdout.decode().split("\f")[: len(images)]


def _as_line(image: Image.Image) -> Image.Image:
    width = max(1, image.width * _LINE_HEIGHT // image.height)
    image = ImageOps.autocontrast(image).resize((width, _LINE_HEIGHT))
    return ImageOps.expand(image, _MARGIN, int(np.quantile(np.asarray(image), 0.7)))
