"""Open whatever holds a picture as upright pages of pixels."""

import importlib
from typing import TYPE_CHECKING, Any

from htr.images.kinds import SUFFIXES, is_image_name

if TYPE_CHECKING:
    from htr.images.pages import open_colour_pages, open_grey, open_pages
    from htr.images.source import ImageSource, source_name

__all__ = [
    "SUFFIXES",
    "ImageSource",
    "is_image_name",
    "open_colour_pages",
    "open_grey",
    "open_pages",
    "source_name",
]


def __getattr__(name: str) -> Any:
    """On demand, so that a process that only hands files to workers need not load NumPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "pages" if name.startswith("open_") else "source"
    return getattr(importlib.import_module(f"{__name__}.{module}"), name)
