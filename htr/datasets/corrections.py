"""The manifest of the corrections that the app gives as a zip.

A stored format: raise FORMAT_VERSION when the files in the zip, or their meaning, change.
"""

import json

from htr.datasets.tree import Tree
from htr.errors import DatasetError

FORMAT = "htr-corrections"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"


def check_manifest(tree: Tree, name: str) -> None:
    """Another program's manifest, or none, is no concern of ours."""
    data = tree.read(name) if tree.has(name) else b""
    if FORMAT.encode() not in data.replace(b"\0", b""):  # also in UTF-16
        return
    try:
        manifest = json.loads(data)
        if manifest["format"] != FORMAT:
            return
        version = manifest["format_version"]
    except (ValueError, LookupError, TypeError):
        version = None
    if type(version) is not int or version < 1:
        raise DatasetError(
            f"{tree.label(name)} is damaged and gives no format version: "
            "download the corrections again, or delete that file"
        )
    if version > FORMAT_VERSION:
        raise DatasetError(
            f"{tree.label(name)} is from a newer release of htr (format version {version}): "
            "upgrade htr"
        )
