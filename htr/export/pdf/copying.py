"""Copy a PDF's pages, links and fields into the file that is being written.

pikepdf's own merging would keep every input in memory until the end.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

from htr.export.pdf.file import Contents


def copy_pages(pdf: pikepdf.Pdf, contents: Contents) -> Iterator[bytes]:
    copier = _Copier(contents)
    _resolve_named_links(pdf)
    first_page = len(contents.pages) + 1
    contents.pages += [copier.number_of(page.obj) for page in pdf.pages]
    fields = _listed(pdf, "/AcroForm", "/Fields")
    for field in fields if first_page > 1 else []:
        if "/T" in field:  # fields of one name would share one value
            field.T = f"{field.T} (page {first_page})"
    contents.fields += map(copier.number_of, fields)
    contents.layers += map(copier.number_of, _listed(pdf, "/OCProperties", "/OCGs"))
    contents.hidden_layers += map(copier.number_of, _listed(pdf, "/OCProperties", "/D", "/OFF"))
    yield from copier.objects()


class _Copier:
    def __init__(self, contents: Contents) -> None:
        self._file, self._tree = contents.file, contents.tree
        self._numbers: dict[tuple[int, int], int] = {}
        self._waiting: list[pikepdf.Object] = []

    def number_of(self, value: pikepdf.Object) -> int:
        if isinstance(value, Dictionary) and value.get("/Type") == Name.Pages:
            return self._tree
        if value.objgen not in self._numbers:
            self._numbers[value.objgen] = self._file.reserve()
            self._waiting.append(value)
        return self._numbers[value.objgen]

    def objects(self) -> Iterator[bytes]:
        while self._waiting:
            value = self._waiting.pop()
            if isinstance(value, Stream):
                data = value.read_raw_bytes()
                head = self._direct(Dictionary({**dict(value.items()), "/Length": len(data)}))
                body = head + b"\nstream\n" + data + b"\nendstream"
            else:
                body = self._direct(value)
            yield self._file.object(self._numbers[value.objgen], body)

    def _written(self, value: Any) -> bytes:
        if isinstance(value, pikepdf.Object) and value.is_indirect:
            return b"%d 0 R" % self.number_of(value)
        return self._direct(value)

    def _direct(self, value: Any) -> bytes:
        if isinstance(value, Dictionary):
            pairs = (
                Name(key).unparse() + b" " + self._written(item) for key, item in value.items()
            )
            return b"<< " + b" ".join(pairs) + b" >>"
        if isinstance(value, Array):
            return b"[" + b" ".join(map(self._written, value.as_list())) + b"]"
        if isinstance(value, pikepdf.Object):
            return value.unparse(resolved=True)
        if isinstance(value, Decimal):
            return f"{value:f}".encode()
        return b"null" if value is None else str(value).lower().encode()


def _at(start: Any, *keys: str) -> Any:
    for key in keys:
        start = start.get(key) if isinstance(start, Dictionary) else None
    return start


def _listed(pdf: pikepdf.Pdf, *keys: str) -> list[pikepdf.Object]:
    found = _at(pdf.Root, *keys)
    items: Any = found.as_list() if isinstance(found, Array) else []
    return [item for item in items if isinstance(item, Dictionary) and item.is_indirect]


def _resolve_named_links(pdf: pikepdf.Pdf) -> None:
    """The names of places belong to one file, and could clash with another's."""
    tree = _at(pdf.Root, "/Names", "/Dests")
    places = pikepdf.NameTree(pdf.make_indirect(tree)) if isinstance(tree, Dictionary) else {}
    for page in pdf.pages:
        notes = page.obj.get("/Annots")
        for note in notes.as_list() if isinstance(notes, Array) else []:
            is_action = _at(note, "/A", "/S") == Name.GoTo
            holder, key = (note.A, "/D") if is_action else (note, "/Dest")
            name = _at(holder, key)
            if isinstance(name, Name | pikepdf.String):
                place = places.get(str(name))
                place = _at(pdf.Root, "/Dests", str(name)) if isinstance(name, Name) else place
                if place is not None:
                    holder[key] = place if isinstance(place, Array) else _at(place, "/D") or []
