"""Parquet in the Hugging Face layout: `image` (bytes, or a struct with them) and `text`."""

from pathlib import Path
from typing import Any

from htr.datasets.sample import Sample, WordPosition
from htr.errors import DatasetError


def read_parquet(path: Path) -> list[Sample]:
    import pyarrow
    import pyarrow.parquet

    try:
        table = pyarrow.parquet.read_table(path)
    except (pyarrow.ArrowException, OSError) as error:
        raise DatasetError(f"{path} is not a readable parquet file: {error}") from error
    if not {"image", "text"} <= set(table.column_names):
        raise DatasetError(
            f"{path} needs the columns image and text, but has {', '.join(table.column_names)}"
        )
    return [_sample(path, number, row) for number, row in enumerate(table.to_pylist(), 1)]


def _sample(path: Path, number: int, row: dict[str, Any]) -> Sample:
    image = row["image"]
    if isinstance(image, dict):
        image = image.get("bytes") or image.get("path")
    if isinstance(image, str):
        image = path.parent / image
    placed = all(row.get(column) is not None for column in ("line", "x", "y"))
    return Sample(
        name=f"{path.name}:{row.get('id') or number}",
        text="" if row["text"] is None else str(row["text"]),
        image=image or b"",
        writer=str(row.get("writer") or ""),
        placement=WordPosition(str(row["line"]), int(row["x"]), int(row["y"])) if placed else None,
        outlines=_outlines(row),
    )


def _outlines(row: dict[str, Any]) -> tuple[tuple[float, ...], ...]:
    try:
        boxes = [
            (x, y, x + w, y, x + w, y + h, x, y + h) for x, y, w, h in row.get("line_boxes") or ()
        ]
        return tuple(tuple(map(float, outline)) for outline in row.get("polygons") or boxes)
    except (TypeError, ValueError):  # other tools use these names for other things
        return ()
