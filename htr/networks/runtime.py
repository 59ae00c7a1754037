"""The one place that loads ONNX Runtime and opens a network with it."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from htr.errors import MissingDependencyError, ModelError

_VISUAL_CPP = "https://aka.ms/vs/17/release/vc_redist.x64.exe"


def onnx_session(
    path: Path, threads: int | None, keep_memory: bool = True, taps: Sequence[str] = ()
) -> Any:
    """Without `keep_memory`, what a run needed is given back as soon as it ends.

    `taps` name inner tensors, which are given after the network's own outputs.
    """
    onnxruntime = _import_runtime()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads or 0
    options.log_severity_level = 4
    options.enable_cpu_mem_arena = keep_memory
    options.enable_mem_pattern = False  # it would keep a plan for each width
    # Idle threads would otherwise spin through the decoding, on cores that others could use.
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    try:
        network = path.read_bytes() + _as_outputs(taps) if taps else str(path)
        return onnxruntime.InferenceSession(network, options, ["CPUExecutionProvider"])
    except Exception as error:  # the runtime's errors have no common base
        cause = "is damaged" if path.exists() else "is missing"
        raise ModelError(f"{path} {cause}: copy, install or train the model again") from error


def _as_outputs(names: Sequence[str]) -> bytes:
    """An ONNX model that holds only these outputs. Protobuf merges it into the one that it follows.

    The onnx package could do this, but it is large, and reading needs nothing else of it.
    """

    def field(number: int, content: bytes) -> bytes:
        assert len(content) < 128  # so that its length takes one byte
        return bytes([number << 3 | 2, len(content)]) + content

    graph, output, name = 7, 12, 1
    return b"".join(field(graph, field(output, field(name, n.encode()))) for n in names)


def _import_runtime() -> Any:
    try:
        import onnxruntime
    except ImportError as error:
        remedy = "run pip install --force-reinstall onnxruntime"
        if sys.platform == "win32" and not isinstance(error, ModuleNotFoundError):
            remedy = f"install Microsoft's Visual C++ runtime from {_VISUAL_CPP}"
        raise MissingDependencyError(f"onnxruntime cannot be loaded ({error}): {remedy}") from error
    # `import htr` has turned the uploader off. This covers Windows' own event tracing.
    onnxruntime.disable_telemetry_events()
    return onnxruntime
