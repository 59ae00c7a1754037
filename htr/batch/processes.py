"""Workers that are processes on this machine."""

import atexit
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection, wait

from htr.batch.dispatch import Waiter, WorkerDiedError, read_shared, work
from htr.batch.engine import Engine, ReaderFactory
from htr.errors import HTRError
from htr.export.entries import Result

_SPAWN = multiprocessing.get_context("spawn")  # a fork would copy locks that threads hold


@contextmanager
def process_engine(make_reader: ReaderFactory, count: int) -> Iterator[Engine]:
    workers = _Processes(make_reader, count)
    try:
        try:
            for started in [workers.submit([]) for _ in range(count)]:  # finds bad options now
                started()
        except WorkerDiedError as error:
            raise HTRError("a worker process could not start: try without --workers") from error
        yield partial(read_shared, workers)
        workers.pool.shutdown()
    finally:
        workers.lifeline.close()
        workers.pool.shutdown(cancel_futures=True)


class _Processes:
    def __init__(self, make_reader: ReaderFactory, count: int) -> None:
        self._make_reader, self._count = make_reader, count
        self._watched, self.lifeline = _SPAWN.Pipe(duplex=False)
        self.pool = self._new_pool()

    def count(self) -> int:
        return self._count

    def submit(self, paths: list[str]) -> Waiter:
        try:
            future = self.pool.submit(work, "local", self._make_reader, paths)
        except BrokenProcessPool:
            self.pool.shutdown()
            self.pool = self._new_pool()
            return self.submit(paths)
        return partial(_result, future)

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(self._count, _SPAWN, _follow_parent, (self._watched,))


def _result(future: Future[list[Result]]) -> list[Result]:
    try:
        return future.result()
    except BrokenProcessPool as error:
        raise WorkerDiedError from error


def _follow_parent(lifeline: Connection) -> None:
    """A worker ends as soon as the main process lets go, even by being killed."""

    def watch() -> None:
        try:
            wait([lifeline])
        finally:
            os._exit(1)

    atexit.register(os._exit, 0)  # unloading the libraries is slow, and the run would wait for it
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
