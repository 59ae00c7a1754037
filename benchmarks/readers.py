"""The ways of reading that are compared. Each function here runs in a worker process."""

from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks import page_ppocr, tesseract
from benchmarks.sets import DataSet
from htr import Document, HTRError, Reader
from htr.ctc.compiled import compile_from_now_on
from htr.images import open_grey

Images = list[bytes | Path]

DECODINGS: dict[str, dict[str, Any]] = {
    "Best path": {"decoder": "bestpath", "correct": False},
    "Best path, corrected": {"decoder": "bestpath"},
    "Beam": {"decoder": "beam", "correct": False},
    "Beam, corrected": {"decoder": "beam"},
    **{
        f"Word beam, `{mode}`": {"wordbeam_mode": mode, "correct": False}
        for mode in ("words", "ngrams", "forecast", "sample")
    },
    "Word beam, `forecast`, corrected": {},
}


@cache
def _reader(**options: Any) -> Reader:
    cv2.setNumThreads(1)
    compile_from_now_on()
    return Reader(threads=1, **options)


def read(options: dict[str, Any], images: Images) -> list[Document]:
    """An image that cannot be opened counts as read empty, as it does in `htr eval`."""
    outcomes = _reader(**options).read_many(images)
    return [Document("", ()) if isinstance(outcome, HTRError) else outcome for outcome in outcomes]


def read_with_each_decoder(options: dict[str, Any], images: Images) -> list[dict[str, str]]:
    """The network runs once for all of them."""
    decoders = {name: _reader(**options | changes) for name, changes in DECODINGS.items()}
    return [
        {name: decoder.transcribe(analysis).text for name, decoder in decoders.items()}
        for analysis in map(_reader(**options).analyse, images)
    ]


def read_with_peer(peer: str, data_set: DataSet, images: Images) -> list[str]:
    cv2.setNumThreads(1)
    are_crops = data_set.unit in ("words", "lines")
    if peer == "Tesseract":
        return tesseract.read([open_grey(image) for image in images], data_set.lang, are_crops)
    return [page_ppocr.read(_in_colour(image), are_crops) for image in images]


def _in_colour(image: bytes | Path) -> np.ndarray:
    data = image if isinstance(image, bytes) else image.read_bytes()
    return np.asarray(cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR))
