"""A font for hidden text. One glyph stands for every character, so it serves any script."""

import io
from collections.abc import Iterator
from functools import cache

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from htr.export.pdf.file import PdfFile

EM, ADVANCE, ASCENT, DESCENT = 1000, 500, 800, -200
_NAME = "HiddenText"
_LONGEST_MAP_SECTION = 100  # the limit of the CMap format


class HiddenFont:
    def __init__(self, file: PdfFile) -> None:
        self._file = file
        self._codes: dict[str, int] = {" ": 1}
        self.number = file.reserve()

    def encode(self, text: str) -> str:
        """A PDF string. Characters get their codes as they first appear."""
        codes = (self._codes.setdefault(character, len(self._codes) + 1) for character in text)
        return "<" + "".join(f"{code:04X}" for code in codes) + ">"

    def objects(self) -> Iterator[bytes]:
        """To be written after all text."""
        file = self._file
        glyphs, descriptor, program, glyph_map, unicode_map = (file.reserve() for _ in range(5))
        yield file.dictionary(
            self.number,
            f"/Type /Font /Subtype /Type0 /BaseFont /{_NAME} /Encoding /Identity-H "
            f"/DescendantFonts [{glyphs} 0 R] /ToUnicode {unicode_map} 0 R",
        )
        yield file.dictionary(
            glyphs,
            f"/Type /Font /Subtype /CIDFontType2 /BaseFont /{_NAME} /DW {ADVANCE} "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
            f"/FontDescriptor {descriptor} 0 R /CIDToGIDMap {glyph_map} 0 R",
        )
        yield file.dictionary(
            descriptor,
            f"/Type /FontDescriptor /FontName /{_NAME} /Flags 5 /ItalicAngle 0 /StemV 80 "
            f"/FontBBox [0 {DESCENT} {ADVANCE} {ASCENT}] /Ascent {ASCENT} /Descent {DESCENT} "
            f"/CapHeight {ASCENT} /FontFile2 {program} 0 R",
        )
        yield file.stream(program, _true_type(), f"/Length1 {len(_true_type())}")
        yield file.stream(glyph_map, b"\0\0" + b"\0\1" * len(self._codes))
        yield file.stream(unicode_map, self._unicode_map().encode())

    def _unicode_map(self) -> str:
        pairs = [
            f"<{code:04X}> <{character.encode('utf-16-be', 'replace').hex()}>\n"
            for character, code in self._codes.items()
        ]
        step = _LONGEST_MAP_SECTION
        sections = (pairs[start : start + step] for start in range(0, len(pairs), step))
        return (
            "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
            "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n"
            "1 begincodespacerange\n<0000> <FFFF>\nendcodespacerange\n"
            + "".join(f"{len(part)} beginbfchar\n{''.join(part)}endbfchar\n" for part in sections)
            + "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
        )


@cache
def _true_type() -> bytes:
    cell = TTGlyphPen(None)  # never painted, but viewers take a selection's size from its outline
    cell.moveTo((0, DESCENT))
    for corner in ((0, ASCENT), (ADVANCE, ASCENT), (ADVANCE, DESCENT)):
        cell.lineTo(corner)
    cell.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "cell": cell.glyph()}
    builder = FontBuilder(EM, isTTF=True)
    new_year_2000 = 3_029_529_600  # a fixed date, so that the same reading gives the same file
    builder.updateHead(created=new_year_2000, modified=new_year_2000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (ADVANCE, 0)))
    builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost()
    font = io.BytesIO()
    builder.save(font)
    return font.getvalue()
