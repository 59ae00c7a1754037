"""The line finder: a small network that maps a page to its lines and to what else is on it."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import cv2
import numpy as np

from htr.networks.model_folder import ONNX_FILE, find_model
from htr.networks.runtime import onnx_session
from htr.pixels.view import View

CHANNELS = ("level", "sideways", "size", "below", "writing", "rule", "tick_box")
CORE = 8.0  # pixels: the height of small letters at which the network does best
STRIDE = 2  # pixels of its input to one of its output
_MULTIPLE = 16
_WIDEST_STROKE = np.ones((21, 21), np.uint8)


@dataclass(frozen=True, eq=False)
class Maps:
    """Each is float32 [H, W] over `view`, and all but `size` are probabilities."""

    view: View
    level: np.ndarray  # the middle band of a line that runs across
    sideways: np.ndarray  # that of a line which runs up or down
    size: np.ndarray  # on a band: the core height of its letters, in pixels of the maps
    below: np.ndarray  # on ink: that it lies below the middle of its own line
    writing: np.ndarray  # that ink here is writing or print, and no rule, picture or dirt
    rule: np.ndarray
    tick_box: np.ndarray


def network_input(grey: np.ndarray) -> np.ndarray:
    """float32 [H, W, 2]: how much darker each pixel is than its ground, and that ground."""
    ground = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, _WIDEST_STROKE)
    darkness = cv2.divide(cv2.subtract(ground, grey), np.maximum(ground, 40), dtype=cv2.CV_32F)
    return cv2.merge([2 * cv2.sqrt(darkness), ground * np.float32(1 / 255) - np.float32(0.8)])


def look(grey: np.ndarray, view: View) -> Maps:
    view = view.resized(*(max(1, round(side / STRIDE)) for side in (view.width, view.height)))
    pixels, inside = view.scaled(STRIDE).render(grey)
    seen = network_input(pixels)
    seen[inside == 0, 0] = 0
    padding = [(0, -side % _MULTIPLE) for side in pixels.shape]
    batch = np.pad(seen, [*padding, (0, 0)])[None]
    (logits,) = _session().run(None, {"image": batch})
    planes = np.ascontiguousarray(logits[0, : view.height, : view.width].transpose(2, 0, 1))
    planes = planes.clip(-20, 20)
    maps = dict(zip(CHANNELS, 1 / (1 + np.exp(-planes)), strict=True))
    maps["size"] = np.exp(planes[CHANNELS.index("size")]) * np.float32(CORE / STRIDE)
    return Maps(view, **maps)


@cache
def _session() -> Any:
    return onnx_session(find_model("lines") / ONNX_FILE, threads=1, keep_memory=False)
