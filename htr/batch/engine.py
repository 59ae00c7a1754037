"""Turn inputs into results, in order, with one result for each whatever goes wrong."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

from htr import images
from htr.batch.inputs import Input
from htr.document import Document
from htr.errors import HTRError, ImageError
from htr.export.entries import Failure, Result
from htr.options import ReadOptions

_BATCH = 256
_GC_THRESHOLDS = (20_000, 10, 10)


class ManyReader(Protocol):
    def read_many(
        self, sources: Iterable["images.ImageSource"]
    ) -> Iterator[Document | HTRError]: ...


ReaderFactory = Callable[[], ManyReader]  # must survive pickling, to reach other processes
Engine = Callable[[Iterable[Input]], Iterator[tuple[Input, Result]]]


@dataclass(frozen=True)
class ReaderFromOptions:
    options: ReadOptions

    def __call__(self) -> ManyReader:
        # Collections would walk the libraries again and again while they load.
        gc.set_threshold(*_GC_THRESHOLDS)
        import cv2

        from htr.reader import Reader

        if self.options.threads:  # or each worker would start a thread for every core
            cv2.setNumThreads(self.options.threads)
        return Reader(**vars(self.options))


def local_engine(make_reader: ReaderFactory) -> Engine:
    reader = make_reader()

    def read(inputs: Iterable[Input]) -> Iterator[tuple[Input, Result]]:
        remaining = iter(inputs)
        while batch := list(islice(remaining, _BATCH)):
            results = read_sources(reader, [item.path for item in batch if not item.problem])
            yield from paired(batch, results)

    return read


def paired(batch: Sequence[Input], results: Iterable[Result]) -> Iterator[tuple[Input, Result]]:
    """`results` has one for each input without a problem."""
    remaining = iter(results)
    for item in batch:
        yield item, Failure(item.path, item.problem) if item.problem else next(remaining)


def read_sources(reader: ManyReader, sources: Sequence["images.ImageSource"]) -> Iterator[Result]:
    done = 0
    try:
        for outcome in reader.read_many(sources):
            if isinstance(outcome, HTRError):
                if not isinstance(outcome, ImageError):
                    raise outcome  # a missing model, say, would fail every file alike
                yield Failure(images.source_name(sources[done]), str(outcome))
            else:
                yield outcome
            done += 1
    except HTRError:
        raise
    except Exception as error:  # a fault that one file sets off must not end a run of thousands
        if len(sources) > 1:
            for source in sources[done:]:
                yield from read_sources(reader, [source])
            return
        name = images.source_name(sources[0])
        yield Failure(name, f"{name} set off a fault in htr ({error!r}): please report it")
