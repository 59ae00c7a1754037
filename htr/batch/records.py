"""A result as bytes and back, without loss and without pickle."""

import json
import zlib

from htr.document import Document
from htr.export.entries import Failure, Result


def pack(result: Result) -> bytes:
    return zlib.compress(json.dumps(result, default=vars).encode(), 1)


def unpack(data: bytes) -> Result:
    record = json.loads(zlib.decompress(data))
    return Failure(**record) if "error" in record else Document.from_dict(record)
