"""The shipped models and data: inside the package if installed, beside it in a checkout."""

from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = (_PACKAGE / "_models").is_dir()
MODELS = _PACKAGE / "_models" if _INSTALLED else _PACKAGE.parent / "models"
DATA = _PACKAGE / "_data" if _INSTALLED else _PACKAGE.parent / "data"
SAMPLES = DATA / "samples"

# Named exactly, because rapidocr downloads other models into the same folder.
_PP_OCR_FILES = {
    "det": "PP-OCRv6_det_small.onnx",
    "cls": "ch_ppocr_mobile_v2.0_cls_mobile.onnx",
    "rec": "PP-OCRv6_rec_small.onnx",
}


def rapidocr_weights(task: str) -> Path | None:
    """PP-OCR's `det`, `cls` or `rec` network, or None if it is not installed."""
    package = find_spec("rapidocr")  # importing it is slow, and it may download
    if package is None or package.origin is None:
        return None
    path = Path(package.origin).parent / "models" / _PP_OCR_FILES[task]
    return path if path.is_file() else None
