"""The structure of a PDF file, written front to back so that no page stays in memory."""

import zlib
from array import array
from collections.abc import Iterable, Iterator


class PdfFile:
    """Each method gives the next bytes of the file."""

    def __init__(self) -> None:
        self._offsets = array("Q")
        self._length = 0

    def reserve(self) -> int:
        """The number of an object that will be written later."""
        self._offsets.append(0)
        return len(self._offsets)

    def start(self) -> bytes:
        return self._counted(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")

    def dictionary(self, number: int, entries: str) -> bytes:
        return self.object(number, f"<< {entries} >>".encode())

    def stream(self, number: int, data: bytes, entries: str = "") -> bytes:
        if "/Filter" not in entries:
            data, entries = zlib.compress(data), f"{entries} /Filter /FlateDecode"
        head = f"<< {entries} /Length {len(data)} >>\nstream\n".encode()
        return self.object(number, head + data + b"\nendstream")

    def finish(self, catalogue: int) -> bytes:
        size = len(self._offsets) + 1
        table = "".join(f"{offset:010} 00000 n \n" for offset in self._offsets)
        return (
            f"xref\n0 {size}\n0000000000 65535 f \n{table}"
            f"trailer\n<< /Size {size} /Root {catalogue} 0 R >>\nstartxref\n{self._length}\n%%EOF\n"
        ).encode()

    def object(self, number: int, body: bytes) -> bytes:
        self._offsets[number - 1] = self._length
        return self._counted(b"%d 0 obj\n%s\nendobj\n" % (number, body))

    def _counted(self, data: bytes) -> bytes:
        self._length += len(data)
        return data


class Contents:
    """The numbers of the objects that the file's catalogue lists, gathered as they are written."""

    def __init__(self, file: PdfFile) -> None:
        self.file = file
        self.tree = file.reserve()
        self.pages: list[int] = []
        self.fields: list[int] = []
        self.layers: list[int] = []
        self.hidden_layers: list[int] = []

    def finish(self, more: str = "") -> Iterator[bytes]:
        file, catalogue = self.file, self.file.reserve()
        kids = f"/Count {len(self.pages)} /Kids {_references(self.pages)}"
        yield file.dictionary(self.tree, f"/Type /Pages {kids}")
        if self.fields:
            more += f" /AcroForm << /Fields {_references(self.fields)} >>"
        if self.layers:
            hidden = f"/D << /OFF {_references(self.hidden_layers)} >>"
            more += f" /OCProperties << /OCGs {_references(self.layers)} {hidden} >>"
        yield file.dictionary(catalogue, f"/Type /Catalog /Pages {self.tree} 0 R {more}")
        yield file.finish(catalogue)


def _references(numbers: Iterable[int]) -> str:
    return "[" + " ".join(f"{number} 0 R" for number in numbers) + "]"
