"""Tables and columns of prose, pasted from single words in random shapes, sizes and rulings."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from benchmarks.page_images import Sample, on_a_desk, resized, rotated, ruled

RULINGS = ("none", "printed", "drawn", "inner", "notebook")
_MARGIN = 70


@dataclass(frozen=True)
class Form:
    page: Sample
    cells: list[list[str]]


def table(words: list[Sample], ruling: str, random: np.random.Generator) -> Form:
    """Three to eight rows and two to five columns, with a few cells empty or of two words."""
    rows, columns = int(random.integers(3, 9)), int(random.integers(2, 6))
    counts = random.choice(3, (rows, columns), p=(0.08, 0.77, 0.15))
    counts[[0, -1]] = counts[[0, -1]].clip(1)
    counts[:, 0] = counts[:, 0].clip(1)
    cells = [[_phrase(words, count, random) for count in row] for row in counts]
    room = random.integers(30, 90) if ruling in ("printed", "drawn") else random.integers(90, 200)
    page, xs, ys = _laid_out(cells, int(room), random.choice((0, 0.5, 1)), random)
    if ruling in ("printed", "drawn", "inner"):
        inner = slice(1, -1) if ruling == "inner" else slice(None)
        ends = [((x, ys[0]), (x, ys[-1])) for x in xs[inner]]
        ends += [((xs[0], y), (xs[-1], y)) for y in ys[inner]]
        shade, width = int(random.integers(20, 150)), int(random.integers(1, 4))
        for start, stop in ends:
            path = np.linspace(start, stop, 6)
            path += random.normal(0, 0 if ruling == "printed" else 1.5, path.shape)
            cv2.polylines(page, [path.astype(np.int32)], False, shade, width, cv2.LINE_AA)
    texts = [[cell.text for cell in row] for row in cells]
    sample = Sample(page, "\n".join(" ".join(row) for row in texts))
    return Form(_spoiled(ruled(sample, random) if ruling == "notebook" else sample, random), texts)


def two_columns(words: list[Sample], random: np.random.Generator) -> Sample:
    """Prose, whose rows line up across the gutter as a table's do."""
    cells = [
        [_phrase(words, int(random.integers(4, 6)), random) for _ in range(2)]
        for _ in range(random.integers(4, 10))
    ]
    page, xs, ys = _laid_out(cells, int(random.integers(60, 160)), 0, random)
    if random.random() < 0.5:
        cv2.line(page, (xs[1], ys[0]), (xs[1], ys[-1]), 40, 2)
    text = "\n".join(row[side].text for side in (0, 1) for row in cells)
    return _spoiled(Sample(page, text), random)


def _phrase(words: list[Sample], count: int, random: np.random.Generator) -> Sample:
    chosen = [words[place] for place in random.integers(len(words), size=count)]
    height = max((len(word.grey) for word in chosen), default=1)
    strips = [np.full((height, 1), 255, np.uint8)]
    for word in chosen:
        spare = height - len(word.grey)
        margins = ((spare // 2, spare - spare // 2), (18 if len(strips) > 1 else 0, 0))
        strips.append(np.pad(word.grey, margins, constant_values=255))
    return Sample(np.hstack(strips), " ".join(word.text for word in chosen))


def _laid_out(
    cells: list[list[Sample]], room: int, alignment: float, random: np.random.Generator
) -> tuple[np.ndarray, list[int], list[int]]:
    """The page, and where the edges of its columns and rows are."""
    shapes = np.array([[cell.grey.shape for cell in row] for row in cells])  # [rows, columns, 2]
    pitch = int(shapes[..., 0].max() + random.integers(6, 30))
    xs = np.cumsum([_MARGIN, *(shapes[..., 1].max(axis=0) + room)]).tolist()
    ys = [_MARGIN + pitch * row for row in range(len(cells) + 1)]
    page = np.full((ys[-1] + _MARGIN, xs[-1] + _MARGIN), 255, np.uint8)
    for row, top in zip(cells, ys, strict=False):
        for cell, (left, right) in zip(row, pairwise(xs), strict=True):
            height, width = cell.grey.shape
            x = int(left + room / 2 + alignment * (right - left - room - width))
            x, y = x + int(random.integers(-6, 7)), top + (pitch - height) // 2
            page[y : y + height, x : x + width] = cell.grey
    return page, xs, ys


def _spoiled(page: Sample, random: np.random.Generator) -> Sample:
    page = resized(page, random.uniform(0.6, 1.6))
    return (
        on_a_desk(page, random) if random.random() < 0.2 else rotated(page, random.uniform(-4, 4))
    )
