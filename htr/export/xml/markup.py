"""Build XML in which users' text stays text."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from htr.export.entries import storable

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
SOFTWARE = "htr"


def child(
    parent: Element, tag: str, attributes: dict[str, object] | None = None, text: str | None = None
) -> Element:
    values = {name: storable(str(value)) for name, value in (attributes or {}).items()}
    element = ElementTree.SubElement(parent, tag, values)
    element.text = None if text is None else storable(text)
    return element


def serialise(element: Element) -> str:
    ElementTree.indent(element)
    # An HTML parser would take <div/> for an opening tag.
    return ElementTree.tostring(element, "unicode", short_empty_elements=False) + "\n"


def share(confidence: float) -> str:
    return f"{min(max(confidence, 0), 1):.4f}"
