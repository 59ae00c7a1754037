"""Draw what was read on its image."""

from contextlib import closing
from itertools import islice

from PIL import Image, ImageDraw

from htr.document import Document
from htr.images import ImageSource, open_colour_pages

_SURE, _DOUBTFUL, _UNREAD = (36, 87, 197), (224, 123, 0), (200, 30, 30)


def draw_boxes(source: ImageSource, document: Document, page: int = 0) -> Image.Image:
    """One page of the source with a box around each word: blue, or orange if it is doubtful.

    Writing that was not read gets a red box, twice as thick.
    """
    read = document.pages[page]
    with closing(open_colour_pages(source, document.source)) as pages:
        image = Image.fromarray(next(islice(pages, page % len(document.pages), None)))
    pen, width = ImageDraw.Draw(image), max(round(max(image.size) / 500), 2)
    words = (word for line in read.lines for word in line.words)
    marks = [(word.box, _DOUBTFUL if word.doubtful else _SURE, width) for word in words]
    for (x, y, w, h), colour, thick in marks + [(box, _UNREAD, 2 * width) for box in read.unread]:
        corners = (x - thick, y - thick, x + w + thick - 1, y + h + thick - 1)
        pen.rectangle(corners, outline=colour, width=thick)
    return image
