"""Parse ALTO and PAGE XML of any version."""

import math
import re
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from htr.errors import DatasetError
from htr.text.files import decode_text

Points = list[tuple[float, float]]

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf|us-|ascii))([\w.-]+)""")


@dataclass(frozen=True)
class MarkedLine:
    text: str
    outline: Points  # may be empty
    baseline: Points  # may be empty
    rotation: float  # degrees clockwise that set it upright; for a line without a baseline


@dataclass(frozen=True)
class MarkedPage:
    image: str  # as the file writes it
    width: float  # 0 if it is not given
    height: float
    lines: list[MarkedLine]


def parse(data: bytes, name: str) -> tuple[str, list[MarkedPage]]:
    """The root's tag, `alto` or `PcGts`, and the pages."""
    try:
        root = ElementTree.fromstring(_decoded(data, name).lstrip())
    except ElementTree.ParseError as error:
        raise DatasetError(
            f"{name} is damaged or cut-off XML ({error}): export it again"
        ) from error
    kind = _tag(root)
    sheets = root.findall(".//{*}Page")
    if kind == "alto":
        image = (root.findtext(".//{*}sourceImageInformation/{*}fileName") or "").strip()
        unit = (root.findtext(".//{*}MeasurementUnit") or "pixel").strip()
        pages = [_alto_page(sheet, image) for sheet in sheets]
        if unit != "pixel" and not all(page.width and page.height for page in pages):
            raise DatasetError(f"{name} measures in {unit} and gives no page size: export pixels")
        return kind, pages
    return kind, [_page_xml_page(sheet) for sheet in sheets]


def _decoded(data: bytes, name: str) -> str:
    """An editor may save in another encoding and leave the declaration as it was."""
    declared = _DECLARED_ENCODING.match(data)
    try:
        data.decode()
    except UnicodeDecodeError:
        # What calls itself Latin-1 is read as Windows-1252, as browsers do.
        if declared and declared[1].lower() not in (b"iso-8859-1", b"latin1"):
            try:
                return data.decode(declared[1].decode())
            except (LookupError, UnicodeDecodeError):
                pass
    return decode_text(data, name)


def _alto_page(sheet: Element, image: str) -> MarkedPage:
    lines = []
    for block in sheet.iterfind(".//{*}TextBlock"):
        for line in block.iterfind("{*}TextLine"):
            words = (part.get("CONTENT", "") for part in line.iterfind("{*}String"))
            hyphen = "-" if line.find("{*}HYP") is not None else ""
            outline = _points(line.find("{*}Shape/{*}Polygon"), "POINTS")
            lines.append(
                MarkedLine(
                    " ".join(" ".join(words).split()) + hyphen,
                    outline if len(outline) >= 3 else _alto_box(line),
                    _points(line, "BASELINE"),
                    _number(block, "ROTATION"),
                )
            )
    return MarkedPage(image, _number(sheet, "WIDTH"), _number(sheet, "HEIGHT"), lines)


def _alto_box(line: Element) -> Points:
    x, y, width, height = (_number(line, name) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return corners if width > 0 and height > 0 else []


def _page_xml_page(sheet: Element) -> MarkedPage:
    lines = []
    for line in sheet.iterfind(".//{*}TextLine"):
        text = _text(line) or " ".join(map(_text, line.iterfind("{*}Word")))
        outline, baseline = (_points(line.find(tag)) for tag in ("{*}Coords", "{*}Baseline"))
        outline = outline if len(outline) >= 3 else []
        rotation = _number(sheet, "orientation")
        lines.append(MarkedLine(" ".join(text.split()), outline, baseline, rotation))
    size = _number(sheet, "imageWidth"), _number(sheet, "imageHeight")
    return MarkedPage(sheet.get("imageFilename", "").strip(), *size, lines)


def _text(element: Element) -> str:
    """Of several readings, the one with the lowest index is the main one."""
    readings = sorted(element.iterfind("{*}TextEquiv"), key=lambda one: _number(one, "index"))
    return (readings[0].findtext("{*}Unicode") or "").strip() if readings else ""


def _points(element: Element | None, attribute: str = "points") -> Points:
    """Tools separate the numbers by spaces, commas or brackets. Early PAGE has Point elements."""
    if element is None:
        return []
    numbers = [float(number) for number in _NUMBER.findall(element.get(attribute, ""))]
    points = list(zip(numbers[::2], numbers[1::2], strict=False))
    points = points or [(_number(at, "x"), _number(at, "y")) for at in element.iterfind("{*}Point")]
    return points if len(set(points)) >= 2 and all(map(math.isfinite, numbers)) else []


def _number(element: Element, attribute: str) -> float:
    found = _NUMBER.search(element.get(attribute, ""))
    return float(found[0]) if found and math.isfinite(float(found[0])) else 0


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]
