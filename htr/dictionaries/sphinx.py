"""Read the English trigram model that comes inside the pocketsphinx package.

Its file is a trie that runs backwards, from a word to the words before it, in rows of packed bits.
Only the file is used: the package is never imported.
"""

import math
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from htr.decoding.ngrams import Ngrams, Trigrams
from htr.errors import ModelError

_HEADER = b"Trie Language Model\x03"
_LEVEL_BITS = 16  # a probability is stored as its place in a table of levels
_LOG_BASE = math.log(1.0001)
_WORD_ROW = np.dtype([("probability", "<f4"), ("backoff", "<f4"), ("first_pair", "<u4")])


def trigram_file() -> Path | None:
    """None if pocketsphinx is not installed."""
    package = find_spec("pocketsphinx")
    if package is None or package.origin is None:
        return None
    path = Path(package.origin).parent / "model" / "en-us" / "en-us.lm.bin"
    return path if path.is_file() else None


def read_trigrams(path: Path) -> Trigrams:
    data = path.read_bytes()
    try:
        if not data.startswith(_HEADER):
            raise ValueError("it is no trigram model")
        return _parsed(data)
    except (ValueError, IndexError) as error:
        raise ModelError(
            f"{path} is damaged ({error}): run pip install --force-reinstall pocketsphinx"
        ) from error


def _parsed(data: bytes) -> Trigrams:
    words, pairs, triples, _ = np.frombuffer(data, "<u4", 4, len(_HEADER)).tolist()
    at = len(_HEADER) + 16
    levels = np.frombuffer(data, "<f4", 3 << _LEVEL_BITS, at).reshape(3, -1)
    word_rows = np.frombuffer(data, _WORD_ROW, words + 1, at + levels.nbytes)
    at += levels.nbytes + word_rows.nbytes
    pair_widths = (words.bit_length(), _LEVEL_BITS, _LEVEL_BITS, triples.bit_length())
    (first, backoff, level, first_triple), at = _packed(data, at, pairs + 1, pair_widths)
    (earliest, triple_level), at = _packed(data, at, triples + 1, pair_widths[:2])
    spellings = data[at + 4 :].decode().split("\0")[:words]
    if len(spellings) < words:
        raise ValueError("it is cut short")

    chances = np.exp(levels * _LOG_BASE)
    last = _owners(word_rows["first_pair"])
    used = len(last)  # the header counts a few more
    ending = _owners(first_triple[: used + 1])
    alone = np.exp(word_rows["probability"][:-1] * _LOG_BASE)
    return Trigrams(
        spellings,
        Ngrams(np.arange(words)[None], alone, np.exp(word_rows["backoff"][:-1] * _LOG_BASE)),
        Ngrams(
            np.array([first[:used], last]), chances[0, level[:used]], chances[1, backoff[:used]]
        ),
        Ngrams(
            np.array([earliest[: len(ending)], first[ending], last[ending]]),
            chances[2, triple_level[: len(ending)]],
            np.ones(0, np.float32),
        ),
    )


def _packed(
    data: bytes, at: int, rows: int, widths: tuple[int, ...]
) -> tuple[list[np.ndarray], int]:
    """The columns of a table whose fields have these numbers of bits, and where the table ends."""
    size = (rows * sum(widths) + 7) // 8 + 8
    if at + size > len(data):
        raise ValueError("it is cut short")
    from_each_byte = np.ndarray((size - 3,), "<u4", data, at, (1,))
    bits = np.arange(rows, dtype=np.uint32) * np.uint32(sum(widths))
    columns = []
    for width in widths:
        columns.append((from_each_byte[bits >> 3] >> (bits & 7) & (1 << width) - 1).view(np.int32))
        bits += np.uint32(width)
    return columns, at + size


def _owners(starts: np.ndarray) -> np.ndarray:
    """For each row of the next level, the number of the row that it hangs from."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
