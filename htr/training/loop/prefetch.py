"""Make the next batches while TensorFlow, which releases the interpreter, works on these."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")


def prefetched(endless: Iterator[Item], ahead: int) -> Iterator[Item]:
    worker = ThreadPoolExecutor(max_workers=1)
    try:
        pending = deque(worker.submit(next, endless) for _ in range(ahead))
        while True:
            pending.append(worker.submit(next, endless))
            yield pending.popleft().result()
    finally:
        worker.shutdown(wait=False, cancel_futures=True)
