"""A reader that takes its text from a PNG's metadata, so that these tests run no network.

Run as a module, it is the `htr` command with this reader. A few texts make it misbehave.
"""

import os
import sys
import time
from functools import partial
from pathlib import Path

from PIL import Image, PngImagePlugin

from htr.document import Alternative, Box, Document, Line, Page, Word, Zones
from htr.errors import ImageError, ModelError
from htr.images import open_pages, source_name

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-m", "tests.batch.labelled_reader"]


def write_image(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    metadata = PngImagePlugin.PngInfo()
    metadata.add_text("says", text)
    Image.new("L", (40, 20), 200).save(path, "PNG", pnginfo=metadata)
    return str(path)


def wait_for(condition):
    deadline = time.monotonic() + 180  # only so that a failure ends
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def stalled_process(marker):
    """The id of the process that has met the text `stall:MARKER`."""
    return int(wait_for(lambda: marker.exists() and marker.read_text()))


class LabelledReader:
    def __init__(self, options):
        if options.model:
            raise ModelError(f"{options.model} is not a model")

    def read_many(self, sources):
        for source in sources:
            try:
                yield self._read(source)
            except ImageError as error:
                yield error

    def _read(self, source):
        shapes = [page.shape for page in open_pages(source)]
        with Image.open(source) as image:
            text = image.info.get("says", "unlabelled")
        if text == "crash":
            os._exit(9)
        if text == "fault":
            raise ZeroDivisionError
        if text.startswith("stall:") and not (marker := Path(text[6:])).exists():
            marker.write_text(str(os.getpid()))
            time.sleep(180)
        box, confidence = Box(1, 2, 30, 10), 0.3 if text == "smudge" else 0.912345
        zones = Zones(None, box, box, None, (box,))
        word = Word(text, box, confidence, (Alternative(text, confidence),), zones)
        lines = (Line(text, box, confidence, (word,)),) if text else ()
        unread = (box, box) if text == "faint" else ()
        pages = (Page(w, h, "en", lines, unread=unread) for h, w in shapes)
        return Document(source_name(source), tuple(pages))


def factory(options):
    return partial(LabelledReader, options)


if __name__ == "__main__":
    from htr.batch import engine
    from htr.cli import main
    from tests.batch import labelled_reader

    engine.ReaderFromOptions = labelled_reader.factory
    sys.exit(main())
