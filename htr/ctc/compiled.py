"""Run the decoders' inner loops as plain Python at first, and compiled once that pays.

Loading Numba takes longer than reading one word, so a short process never does.
"""

import inspect
import threading
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

_PLAIN_SECONDS = 0.35  # about what loading the compiled code costs
_helpers: list[Callable[..., Any]] = []
_registered: set[Callable[..., Any]] = set()
_lock = threading.Lock()
_plain_seconds_left = _PLAIN_SECONDS


def compile_from_now_on() -> None:
    """For a process that is known to have much to read."""
    stay_plain_for(0)


def stay_plain_for(seconds: float) -> None:
    """Of plain decoding. For a process that waits while another one compiles."""
    global _plain_seconds_left
    _plain_seconds_left = seconds


def helper(function: Function) -> Function:
    """Marks a function that kernels call. It must not make or return an array."""
    _helpers.append(function)
    return function


class Kernel(Generic[Arguments, Result]):
    """A loop in the part of Python that Numba compiles. Both forms give the same result."""

    def __init__(
        self, plain: Callable[Arguments, Result], plain_seconds: Callable[..., float]
    ) -> None:
        self.plain = plain
        self._plain_seconds = plain_seconds
        self._compiled: Callable[Arguments, Result] | None = None

    def __call__(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        global _plain_seconds_left
        if self._compiled is None and _plain_seconds_left > 0:
            _plain_seconds_left -= self._plain_seconds(*arguments)
            if _plain_seconds_left > 0:
                return self.plain(*arguments, **named)
        return self.compiled(*arguments, **named)

    @property
    def compiled(self) -> Callable[Arguments, Result]:
        with _lock:
            if self._compiled is None:
                self._compiled = _compile(self.plain)
            return self._compiled


def _compile(plain: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    for function in {*_helpers, plain} - _registered:
        # Passing a helper its many arrays, and counting references, takes longer than its work.
        register_jitable(_nrt=function is plain, forceinline=function is not plain)(function)
        _registered.add(function)
    # Numba's cache notices a change only in the entry's own file or in what the entry closes over.
    files = sorted({inspect.getfile(function) for function in (*_helpers, plain)})
    version = zlib.crc32(b"".join(Path(file).read_bytes() for file in files))

    def entry(*arguments: Any) -> Any:
        _ = version
        return plain(*arguments)

    entry.__qualname__ = plain.__name__  # names the cache file
    try:
        return numba.njit(entry, cache=True, nogil=True)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(entry, nogil=True)
