"""Turn a grey crop into ink: 0 on the paper and 1 on the pen, whatever the light and polarity."""

import cv2
import numpy as np

_PAPER_HEIGHT = 64  # the paper's level varies slowly, so a small copy is enough to find it
_FAINTEST_INK = 0.04  # as a share of the paper's level
_SPECK_AREA, _FEWEST_SPECKS, _PIXELS_A_SPECK = 4, 10, 150


def is_light_on_dark(grey: np.ndarray) -> bool:
    """Whether the strokes are lighter than their ground, as with chalk."""
    values = grey.astype(np.float32)
    mean, spread = (float(measure[0, 0]) for measure in cv2.meanStdDev(values))
    if spread < 1:
        return False
    if min(grey.shape) < 10:  # a tight crop of a dot is mostly ink, but its corners are paper
        return bool(values[[0, 0, -1, -1], [0, -1, 0, -1]].mean() < mean - 0.3 * spread)
    # Thin strokes make the local differences lopsided; the edge of a shadow does not.
    window = max(9, min(grey.shape))
    detail = values - cv2.blur(values, (window, window))
    square = detail * detail
    skew = cv2.mean(square * detail)[0] / (cv2.mean(square)[0] ** 1.5 + 1e-6)
    rim = np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])
    return skew + 2 * (mean - cv2.mean(rim)[0]) / spread > 0.4


def paper_level(grey: np.ndarray) -> np.ndarray:
    """The brightness that each pixel of a dark-on-light crop would have without the writing."""
    height, width = grey.shape
    shrink = min(1.0, _PAPER_HEIGHT / min(height, width))
    small = grey
    if shrink < 1:
        small = cv2.resize(grey, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
    window = max(15, min(small.shape) // 2) | 1
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((window, window), np.uint8))
    if shrink < 1:
        paper = cv2.resize(paper, (width, height), interpolation=cv2.INTER_LINEAR)
    return paper


def to_ink(grey: np.ndarray) -> np.ndarray:
    """uint8 [H, W] of either polarity -> float32 [H, W] in 0..1; all zero if nothing is written."""
    if is_light_on_dark(grey):
        grey = 255 - grey
    paper = paper_level(grey)
    darkness = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, 1), scale=255)
    threshold, _ = cv2.threshold(darkness, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    counts = np.bincount(darkness.ravel(), minlength=256)
    split = int(threshold) + 1
    pen = split + _quantile(counts[split:], 0.75)
    if not counts[split:].any() or pen < 255 * _FAINTEST_INK:
        return np.zeros(grey.shape, np.float32)
    grain = 1.5 * _quantile(counts[:split], 0.6)
    floor = min(max(grain, 0.12 * pen), 0.5 * pen)
    levels = np.clip((np.arange(256, dtype=np.float32) - floor) / (pen - floor), 0, 1)
    return cv2.LUT(darkness, levels)


def drop_specks(ink: np.ndarray) -> np.ndarray:
    """Clear the grain of a bad photocopy. Where specks are few they may be dots, and stay."""
    inked = ink > 0.3
    count, labels = cv2.connectedComponents(inked.view(np.uint8))
    if count <= _FEWEST_SPECKS:
        return ink
    areas = np.bincount(labels[inked])[1:]
    if np.count_nonzero(areas <= _SPECK_AREA) < max(_FEWEST_SPECKS, ink.size / _PIXELS_A_SPECK):
        return ink
    is_stroke = np.concatenate([[False], areas > min(4 * _SPECK_AREA, areas.max() / 4)])
    strokes = np.take(is_stroke, labels.astype(np.intp)).view(np.uint8)
    return np.asarray(ink * cv2.dilate(strokes, np.ones((3, 3), np.uint8)))


def _quantile(counts: np.ndarray, share: float) -> int:
    return int(counts.cumsum().searchsorted(share * counts.sum()))
