"""Cut a marked line out of its page."""

import math
from statistics import median

import cv2
import numpy as np

from htr.datasets.pages.markup import MarkedLine, MarkedPage

_MARGIN = 0.1  # of the line's height. It is blank: a wider cut takes in the lines around it
_LEAST_SLOPE = math.radians(1)  # a smaller turn would only blur
_HEIGHT_WITHOUT_OUTLINES = 1 / 30  # of the page


def cut_lines(pixels: np.ndarray, page: MarkedPage) -> list[bytes | None]:
    """A level PNG of each line that has text; None for one that is not on the image."""
    height, width = pixels.shape
    scale = np.array([width / (page.width or width), height / (page.height or height)])
    heights = [min(cv2.minAreaRect(_array(x.outline, scale))[1]) for x in page.lines if x.outline]
    usual = median(heights) if heights else height * _HEIGHT_WITHOUT_OUTLINES
    return [_cut(pixels, line, scale, usual) for line in page.lines if line.text]


def _cut(pixels: np.ndarray, line: MarkedLine, scale: np.ndarray, usual: float) -> bytes | None:
    baseline, outline = _array(line.baseline, scale), _array(line.outline, scale)
    angle = -math.radians(line.rotation)
    if line.baseline:
        across, down = baseline[-1] - baseline[0]
        angle = math.atan2(down, across)
    angle = angle if abs(angle) >= _LEAST_SLOPE else 0
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    if not line.outline:  # a band around the baseline
        below = turn[1] * usual
        outline = np.concatenate([baseline - 0.75 * below, baseline[::-1] + 0.25 * below])
    if not len(outline):
        return None
    level = np.clip(outline, 0, pixels.shape[::-1]) @ turn.T
    extent = np.ptp(level, axis=0)
    if extent.min() < 2:
        return None
    margin = round(_MARGIN * min(extent[1], usual))
    start = np.floor(level.min(axis=0)) - margin
    size = tuple(int(side) + 2 * margin + 1 for side in extent)
    warp = np.column_stack([turn, -start])
    crop = cv2.warpAffine(pixels, warp, size, borderMode=cv2.BORDER_REPLICATE)
    inside = np.zeros_like(crop)
    corners = [np.round(level - start).astype(np.int32)]
    cv2.fillPoly(inside, corners, (1,))
    crop[inside == 0] = np.median(crop[inside > 0])  # the paper's shade
    return cv2.imencode(".png", crop)[1].tobytes()


def _array(points: list[tuple[float, float]], scale: np.ndarray) -> np.ndarray:
    return (np.clip(np.reshape(points, (-1, 2)), -1e7, 1e7) * scale).astype(np.float32)
