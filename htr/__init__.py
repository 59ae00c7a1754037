"""Read English and Devanagari handwriting.

import htr
print(htr.Reader().read("note.jpg").text)
"""

import os
from typing import TYPE_CHECKING, Any

from htr.document import Alternative, Box, Cell, Document, Line, Page, Table, Word, Zones
from htr.errors import HTRError

if TYPE_CHECKING:
    from htr.reader import Reader

# ONNX Runtime reports to Microsoft unless this is set when it is first imported. Every way into the
# package passes here, and child processes inherit it.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

__all__ = [
    "Alternative",
    "Box",
    "Cell",
    "Document",
    "HTRError",
    "Line",
    "Page",
    "Reader",
    "Table",
    "Word",
    "Zones",
]


def __getattr__(name: str) -> Any:
    if name == "Reader":  # on demand, so that `htr --help` need not load OpenCV
        from htr.reader import Reader

        return Reader
    raise AttributeError(f"module 'htr' has no attribute {name!r}")
