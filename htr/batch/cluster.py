"""Workers of a Dask cluster. Files travel to them, so they need no shared disk."""

import io
import logging
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from htr.batch.dispatch import Waiter, WorkerDiedError, read_shared, work
from htr.batch.engine import Engine, ReaderFactory
from htr.errors import HTRError, ImageError, MissingDependencyError, OptionError
from htr.export.entries import Failure, Result
from htr.images.source import open_stream

_RECOUNT_SECONDS = 5
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado.application")


@contextmanager
def cluster_engine(
    make_reader: ReaderFactory, address: str, tell: Callable[[str], None]
) -> Iterator[Engine]:
    try:
        from distributed import Client
    except ImportError as error:
        raise MissingDependencyError(
            '--cluster needs Dask: run pip install "dask[distributed]"'
        ) from error
    # Without an address Dask would start a cluster of its own, and look for a route outwards.
    if not address.strip() or address.startswith("inproc"):
        raise OptionError("--cluster needs the scheduler's address, such as tcp://127.0.0.1:8786")
    for name in _DASK_LOGGERS:  # they print tracebacks for failures that we word ourselves
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise OptionError(
            f"no Dask scheduler answers at {address} ({error}): start it, or check the address"
        ) from error
    with client:
        workers = _Cluster(client, make_reader, address)
        if not workers.count():
            tell(f"waiting for a worker to join {address}")
        try:
            workers.submit([])()  # finds bad options, or a worker without htr, now
        except (WorkerDiedError, ImportError) as error:
            raise MissingDependencyError(
                f"the workers at {address} cannot load the reader: install this htr on each"
            ) from error
        yield partial(read_shared, workers)


class _Cluster:
    def __init__(self, client: Any, make_reader: ReaderFactory, address: str) -> None:
        self._client, self._make_reader, self._address = client, make_reader, address
        self._run = uuid.uuid4().hex
        self._threads, self._recount_at = 0, 0.0

    def count(self) -> int:
        if time.monotonic() >= self._recount_at:
            with self._connected():
                self._threads = sum(self._client.nthreads().values())
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        return self._threads

    def submit(self, paths: list[str]) -> Waiter:
        loaded = [_load(path) for path in paths]
        files = [file for file in loaded if not isinstance(file, Failure)]
        task = partial(_work_on_files, self._run, self._make_reader, files)
        with self._connected(), warnings.catch_warnings():
            # Scattering large files, as Dask advises, would lose them with a worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(task, key=f"htr-read-{uuid.uuid4().hex}")

        def wait() -> list[Result]:
            with self._connected():
                read = iter(future.result())
            return [file if isinstance(file, Failure) else next(read) for file in loaded]

        return wait

    @contextmanager
    def _connected(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker as error:
            raise WorkerDiedError from error
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise HTRError(
                    f"the Dask scheduler at {self._address} was lost: restart it, and add --resume"
                ) from error
            raise


def _load(path: str) -> tuple[str, bytes] | Failure:
    try:
        with open_stream(path, path) as stream:
            return path, stream.read()
    except ImageError as error:
        return Failure(path, str(error))


def _work_on_files(
    run: str, make_reader: ReaderFactory, files: list[tuple[str, bytes]]
) -> list[Result]:
    sources = [io.BytesIO(data) for _, data in files]
    for source, (name, _) in zip(sources, files, strict=True):
        source.name = name
    return work(run, make_reader, sources)
