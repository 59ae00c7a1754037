"""Get ready for the first Predict while the visitor chooses an image.

Compiling the decoders takes long in a new environment, and would hold up every reading in its
process. So another process fills Numba's cache, and the server then only loads from it.
"""

import gc
import logging
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import cv2
import numpy as np

from htr.app.readers import languages, new_reader
from htr.ctc.compiled import compile_from_now_on, stay_plain_for
from htr.dictionaries import built_in_lexicon
from htr.errors import HTRError
from htr.options import DECODERS
from htr.reader import Reader

_COMPILING_SECONDS = 15


@contextmanager
def warming_up() -> Iterator[None]:
    stay_plain_for(_COMPILING_SECONDS)
    compiler = subprocess.Popen(
        [sys.executable, "-m", __name__],
        cwd=Path(__file__).parents[2],  # -m imports from the working folder first
        stdin=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    stopped = threading.Event()
    thread = threading.Thread(target=_warm_up, args=(compiler, stopped), daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        compiler.kill()
        thread.join(10)  # ONNX Runtime aborts if the interpreter ends while it works


def _warm_up(compiler: "subprocess.Popen[bytes]", stopped: threading.Event) -> None:
    try:
        reader = new_reader()
        reader.analyse(_writing())
        if "en" in languages() and not stopped.is_set():
            built_in_lexicon(("en",))
        if compiler.wait() == 0 and not stopped.is_set():
            _use_every_decoder(reader)
    except HTRError as error:  # visitors are told when they meet it
        logging.getLogger(__name__).warning("%s", error)
    gc.freeze()  # Streamlit collects after every run, and would walk all that was loaded


def _use_every_decoder(reader: Reader) -> None:
    compile_from_now_on()
    analysis = reader.analyse(_writing())
    for decoder in DECODERS:
        reader.with_options(decoder=decoder).transcribe(analysis)


def _writing() -> np.ndarray:
    """Misspelt, so that correction runs too."""
    paper = np.full((80, 420), 255, np.uint8)
    return cv2.putText(paper, "warmng up now", (15, 52), cv2.FONT_HERSHEY_SIMPLEX, 1.4, (0,), 2)


if __name__ == "__main__":
    _use_every_decoder(Reader(lang="en", layout="line", second_opinion=False, threads=1))
