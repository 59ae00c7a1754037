"""Views of the input image: cut, scaled, turned or flattened, and the way back from them.

Coordinates count pixel edges, so an image spans 0 to its width.
"""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from htr.document import Box


def shift(x: float, y: float) -> np.ndarray:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], np.float64)


def zoom(x: float, y: float) -> np.ndarray:
    return np.diag([x, y, 1.0])


def transform(matrix: np.ndarray, points: np.ndarray) -> np.ndarray:
    """[N, 2] points through a 3x3 matrix."""
    return cv2.perspectiveTransform(points.astype(np.float64)[None], matrix)[0]


def corners(width: float, height: float) -> np.ndarray:
    return np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float64)


def shrink(grey: np.ndarray, factor: float) -> np.ndarray:
    if factor >= 1:
        return grey
    size = (max(1, round(grey.shape[1] * factor)), max(1, round(grey.shape[0] * factor)))
    # Halving has a fast path in OpenCV; any other ratio is several times slower.
    while grey.shape[1] >= 2 * size[0] and grey.shape[0] >= 2 * size[1] and size[1] > 64:
        even = grey[: grey.shape[0] // 2 * 2, : grey.shape[1] // 2 * 2]
        grey = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA)


@dataclass(frozen=True, eq=False)
class Placement:
    """Where the pixels of a view lie in the input image."""

    to_input: np.ndarray  # 3x3
    input_shape: tuple[int, ...]

    @property
    def step(self) -> float:
        """About how many pixels of the input one pixel of the view spans."""
        origin, across, down = transform(self.to_input, np.array([[0, 0], [1, 0], [0, 1]])).tolist()
        return math.sqrt(math.dist(across, origin) * math.dist(down, origin))

    def moved(self, x: float, y: float) -> "Placement":
        return Placement(self.to_input @ shift(x, y), self.input_shape)

    def box_around(self, columns: np.ndarray, rows: np.ndarray) -> Box:
        """The box in the input image around these pixels of the view."""
        centres = transform(self.to_input, np.column_stack([columns, rows]) + 0.5)
        half_pixel, spans = self.step / 2, []
        for along, limit in zip(centres.T, self.input_shape[::-1], strict=True):
            low = min(max(round(along.min() - half_pixel), 0), limit - 1)
            spans.append((low, min(max(round(along.max() + half_pixel), low + 1), limit) - low))
        (left, width), (top, height) = spans
        return Box(left, top, width, height)


@dataclass(frozen=True, eq=False)
class View:
    """A frame over the input image. It costs nothing until it is rendered."""

    to_input: np.ndarray  # 3x3
    width: int
    height: int
    sheet: np.ndarray | None = None  # [4, 2] corners in the input, outside which is no paper

    @classmethod
    def whole(cls, grey: np.ndarray) -> "View":
        return cls(np.eye(3), grey.shape[1], grey.shape[0])

    def scaled(self, factor: float) -> "View":
        return self.resized(max(1, round(self.width * factor)), max(1, round(self.height * factor)))

    def resized(self, width: int, height: int) -> "View":
        to_input = self.to_input @ zoom(self.width / width, self.height / height)
        return View(to_input, width, height, self.sheet)

    def cut(self, left: int, top: int, right: int, bottom: int) -> "View":
        left, top = max(left, 0), max(top, 0)
        right, bottom = min(right, self.width), min(bottom, self.height)
        return View(self.to_input @ shift(left, top), right - left, bottom - top, self.sheet)

    def turned(self, degrees: float) -> "View":
        """The picture turned clockwise, in a frame that holds all of it."""
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        outline = transform(turn, corners(self.width, self.height))
        width, height = np.rint(np.ptp(outline, axis=0)).astype(int)
        back = turn.T @ shift(*outline.min(axis=0))
        return View(self.to_input @ back, max(int(width), 1), max(int(height), 1), self.sheet)

    def placement(self, grey: np.ndarray) -> Placement:
        return Placement(self.to_input, grey.shape)

    def render(self, grey: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The view's pixels, and a 0/1 mask of those that lie inside the image and the sheet."""
        outline = transform(self.to_input, corners(self.width, self.height))
        limit = np.array(grey.shape[::-1])
        left, top = np.clip(np.floor(outline.min(axis=0)), 0, limit - 1).astype(int)
        right, bottom = np.clip(np.ceil(outline.max(axis=0)), 1, limit).astype(int)
        part = grey[top : max(bottom, top + 1), left : max(right, left + 1)]
        # A warp only samples, so a finer image is averaged down first.
        step = (cv2.contourArea(outline.astype(np.float32)) / (self.width * self.height)) ** 0.5
        source = shrink(part, min(1 / step if step > 1.2 else 1, 32_000 / max(part.shape)))
        to_source = (
            shift(-0.5, -0.5)
            @ zoom(source.shape[1] / part.shape[1], source.shape[0] / part.shape[0])
            @ shift(-left, -top)
            @ self.to_input
            @ shift(0.5, 0.5)
        )
        size = (self.width, self.height)
        flags = cv2.WARP_INVERSE_MAP | (cv2.INTER_CUBIC if step < 1.2 else cv2.INTER_LINEAR)
        pixels = cv2.warpPerspective(
            source, to_source, size, flags=flags, borderMode=cv2.BORDER_REPLICATE
        )
        inside = cv2.warpPerspective(
            np.ones_like(source), to_source, size, flags=cv2.WARP_INVERSE_MAP | cv2.INTER_NEAREST
        )
        if self.sheet is not None:
            paper = np.rint(transform(np.linalg.inv(self.to_input), self.sheet)).astype(np.int32)
            inside = cv2.bitwise_and(inside, cv2.fillConvexPoly(np.zeros_like(inside), paper, 1))
        return pixels, inside
