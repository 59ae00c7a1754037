"""Share batches among workers that may die, whether processes here or machines elsewhere."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Protocol

from htr import images
from htr.batch.engine import ManyReader, ReaderFactory, paired, read_sources
from htr.batch.inputs import Input
from htr.ctc.compiled import compile_from_now_on
from htr.export.entries import Failure, Result

_MOST_FILES = 64
_MOST_BYTES = 1_000_000  # small crops gain from a batch; pages only lose balance

_loading = threading.Lock()
_readers: dict[str, ManyReader] = {}

Waiter = Callable[[], list[Result]]


class WorkerDiedError(Exception):
    """Raised by a Waiter whose batch was lost."""


class Workers(Protocol):
    def count(self) -> int: ...

    def submit(self, paths: list[str]) -> Waiter: ...


def work(
    run: str, make_reader: ReaderFactory, sources: Sequence["images.ImageSource"]
) -> list[Result]:
    """Runs in a worker, which loads the reader once for each run."""
    with _loading:
        if run not in _readers:
            for old in list(_readers)[:-1]:  # a cluster outlives its runs
                del _readers[old]
            _readers[run] = make_reader()
            compile_from_now_on()
        reader = _readers[run]
    return list(read_sources(reader, sources))


def read_shared(workers: Workers, inputs: Iterable[Input]) -> Iterator[tuple[Input, Result]]:
    pending: deque[tuple[list[Input], Waiter]] = deque()
    for batch in _batches(inputs, 2 * max(workers.count(), 2)):
        pending.append((batch, workers.submit(_paths(batch))))
        while len(pending) >= 4 * max(workers.count(), 1):
            yield from _collect(workers, *pending.popleft())
    while pending:
        yield from _collect(workers, *pending.popleft())


def _collect(workers: Workers, batch: list[Input], wait: Waiter) -> Iterator[tuple[Input, Result]]:
    try:
        results = wait()
    except WorkerDiedError:
        results = [_read_alone(workers, path) for path in _paths(batch)]
    return paired(batch, results)


def _read_alone(workers: Workers, path: str) -> Result:
    for _ in range(2):  # the first death may be another file's doing
        with suppress(WorkerDiedError):
            return workers.submit([path])()[0]
    return Failure(
        path, f"{path} stopped the worker that read it, perhaps for lack of memory: read it alone"
    )


def _paths(batch: list[Input]) -> list[str]:
    return [item.path for item in batch if not item.problem]


def _batches(inputs: Iterable[Input], parts: int) -> Iterator[list[Input]]:
    """None is more than one of so many `parts` of what is left, so all workers finish together."""
    remaining, ahead = iter(inputs), deque[Input]()
    while True:
        ahead.extend(islice(remaining, parts * _MOST_FILES - len(ahead)))
        if not ahead:
            return
        batch: list[Input] = []
        count, size = math.ceil(len(ahead) / parts), 0
        while len(batch) < count and size < _MOST_BYTES:
            batch.append(ahead.popleft())
            with suppress(OSError, ValueError):
                size += os.stat(batch[-1].path).st_size  # noqa: PTH116 - Path interns every name
        yield batch
