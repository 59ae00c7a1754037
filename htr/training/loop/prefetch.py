"""Make the next batches while TensorFlow, which releases the interpreter, works on these."""

import weakref
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Prefetcher(Generic[Item]):
    """One thread makes all the batches in turn, so that a seed repeats them."""

    def __init__(
        self, usual: Iterator[Item], ahead: int, last: Iterator[Item] | None = None
    ) -> None:
        """Both are endless. `last` takes over for the end of the schedule."""
        self._usual, self._last = usual, last or usual
        self._worker = ThreadPoolExecutor(max_workers=1)
        weakref.finalize(self, self._worker.shutdown, wait=False, cancel_futures=True)
        self._pending = deque(self._worker.submit(next, usual) for _ in range(ahead))

    def take(self, settled: bool = False) -> Item:
        self._pending.append(self._worker.submit(next, self._last if settled else self._usual))
        return self._pending.popleft().result()
