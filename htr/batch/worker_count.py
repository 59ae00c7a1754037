"""How many worker processes a run gets when the user names no number."""

import os
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import psutil

from htr.batch.inputs import Inputs

_MOST_WORKERS = 4
_WORDS_A_WORKER = 100  # fewer would not repay its start
_BYTES_A_WORD, _WORDS_A_PAGE = 1500, 50
_BYTES_A_WORKER = 1 << 30  # enough for a large photo


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_workers(paths: Sequence[str]) -> int:
    first = islice(Inputs(paths), _MOST_WORKERS * _WORDS_A_WORKER)
    repaid = min(sum(_words_in(item.path) for item in first) // _WORDS_A_WORKER, _MOST_WORKERS)
    return max(1, min(repaid, usable_cores(), _memory() // _BYTES_A_WORKER))


def _words_in(path: str) -> int:
    """A guess from the file's size."""
    try:
        return min(1 + Path(path).stat().st_size // _BYTES_A_WORD, _WORDS_A_PAGE)
    except (OSError, ValueError):
        return 1


def _memory() -> int:
    return psutil.virtual_memory().total
