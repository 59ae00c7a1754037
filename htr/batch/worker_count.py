"""How many worker processes a run gets when the user names no number."""

import os
from collections.abc import Sequence
from itertools import islice

import psutil

from htr.batch.inputs import Inputs

_MOST_WORKERS = 4
_FILES_A_WORKER = 100  # fewer would not repay its start
_BYTES_A_WORKER = 1 << 30  # enough for a large photo


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_workers(paths: Sequence[str]) -> int:
    files = sum(1 for _ in islice(Inputs(paths), _MOST_WORKERS * _FILES_A_WORKER))
    return max(1, min(files // _FILES_A_WORKER, usable_cores(), _memory() // _BYTES_A_WORKER))


def _memory() -> int:
    return psutil.virtual_memory().total
