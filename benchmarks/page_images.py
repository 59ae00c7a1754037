"""Pages to measure on: real ones, the same ones spoiled, and pages pasted from single words."""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pyarrow.parquet as pq
from PIL import Image, ImageOps

from htr.document import Box
from htr.pixels.view import corners, transform


@dataclass(frozen=True)
class Sample:
    grey: np.ndarray
    text: str
    lines: list[np.ndarray] = field(default_factory=list)  # [4, 2] corners of each true line
    parts: list["Sample"] = field(default_factory=list)  # the words that it was pasted from


def read_rows(data: Path, name: str, limit: int | None = None) -> Iterator[dict[str, Any]]:
    table = pq.read_table(data / f"{name}.parquet", use_threads=False)
    for row in table.slice(0, limit).to_pylist():
        image = ImageOps.exif_transpose(Image.open(io.BytesIO(row["image"]["bytes"])))
        yield row | {"grey": np.array(image.convert("L"))}


def load(data: Path, name: str, limit: int | None = None) -> list[Sample]:
    return [
        Sample(row["grey"], row["text"], [outline(box) for box in row.get("line_boxes", [])])
        for row in read_rows(data, name, limit)
    ]


def outline(box: Box) -> np.ndarray:
    x, y, width, height = box
    return corners(width, height) + np.array([x, y])


def _warp(page: Sample, target: np.ndarray, size: tuple[int, int], ground: np.ndarray) -> Sample:
    source = corners(*page.grey.shape[::-1])
    matrix = cv2.getPerspectiveTransform(source.astype(np.float32), target.astype(np.float32))
    sheet = cv2.warpPerspective(
        page.grey, matrix, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE
    )
    cover = cv2.warpPerspective(np.ones(page.grey.shape, np.float32), matrix, size)
    grey = np.clip(sheet * cover + ground * (1 - cover), 0, 255).astype(np.uint8)
    return replace(page, grey=grey, lines=[transform(matrix, line) for line in page.lines])


def rotated(page: Sample, degrees: float) -> Sample:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    target = corners(*page.grey.shape[::-1]) @ np.array([[cos, sin], [-sin, cos]])
    target -= target.min(axis=0)
    width, height = np.rint(target.max(axis=0)).astype(int)
    return _warp(page, target, (width, height), np.array(255.0))


def resized(page: Sample, factor: float) -> Sample:
    method = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    grey = cv2.resize(page.grey, None, fx=factor, fy=factor, interpolation=method)
    return replace(page, grey=grey, lines=[line * factor for line in page.lines])


def with_margins(page: Sample, left: int, top: int, right: int, bottom: int) -> Sample:
    paper = int(np.median(page.grey))
    grey = np.pad(page.grey, ((top, bottom), (left, right)), constant_values=paper)
    return replace(page, grey=grey, lines=[line + np.array([left, top]) for line in page.lines])


def on_a4(page: Sample) -> Sample:
    """The writing at the top and bottom of an A4 sheet at 300 dpi; IAM's pages are at 150."""
    twice = replace(page, grey=np.vstack([page.grey, page.grey])[:1650, :1200], lines=[])
    height, width = twice.grey.shape
    return resized(with_margins(twice, 20, 52, 1220 - width, 1702 - height), 2)


def on_a_desk(page: Sample, random: np.random.Generator) -> Sample:
    """In perspective on a dark, grained desk, under a shadow, through a JPEG camera."""
    page = with_margins(page, 40, 40, 40, 40)
    size = np.array(page.grey.shape[::-1])
    width, height = (1.4 * size).astype(int)
    target = corners(*size) + size * (0.2 + random.uniform(-0.11, 0.11, (4, 2)))
    grain = cv2.resize(random.normal(0, 9, (height // 4, width // 60)), (width, height))
    page = _warp(page, target, (width, height), 50 + grain)
    rows, columns = np.mgrid[:height, :width]
    angle = random.uniform(0, 2 * np.pi)
    depth = (columns - width / 2) * np.cos(angle) + (rows - height / 2) * np.sin(angle)
    light = 0.72 - 0.23 * np.tanh(depth / random.uniform(4, 60))
    lit = np.clip(page.grey * light + random.normal(0, 2.5, light.shape), 0, 255).astype(np.uint8)
    _, jpeg = cv2.imencode(".jpg", lit, [cv2.IMWRITE_JPEG_QUALITY, 85])
    return replace(page, grey=np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE)))


def ruled(page: Sample, random: np.random.Generator, squared: bool = False) -> Sample:
    """On lined paper with a margin, or on squared paper. The writer did not follow the lines."""
    paper: np.ndarray = np.full(page.grey.shape, 255, np.uint8)
    pitch, shade = (30 if squared else 47), int(random.uniform(110, 200))
    paper[int(random.integers(pitch)) :: pitch] = shade
    paper[:, 25 :: pitch if squared else paper.shape[1]] = shade
    paper = cv2.GaussianBlur(cv2.erode(paper, np.ones((2, 2), np.uint8)), (3, 3), 0.6)
    lined = replace(page, grey=cv2.multiply(page.grey, paper, scale=1 / 255))
    return rotated(lined, random.uniform(-3, 3))


Variant = Callable[[Sample, np.random.Generator], Sample]
VARIANTS: dict[str, Variant] = {
    "plain": lambda page, _: page,
    "skewed": lambda page, random: rotated(page, random.choice([-1, 1]) * random.uniform(3, 20)),
    "turned": lambda page, random: rotated(page, random.choice([90, 180, 270])),
    "shrunk": lambda page, _: resized(page, 0.4),
    "desk": on_a_desk,
    "ruled": ruled,
    "squared": lambda page, random: ruled(page, random, squared=True),
}


def spoiled(pages: list[Sample], variant: str) -> Iterator[Sample]:
    for index, page in enumerate(pages):
        yield VARIANTS[variant](page, np.random.default_rng(index))


def pasted_hindi_pages(data: Path, limit: int | None = None, step: int = 1) -> list[Sample]:
    """A page for each writer, from every `step`th word, in the writer's own lines."""
    rows = list(read_rows(data, "hindi-words-test"))[::step]
    rows.sort(key=lambda row: (row["writer"], row["line"], row["word"]))
    pages = []
    for _, written in groupby(rows, key=lambda row: row["writer"]):
        lines = [
            [Sample(row["grey"], row["text"]) for row in line]
            for _, line in groupby(written, key=lambda row: row["line"])
        ]
        pages.append(paste(lines))
    return pages[:limit]


def paste(lines: list[list[Sample]]) -> Sample:
    """Words side by side with their middles level, and each line just below the last."""
    words = [word for line in lines for word in line]
    gap = int(0.4 * np.median([len(word.grey) for word in words]))
    widths = [sum(word.grey.shape[1] + gap for word in line) - gap for line in lines]
    heights = [max(len(word.grey) for word in line) for line in lines]
    grey = np.full((sum(heights) + (len(lines) + 8) * (gap // 2), max(widths) + 4 * gap), 255)
    top, outlines = 2 * gap, []
    for line, height in zip(lines, heights, strict=True):
        left = 2 * gap
        for word in line:
            rows, columns = word.grey.shape
            start = top + (height - rows) // 2
            grey[start : start + rows, left : left + columns] = word.grey
            left += columns + gap
        x, y, w, h = cv2.boundingRect((grey[top : top + height] < 128).view(np.uint8))
        outlines.append(outline(Box(x, top + y, w, h)))
        top += height + gap // 2
    text = "\n".join(" ".join(word.text for word in line) for line in lines)
    return Sample(grey.astype(np.uint8), text, outlines, words)


def lines_found(page: Sample, boxes: list[Box]) -> int:
    """True lines matched one to one by a box, with an intersection over union of a half."""
    free, found = list(boxes), 0
    for line in page.lines:
        low, high = line.min(axis=0), line.max(axis=0)
        overlaps = []
        for x, y, w, h in free:
            shared = np.maximum(
                np.minimum(high, (x + w, y + h)) - np.maximum(low, (x, y)), 0
            ).prod()
            overlaps.append(shared / ((high - low).prod() + w * h - shared))
        if overlaps and max(overlaps) >= 0.5:
            del free[int(np.argmax(overlaps))]
            found += 1
    return found
