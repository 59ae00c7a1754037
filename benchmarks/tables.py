"""Measured figures as Markdown tables: printed, or written into the tables that a page has."""

from collections.abc import Iterable, Sequence
from pathlib import Path

Figures = dict[tuple[str, str], str]  # by the titles of their row and column


def table(corner: str, columns: Sequence[str], figures: Figures) -> str:
    """Only the rows and columns that hold a figure, and nothing if there is none."""
    rows = list(dict.fromkeys(row for row, column in figures if column in columns))
    columns = [column for column in columns if any((row, column) in figures for row in rows)]
    lines = [_line([corner, *columns]), "|---" * (1 + len(columns)) + "|"]
    lines += [_line([row, *(figures.get((row, column), "") for column in columns)]) for row in rows]
    return "\n".join(lines) if rows else ""


def update(page: Path, figures: Figures) -> None:
    """Renews each cell whose row and column were measured, and leaves all else as it is."""
    lines, header = page.read_text("utf-8").split("\n"), None
    for number, line in enumerate(lines):
        if not line.startswith("|"):
            header = None
            continue
        cells = [cell.strip() for cell in line.strip()[1:-1].split("|")]
        header = header or cells
        pairs = zip(header, cells, strict=False)
        renewed = [figures.get((cells[0], column), cell) for column, cell in pairs]
        if renewed != cells:
            lines[number] = _line(renewed)
    page.write_text("\n".join(lines), "utf-8")


def _line(cells: Iterable[str]) -> str:
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in cells)
