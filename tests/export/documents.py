"""Documents to export."""

from htr.document import Box, Cell, Document, Line, Page, Table, Word

AWKWARD = ['=1+1 <b>& "q" (a\\b) ]]>', "क्षत्रिय गर्दै किताब।", "two words"]


def page_of(texts, rotation=0):
    lines = []
    for row, text in enumerate(texts):
        words = tuple(
            Word(word, Box(10 + 110 * place, 20 + 60 * row, 95, 40), 0.9)
            for place, word in enumerate(text.split())
        )
        lang = "en" if text.isascii() else "ne"
        lines.append(Line(text, Box.around(word.box for word in words), 0.9, words, lang))
    return Page(600, 240, "en", tuple(lines), rotation=rotation)


def document_of(*pages, source='a <&> "b".png'):
    return Document(source, tuple(map(page_of, pages)))


def line_at(row, text, left=10, **fields):
    words = tuple(
        Word(word, Box(left + 110 * place, 20 + 60 * row, 95, 40), 0.9)
        for place, word in enumerate(text.split())
    )
    return Line(text, Box.around(word.box for word in words), 0.9, words, **fields)


def table_at(top_row, grid, block):
    """The table, and the lines of its written rows."""
    rows, lines = [], []
    for row, texts in enumerate(grid, top_row):
        boxes = [Box(300 * place, 10 + 60 * row, 300, 60) for place in range(len(texts))]
        rows.append(tuple(Cell(text, box, 0.9) for text, box in zip(texts, boxes, strict=True)))
        written = [line_at(row, cell.text, cell.box.x + 10) for cell in rows[-1] if cell.text]
        if words := tuple(word for line in written for word in line.words):
            box = Box.around(word.box for word in words)
            lines.append(Line("\t".join(texts), box, 0.9, words, block=block))
    return Table(Box.around(cell.box for row in rows for cell in row), tuple(rows)), lines


def laid_out(*lines, tables=(), source="a.png"):
    return Document(source, (Page(1000, 1200, "en", lines, tables=tables),))


GRID = [["Item", "Code", "Price"], ["green tea", "007", "1.50"], ["", "", ""], ["", "=1+1", "12"]]
TABLE, ROWS = table_at(9, GRID, block=4)
STRUCTURED = laid_out(
    line_at(0, "Dear Sir,"),
    line_at(1, "this line runs right to the far margin", block=1),
    line_at(2, "and stops well short", block=1),
    line_at(3, "Yours", block=1, baseline=((10, 230), (60, 232), (105, 231))),
    line_at(4, "- milk", block=2),
    line_at(5, "3. third", block=2),
    line_at(6, "4. fourth", block=2),
    line_at(7, "done", block=3, checked=True),
    line_at(8, "open", block=3, checked=False),
    *ROWS,
    line_at(13, "किताब", block=5, lang="hi"),
    tables=(TABLE,),
)
