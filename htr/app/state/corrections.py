"""The lines that a visitor has mended, as a data set for `htr train`."""

import csv
import io
import json
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from htr.app.state.downloads import zipped
from htr.app.state.items import Item
from htr.app.state.pictures import encode
from htr.datasets.corrections import FORMAT, FORMAT_VERSION
from htr.text.signs import SIGNS


@dataclass(frozen=True, eq=False)
class Correction:
    origin: Hashable  # the same for a line whose file is brought again
    image: np.ndarray  # the upright line, in grey
    text: str
    checked: bool  # no unsure word is left in its line


def corrections_of(item: Item) -> list[Correction]:
    """Not lines with a tick or a crossed-out word, as their picture and text may differ."""
    return [
        Correction(
            (item.name, len(item.data), sheet.number, analysis.region.box),
            analysis.region.image,
            text,
            not any(word.doubtful for word in line.words),
        )
        for sheet in item.sheets
        for line in sheet.edits
        if line.status == "mended" and not line.struck and line.checked is None
        for analysis, text in sheet.parts_of(line)
        if text and not SIGNS & set(text)
    ]


def as_data_set(corrections: Iterable[Correction]) -> bytes:
    return zipped(_files(corrections))


def _files(corrections: Iterable[Correction]) -> Iterator[tuple[str, bytes]]:
    table = io.StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_ALL)
    writer.writerow(("file", "text"))
    for number, correction in enumerate(corrections, 1):
        image = encode(correction.image)
        # The checksum keeps names apart when several downloads are unpacked into one folder.
        name = f"images/{number:04}-{crc32(image):08x}.png"
        writer.writerow((name, correction.text))
        yield name, image
    yield "labels.csv", table.getvalue().encode("utf-8-sig")
    manifest = {"format": FORMAT, "format_version": FORMAT_VERSION}
    yield "manifest.json", (json.dumps(manifest, indent=1) + "\n").encode()
