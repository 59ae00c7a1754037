"""Turn and crop a page, and carry pictures to and from the browser."""

import base64
import io
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image

_LONGEST_SIDE = 16_000  # browsers draw nothing larger

Edges = tuple[float, float, float, float]  # left, top, right and bottom, from 0 to 1


@dataclass(frozen=True)
class Framing:
    """How the visitor wants a page: turned clockwise, then cropped."""

    quarter_turns: int = 0
    edges: Edges = (0, 0, 1, 1)

    def turned(self) -> "Framing":
        left, top, right, bottom = self.edges
        return Framing((self.quarter_turns + 1) % 4, (1 - bottom, left, 1 - top, right))

    def cropped(self, part: Edges) -> "Framing":
        """`part` is a part of what this view shows."""
        left, top, right, bottom = self.edges
        x0, x1 = (float(np.interp(x, (0, 1), (left, right))) for x in sorted(part[0::2]))
        y0, y1 = (float(np.interp(y, (0, 1), (top, bottom))) for y in sorted(part[1::2]))
        return Framing(self.quarter_turns, (x0, y0, x1, y1))

    def apply(self, pixels: np.ndarray) -> np.ndarray:
        pixels = np.rot90(pixels, -self.quarter_turns)
        rows, columns = _span(self.edges[1::2], len(pixels)), _span(self.edges[::2], len(pixels[0]))
        return np.ascontiguousarray(pixels[rows, columns])


def _span(edges: tuple[float, float], size: int) -> slice:
    start = min(round(edges[0] * size), size - 1)
    return slice(start, max(round(edges[1] * size), start + 1))


@dataclass(frozen=True)
class Picture:
    """A page as the browser shows it. The sizes are the page's own, as in its boxes."""

    width: int
    height: int
    jpeg: bytes

    @classmethod
    def of(cls, pixels: np.ndarray) -> "Picture":
        height, width = pixels.shape[:2]
        return cls(width, height, encode(shrunk(pixels, _LONGEST_SIDE), "jpeg"))


def shrunk(pixels: np.ndarray, longest_side: int) -> np.ndarray:
    height, width = pixels.shape[:2]
    if (factor := longest_side / max(width, height)) >= 1:
        return pixels
    size = (max(round(width * factor), 1), max(round(height * factor), 1))
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)


def encode(pixels: np.ndarray, kind: str = "png") -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, kind, quality=85)
    return file.getvalue()


def to_data_url(pixels: np.ndarray, kind: str = "png") -> str:
    """Travels on the visitor's own socket, so it has no address that another could open."""
    return f"data:image/{kind};base64,{base64.b64encode(encode(pixels, kind)).decode()}"


def from_data_url(url: object) -> bytes:
    """Always bytes, since the Reader would take a string for a path. Empty if it is damaged."""
    try:
        return base64.b64decode(str(url).partition(",")[2])
    except ValueError:
        return b""
