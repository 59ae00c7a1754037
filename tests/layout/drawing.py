"""Synthetic pages whose lines and words are at known places."""

import cv2
import numpy as np

from htr.document import Box

LINES = (
    "the quick brown fox jumps over",
    "a lazy dog, and then it hides",
    "in a quiet field by the old mill",
    "until evening brings the rain",
    "back again",
)


def paper(height, width):
    return np.full((height, width), 255, np.uint8)


def write(page, text, x, y, size=1.0):
    """Writes with the baseline at y, and returns the ink's box."""
    layer = paper(*page.shape)
    cv2.putText(layer, text, (x, y), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX, size, 20, 1, cv2.LINE_AA)
    np.minimum(page, layer, out=page)
    return ink_box(layer)


def print_text(page, text, x, y, size=1.0):
    """Writes in a plain type that reads without errors, and gives the column at which it ends."""
    cv2.putText(page, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, size, 20, 1, cv2.LINE_AA)
    return x + cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, size, 1)[0][0]


def ink_box(grey):
    return Box(*cv2.boundingRect((grey < 160).view(np.uint8)))


def word(text, size=1.0, margin=3):
    page = paper(int(80 * size), int(30 * size * len(text)) + 40)
    x, y, w, h = write(page, text, 15, int(50 * size), size)
    return np.pad(page[y : y + h, x : x + w], margin, constant_values=255)


def letter_page(pitch=56):
    page = paper(400, 600)
    return page, [write(page, text, 50, 80 + pitch * row) for row, text in enumerate(LINES)]


def rule(page, pitch, shade, squared=False):
    lines = paper(*page.shape)
    lines[25::pitch] = shade
    lines[:, 30 :: pitch if squared else page.shape[1]] = shade
    return cv2.multiply(page, lines, scale=1 / 255)


def hanging_word(page, x, y, letters, fused=False):
    """A Devanagari-like word: bowls and stems 40 rows tall under a header line at y."""
    for left in range(x, x + 40 * letters, 40):
        cv2.circle(page, (left + 14, y + 24), 9, 0, 2)
        cv2.line(page, (left + 23, y + 24), (left + (46 if fused else 32), y + 24), 0, 2)
        cv2.line(page, (left + 32, y), (left + 32, y + 40), 0, 2)
    cv2.line(page, (x, y), (x + 40 * letters, y), 0, 2)


def overlap(first, second):
    """Intersection over union."""
    union = Box.around([first, second])
    shared = max(first.w + second.w - union.w, 0) * max(first.h + second.h - union.h, 0)
    return shared / (first.w * first.h + second.w * second.h - shared)


def assert_boxes(layout, boxes, least=0.8):
    assert len(layout.regions) == len(boxes)
    for region, box in zip(layout.regions, boxes, strict=True):
        assert overlap(region.box, box) >= least, (region.box, box)
