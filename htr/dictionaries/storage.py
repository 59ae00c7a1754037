"""Keep built lexicons on disk: building one takes seconds, and loading it milliseconds."""

import os
import threading
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from htr.atomic import replacing
from htr.decoding.lexicon import Lexicon, Tables
from htr.dictionaries.counts import ENGLISH_CAPITALS, ENGLISH_MARKS, NEPALI_WORDS, PAIRS
from htr.dictionaries.sphinx import trigram_file

_PACKAGE = Path(__file__).resolve().parents[1]
_RECIPE = (
    "dictionaries/__init__.py",
    "dictionaries/counts.py",
    "dictionaries/sphinx.py",
    "decoding/lexicon.py",
    "decoding/ngrams.py",
    "decoding/spelling.py",
    "text/devanagari.py",
)
_lock = threading.Lock()


def cache_folder() -> Path:
    if chosen := os.environ.get("HTR_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("htr-reader", appauthor=False)


def cached_lexicon(name: str, build: Callable[[], Lexicon]) -> Lexicon:
    """A missing, damaged or unwritable cache costs only time."""
    files = (
        ENGLISH_CAPITALS,
        ENGLISH_MARKS,
        NEPALI_WORDS,
        *PAIRS.values(),
        *(_PACKAGE / file for file in _RECIPE),
    )
    recipe = b"".join(path.read_bytes() for path in files) + bytes([trigram_file() is None])
    path = cache_folder() / f"{name}-{zlib.crc32(recipe):08x}.npz"
    with _lock:
        with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return _load(path)
        lexicon = build()
        with suppress(OSError):
            _save(lexicon, path)
        return lexicon


def _load(path: Path) -> Lexicon:
    with path.open("rb") as file, np.load(file) as stored:
        symbols, key_text = (stored[name].tobytes().decode() for name in ("symbols", "key_text"))
        return Lexicon(symbols, key_text, Tables(*(stored[name] for name in Tables._fields)), {})


def _save(lexicon: Lexicon, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    texts = {"symbols": lexicon.symbols, "key_text": lexicon.key_text}
    arrays: dict[str, Any] = {
        name: np.frombuffer(text.encode(), np.uint8) for name, text in texts.items()
    }
    with replacing(path) as draft:
        np.savez(draft, **arrays, **lexicon.tables._asdict())
