"""A page's reading as invisible text, each word over its writing."""

from collections.abc import Iterator
from itertools import zip_longest
from statistics import median

from htr.document import Line, Page
from htr.export.entries import written_words
from htr.export.geometry import along_writing
from htr.export.pdf.font import ADVANCE, ASCENT, DESCENT, EM, HiddenFont


def hidden_text(page: Page, font: HiddenFont) -> str:
    """Drawing commands with the font /F, in pixels from the picture's bottom left corner."""
    # From the frame of `along_writing` to the picture's, whose y axis points up.
    turn = {0: "1 0 0 1", 90: "0 1 -1 0", 180: "-1 0 0 -1", 270: "0 -1 1 0"}[page.rotation]
    words = (word for line in page.lines for word in _hidden_words(line, page.rotation, font))
    return "\n".join([f"{turn} 0 {page.height} cm BT 3 Tr", *words, "ET"])


def _hidden_words(line: Line, rotation: int, font: HiddenFont) -> Iterator[str]:
    words = written_words(line)
    if not words:
        return
    boxes = [along_writing(word.box, rotation) for word in words]
    size = max(median(box.h for box in boxes), 1)
    level = median(box.y + box.h / 2 for box in boxes)
    for word, box, following in zip_longest(words, boxes, boxes[1:]):
        # Viewers find a phrase only on one baseline, so leave it only where the line slopes away.
        if not box.y <= level <= box.y + box.h:
            level = box.y + box.h / 2
        baseline = level + size * (ASCENT + DESCENT) / 2 / EM
        room = following.x - box.x if following else 0
        width = max(min(box.w, 0.95 * room) if room > 0 else box.w, 1)
        text = " ".join(word.text.split())
        stretch = 100 * width / (len(text) * size * ADVANCE / EM)
        yield f"/F {size:.1f} Tf {stretch:.2f} Tz 1 0 0 1 {box.x} {-baseline:.1f} Tm"
        yield f"{font.encode(text)} Tj"
        if room > width:  # a space that fills the gap keeps wide gaps from being taken for columns
            yield f"{100 * (room - width) / (size * ADVANCE / EM):.2f} Tz {font.encode(' ')} Tj"
