"""Files and folders that a system keeps among the user's own, and that a walk leaves out."""

import os
import stat
import sys

# By name as well as by attribute, since a disk or a zip may come from another system.
_LITTER = {
    "#recycle",
    "$recycle.bin",
    "@eadir",
    "__macosx",
    "desktop.ini",
    "lost+found",
    "recycler",
    "system volume information",
    "thumbs.db",
}


def is_litter(name: str) -> bool:
    return name.startswith(".") or name.lower() in _LITTER


def is_hidden(path: str | os.PathLike[str]) -> bool:
    """Litter, or marked as hidden on Windows or macOS."""
    if is_litter(os.path.basename(path)):  # noqa: PTH119 - Path would intern every name
        return True
    if sys.platform not in ("win32", "darwin"):
        return False
    try:
        status = os.lstat(path)
    except OSError:
        return False  # opening it will say what is wrong
    return bool(
        getattr(status, "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN
        or getattr(status, "st_flags", 0) & stat.UF_HIDDEN
    )
