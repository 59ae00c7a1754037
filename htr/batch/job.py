"""One run of `htr read`, from paths to written results."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Protocol

from htr.batch.destination import FOLDER_JOURNAL, Guard, names_folder
from htr.batch.engine import Engine, ReaderFactory, local_engine
from htr.batch.inputs import Input, Inputs
from htr.batch.journal import Journal, open_journal, stamp_of
from htr.batch.outputs import FileOutput, FolderOutput, write_stream
from htr.document import Document
from htr.errors import OptionError, OutputError
from htr.export.entries import Entry, Result
from htr.export.formats import FORMATS_WITH_FAILURES, ONE_INPUT_FORMATS, stream


@dataclass(frozen=True)
class Job:
    paths: Sequence[str]
    make_reader: ReaderFactory
    format: str = "text"
    output: str | None = None
    resume: bool = False
    workers: int = 1
    cluster: str | None = None
    settings: Mapping[str, object] = field(default_factory=dict)  # must be the same to resume
    also_read: Sequence[str | Path] = ()  # files besides the inputs that must not be overwritten


class Observer(Protocol):
    def start(self, total: int, passed_over: int) -> None: ...

    def finished(self, result: Result) -> None: ...

    def finished_earlier(self) -> None: ...

    def tell(self, message: str) -> None: ...


def run_job(job: Job, observer: Observer, standard_output: IO[bytes]) -> None:
    inputs = Inputs(job.paths)
    guard = Guard(inputs, job.also_read)
    to_folder = job.output is not None and names_folder(job.output, inputs)
    if job.format in ONE_INPUT_FORMATS and inputs.several and not to_folder:
        raise OptionError(f"--format {job.format} holds one input in a file: give -o FOLDER/")
    if job.output is None:
        _to_stream(job, inputs, observer, standard_output)
        return
    path = Path(job.output)
    try:
        if to_folder:
            guard.check_folder(path, job.format)
            _to_disk(job, inputs, observer, FolderOutput(path / FOLDER_JOURNAL, job.format, guard))
        elif path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            with path.open("wb") as device:
                _to_stream(job, inputs, observer, device)
        else:
            guard.check_file(path, job.format)
            _to_disk(job, inputs, observer, FileOutput(path, job.format))
    except OSError as error:
        raise OutputError(
            f"{path} cannot be written ({error.strerror or error}): "
            "check its folder, permissions and free space, and close it in other programs"
        ) from error


def _engine(job: Job, inputs: Inputs, observer: Observer) -> AbstractContextManager[Engine]:
    if job.cluster is not None:
        from htr.batch.cluster import cluster_engine

        return cluster_engine(job.make_reader, job.cluster, observer.tell)
    if job.workers > 1 and inputs.several:
        from htr.batch.processes import process_engine

        return process_engine(job.make_reader, job.workers)
    return nullcontext(local_engine(job.make_reader))


def _to_stream(job: Job, inputs: Inputs, observer: Observer, target: IO[bytes]) -> None:
    if job.resume:
        raise OptionError("--resume needs the -o of the run that it continues")

    def entries(engine: Engine) -> Iterator[Entry]:
        for item, result in engine(inputs):
            if isinstance(result, Document) or job.format in FORMATS_WITH_FAILURES:
                yield Entry(result, item.path)
            observer.finished(result)

    with _engine(job, inputs, observer) as engine:
        observer.start(sum(1 for _ in inputs), inputs.passed_over)
        write_stream(target, entries(engine), lambda all_: stream(all_, job.format, inputs.several))


def _to_disk(
    job: Job, inputs: Inputs, observer: Observer, output: FileOutput | FolderOutput
) -> None:
    settings = {**job.settings, "format": job.format}
    with _engine(job, inputs, observer) as engine:
        output.journal_path.parent.mkdir(parents=True, exist_ok=True)
        with open_journal(output.journal_path, settings, job.resume) as journal:
            observer.start(sum(1 for _ in inputs), inputs.passed_over)
            any_read = _read_the_rest(inputs, engine, output, journal, observer)
            if isinstance(output, FolderOutput):
                return  # its journal stays, so that --resume can add new files later
            if any_read or job.format in FORMATS_WITH_FAILURES:
                output.assemble(inputs, journal)
    output.journal_path.unlink()


def _read_the_rest(
    inputs: Inputs,
    engine: Engine,
    output: FileOutput | FolderOutput,
    journal: Journal,
    observer: Observer,
) -> bool:
    """Gives whether any input has been read, now or earlier."""
    any_read = False
    stamps: dict[str, str | None] = {}  # taken before reading, in case the file changes meanwhile

    def unread() -> Iterator[Input]:
        nonlocal any_read
        for item in inputs:
            stamp, found = stamp_of(item.path), journal.find(item.output_name)
            if stamp and found and found[0] == stamp and output.still_has(item, found[1]):
                any_read = True
                observer.finished_earlier()
            else:
                stamps[item.output_name] = stamp
                yield item

    for item, result in engine(unread()):
        result, stored = output.store(item, result)
        stamp, was_read = stamps.pop(item.output_name), isinstance(result, Document)
        journal.add(item.output_name, stamp if was_read else None, stored)
        any_read |= was_read
        observer.finished(result)
    return any_read
