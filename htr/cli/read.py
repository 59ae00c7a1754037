"""Read the handwriting in images, PDFs and folders of them."""

import argparse
import errno
import os
import sys
from dataclasses import replace
from pathlib import Path

from htr.cli import discard_output
from htr.cli.progress import ProgressBar
from htr.cli.read_options import add_read_options, positive_integer, read_options
from htr.errors import OptionError, OutputError
from htr.export import FORMATS
from htr.export.formats import BINARY_FORMATS
from htr.options import ReadOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="an image, a PDF or a folder")
    add_read_options(parser)
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=FORMATS, help="default: told by the suffix of -o, else text")
    add("-o", "--output", metavar="PATH", help="one file, or FOLDER/ for a file for each input")
    add("-q", "--quiet", action="store_true", help="print only results and errors")
    archives = parser.add_argument_group("archives")
    archives.add_argument("--resume", action="store_true", help="go on with the run into -o")
    add = archives.add_mutually_exclusive_group().add_argument
    add(
        "--workers",
        type=positive_integer,
        metavar="N",
        help="read in N processes; default: up to 4 for hundreds of files, else 1",
    )
    add("--cluster", metavar="ADDRESS", help="read on the workers of this Dask scheduler")


def run(arguments: argparse.Namespace) -> int:
    from htr.batch.engine import ReaderFromOptions
    from htr.batch.job import Job, run_job
    from htr.batch.worker_count import default_workers

    output = None if arguments.output == "-" else arguments.output
    format = arguments.format or _format_of(output or "")
    results_on_screen = output is None and sys.stdout.isatty()
    if format in BINARY_FORMATS and results_on_screen:
        raise OptionError(f"{format.upper()} output cannot be shown here: add -o NAME.{format}")
    if arguments.workers is None:  # --threads limits the whole run, unless workers are asked for
        is_limited = arguments.threads or arguments.cluster
        arguments.workers = 1 if is_limited else default_workers(arguments.paths)
    options = _for_workers(read_options(arguments), arguments)
    job = Job(
        paths=arguments.paths,
        make_reader=ReaderFromOptions(options),
        format=format,
        output=output,
        resume=arguments.resume,
        workers=arguments.workers,
        cluster=arguments.cluster,
        settings=_settings(options),
        also_read=[path for path in (arguments.words, arguments.corpus) if path],
    )
    progress = ProgressBar(
        show_bar=sys.stderr.isatty() and not results_on_screen,
        show_doubts=format == "text",
        quiet=arguments.quiet,
    )
    try:
        run_job(job, progress, sys.stdout.buffer)
    except KeyboardInterrupt:
        if output is not None and progress.read:
            progress.tell(f"{progress.summary()}: add --resume to go on")
        raise
    except OSError as error:
        if error.errno == errno.EINVAL and os.name == "nt":  # how Windows reports a closed pipe
            raise BrokenPipeError from error
        if error.errno != errno.ENOSPC:
            raise
        discard_output()
        raise OutputError("the results cannot be written: the disk is full") from error
    finally:
        progress.close()
    if progress.total > 1:
        progress.tell(progress.summary())
    return 1 if progress.failed else 0


def _format_of(output: str) -> str:
    named = (name for name, format in FORMATS.items() if output.lower().endswith(format.suffix))
    return next(named, "text")


def _for_workers(options: ReadOptions, arguments: argparse.Namespace) -> ReadOptions:
    """Workers share the cores, and those of a cluster have another working folder."""
    from htr.batch.worker_count import usable_cores

    if arguments.cluster is not None:
        return replace(
            options,
            threads=options.threads or 1,
            words=_absolute(arguments.words),
            corpus=_absolute(arguments.corpus),
            model=_absolute(arguments.model),
            hand=_absolute(arguments.hand),
        )
    if arguments.workers > 1 and options.threads is None:
        return replace(options, threads=max(1, usable_cores() // arguments.workers))
    return options


def _absolute(path: str | None) -> str | None:
    return str(Path(path).resolve()) if path and os.path.lexists(path) else path


def _settings(options: ReadOptions) -> dict[str, object]:
    """What decides the text, so that a resumed run does not mix two kinds of reading."""
    from htr.batch.journal import stamp_of

    settings = {name: value for name, value in vars(options).items() if name != "threads"}
    for name in ("words", "corpus"):
        settings[name] = settings[name] and stamp_of(settings[name])
    for name in ("model", "hand"):
        settings[name] = _absolute(settings[name])
    return settings
