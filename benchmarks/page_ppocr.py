"""PP-OCR's pipeline as rapidocr ships it, on one thread, to compare with."""

from functools import cache
from typing import Any

import cv2
import numpy as np

from htr.document import Box
from htr.resources import rapidocr_weights


@cache
def _engine() -> Any:
    from rapidocr import RapidOCR

    # With each model named, rapidocr has nothing to download.
    models = {
        f"{stage.title()}.model_path": str(rapidocr_weights(stage))
        for stage in ("det", "cls", "rec")
    }
    settings = {
        "Global.log_level": "error",
        "EngineConfig.onnxruntime.intra_op_num_threads": 1,
        "EngineConfig.onnxruntime.inter_op_num_threads": 1,
    }
    return RapidOCR(params=models | settings)


def read(picture: np.ndarray, is_crop: bool = False) -> str:
    """Grey or BGR. A word or a line needs the recogniser alone.

    Its orientation classifier is off, because it turns upright handwriting over.
    """
    if picture.ndim == 2:
        picture = cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR)
    read = _engine()(picture, use_det=not is_crop, use_cls=False, use_rec=True)
    return "\n".join(read.txts or ())


def detect(grey: np.ndarray) -> list[Box]:
    colour = cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR)
    quads = _engine()(colour, use_det=True, use_cls=False, use_rec=False).boxes
    return (
        [] if quads is None else [Box(*cv2.boundingRect(quad.astype(np.float32))) for quad in quads]
    )
