"""PP-OCR's text detector, as rapidocr ships it: a second opinion on what is writing."""

from functools import cache
from typing import Any

import cv2
import numpy as np

from htr.networks.runtime import onnx_session
from htr.resources import rapidocr_weights

_STRIDE = 32


@cache
def _session() -> Any:
    """None without rapidocr."""
    if (weights := rapidocr_weights("det")) is None:
        return None
    return onnx_session(weights, threads=1, keep_memory=False)


def text_probability(grey: np.ndarray, scale: float) -> np.ndarray | None:
    """float32, the size of `grey`, which is looked at `scale` times as large. None: no detector."""
    session = _session()
    if session is None:
        return None
    size = [max(1, round(side * scale / _STRIDE)) * _STRIDE for side in grey.shape[::-1]]
    small = cv2.resize(grey, size, interpolation=cv2.INTER_AREA).astype(np.float32) / 127.5 - 1
    batch = np.repeat(small[None, None], 3, axis=1)  # [1, 3, H, W]
    probability = session.run(None, {session.get_inputs()[0].name: batch})[0][0, 0]
    return cv2.resize(probability, grey.shape[::-1])
