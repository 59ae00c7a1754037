"""Find the writing in an image, and cut it into upright lines, words or characters."""

from typing import TYPE_CHECKING, Any

from htr.layout.region import Layout, Region

if TYPE_CHECKING:
    from htr.orientation import Legibility, find_layout

__all__ = ["Layout", "Legibility", "Region", "find_layout"]


def __getattr__(name: str) -> Any:
    if name in ("Legibility", "find_layout"):  # scripts know them by this package's name
        from htr import orientation

        return getattr(orientation, name)
    raise AttributeError(f"module 'htr.layout' has no attribute {name!r}")
