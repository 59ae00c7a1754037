"""Read English and Devanagari handwriting."""

import argparse
import importlib
import importlib.util
import io
import os
import sys
import warnings
from collections.abc import Sequence

from htr.errors import HTRError, MissingDependencyError, ModelError, OptionError, TextFileError

_MODULES = {"read": "read", "eval": "evaluate", "train": "train", "app": "app"}
_DISTRIBUTION = "handwriting-reader-crnn"
_WRONG_CALLS = (OptionError, ModelError, TextFileError, MissingDependencyError)
_INTERRUPTED, _BROKEN_PIPE = 130, 141  # what a shell reports for these signals


def launch() -> int:
    """The `htr` command, which unlike `main` may start the process again."""
    if sys.getfilesystemencoding() == "ascii":
        # Under such a locale Python cannot spell other file names, in a message or in a result.
        os.environ["PYTHONUTF8"] = "1"  # for worker processes
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    return main()


def main(argv: Sequence[str] | None = None) -> int:
    """Gives the exit code: 0 if all went well, 1 if an input was not read, 2 for a wrong call."""
    _prepare_console()
    # Our matrices are small: NumPy's threads would only spin, on cores that have other work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        code = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except SystemExit as stop:  # argparse has printed the help or its complaint
        if isinstance(stop.code, str):
            raise
        return stop.code or 0
    except HTRError as error:
        print("htr:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2 if isinstance(error, _WRONG_CALLS) else 1
    except KeyboardInterrupt:
        print("htr: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        discard_output()
        return _BROKEN_PIPE
    return code


def discard_output() -> None:
    """After standard output has failed, keeps Python from failing on it again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(argv: list[str]) -> int:
    if not argv or argv[0] not in _MODULES:
        return _run_without_command(argv)
    module = importlib.import_module(f"{__name__}.{_MODULES[argv[0]]}")
    parser = argparse.ArgumentParser(prog=f"htr {argv[0]}", description=module.__doc__)
    module.add_arguments(parser)
    return module.run(parser.parse_intermixed_args(argv[1:]))


def _run_without_command(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="htr", description=__doc__)
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command, module in _MODULES.items():
        commands.add_parser(command, help=_summary(module))
    if not parser.parse_args(argv).version:
        parser.print_help(sys.stderr)
        return 2
    from importlib import metadata

    try:
        print("htr", metadata.version(_DISTRIBUTION))
    except metadata.PackageNotFoundError:
        print("htr (a checkout that is not installed)")
    return 0


def _summary(module: str) -> str:
    """The first line of a command's docstring, without the cost of importing the command."""
    from importlib.resources import files

    source = files(__name__) / f"{module}.py"
    return source.read_text("utf-8").partition("\n")[0].strip('"') if source.is_file() else ""


def _prepare_console() -> None:
    # Results are UTF-8 everywhere; a Windows console shows that whatever its code page.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(errors="backslashreplace")
    warnings.filterwarnings("ignore", module=r"PIL\.")  # a bad file gets a message of our own
