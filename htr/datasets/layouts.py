"""Tell which layout a data set has."""

import posixpath
import re
import zipfile
from pathlib import Path

from htr.datasets import iam
from htr.datasets.characters import is_pixel_table, read_class_folders, read_pixel_table
from htr.datasets.corrections import MANIFEST, check_manifest
from htr.datasets.label_table import read_label_table
from htr.datasets.pages import is_markup, read_page_files, read_pages
from htr.datasets.parquet import read_parquet
from htr.datasets.sample import Sample
from htr.datasets.tree import Tree, ZipTree
from htr.errors import DatasetError, HTRError, TextFileError
from htr.images import is_image_name

_LAYOUTS = (
    "give a parquet file, a CSV or TSV of file and text, or a folder or zip with such a table, "
    "with image and .gt.txt pairs, with ALTO or PAGE XML and its images, with IAM, "
    "or with one folder of images for each character"
)


def load_dataset(path: Path) -> list[Sample]:
    """A bad image is no error here, so that whoever opens it can name and skip it."""
    path = Path(path)
    try:
        samples = _load(path)
    except TextFileError as error:
        raise DatasetError(str(error)) from error
    except OSError as error:
        raise DatasetError(f"{path} cannot be read ({error.strerror or error})") from error
    if not samples:
        raise DatasetError(f"{path} holds no labelled images: {_LAYOUTS}")
    if not any(sample.text.strip() for sample in samples):
        raise DatasetError(f"{path} has images, but all their labels are empty: add their text")
    return samples


def _load(path: Path) -> list[Sample]:
    for part in (path, *path.parents):
        if part.suffix.lower() == ".zip" and part.is_file():
            return _read_zip(part, "/".join(path.relative_to(part).parts))
    if path.is_dir():
        return _read_tree(Tree(path))
    if not path.exists():
        raise DatasetError(f"{path} does not exist: check the name and the folder")
    if path.suffix.lower() in (".parquet", ".pq"):
        return read_parquet(path)
    if is_image_name(path):
        raise DatasetError(f"{path} is one image, not a data set: {_LAYOUTS}")
    if path.parent.name in iam.LIST_FOLDERS and path.name in iam.LISTS:
        return _read_file(Tree(path.parent.parent), f"{path.parent.name}/{path.name}")
    return _read_file(Tree(path.parent), path.name)


def _read_zip(path: Path, inside: str) -> list[Sample]:
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile as error:
        raise DatasetError(f"{path} is a damaged or cut-off zip: download it again") from error
    with archive:
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise DatasetError(f"{path} is locked with a password: unpack it first")
        whole = ZipTree(path, archive)
        if whole.has(inside):
            return _read_file(whole, inside)
        return _read_tree(ZipTree(path, archive, inside))


def _read_file(tree: Tree, name: str) -> list[Sample]:
    if name.lower().endswith(".xml"):
        if not is_markup(tree.read(name)):
            raise DatasetError(f"{tree.label(name)} is neither ALTO nor PAGE XML: {_LAYOUTS}")
        return read_page_files(tree, [name])
    check_manifest(tree, posixpath.join(posixpath.dirname(name), MANIFEST))
    text = tree.text(name)
    if iam.is_list(text):
        return iam.read_list(tree, name)
    if is_pixel_table(text):
        return read_pixel_table(text, tree.label(name))
    return read_label_table(tree, name, text)


def _read_tree(tree: Tree) -> list[Sample]:
    for name in tree.names:
        if posixpath.basename(name) == MANIFEST:
            check_manifest(tree, name)
    return (
        iam.read_folder(tree)
        or _read_pairs(tree)
        or _read_only_table(tree)
        or _read_shards(tree)
        or read_pages(tree)
        or read_class_folders(tree)
    )


def _read_pairs(tree: Tree) -> list[Sample]:
    images = {}
    for name in tree.images:
        stem = name.rpartition(".")[0]
        images[re.sub(r"\.(bin|nrm)$", "", stem)] = images[stem] = images[name] = name
    samples = []
    for name in tree.names:
        if name.lower().endswith(".gt.txt"):
            stem = name[: -len(".gt.txt")]
            image = images.get(stem, f"{stem}.png")
            samples.append(Sample(tree.label(image), tree.text(name).strip(), tree.image(image)))
    return samples


def _read_only_table(tree: Tree) -> list[Sample]:
    tables, errors = {}, []
    for name in tree.names:
        if re.search(r"\.[ct]sv$|(^|/)(labels?|gt)\.txt$", name, re.IGNORECASE):
            try:
                tables[name] = _read_file(tree, name)
            except HTRError as error:
                errors.append(error)
    if len(tables) > 1:  # joining them could put test images into training
        raise _several(tree, list(tables))
    if errors and not tables:
        if pages := read_pages(tree):  # the table was only a list of writers, say
            return pages
        raise errors[0]
    return next(iter(tables.values()), [])


def _read_shards(tree: Tree) -> list[Sample]:
    shards = [name for name in tree.names if name.lower().endswith(".parquet")]
    if shards and isinstance(tree, ZipTree):
        raise DatasetError(f"{tree.root} holds parquet files: unpack it first")
    if len({re.sub(r"-\d+-of-\d+.*", "", name) for name in shards}) > 1:
        raise _several(tree, shards)
    return [sample for name in shards for sample in read_parquet(tree.root / name)]


def _several(tree: Tree, names: list[str]) -> DatasetError:
    listed = ", ".join(posixpath.normpath(name) for name in names[:5])
    return DatasetError(
        f"{tree.root} holds several data sets ({listed}): name one, as in {tree.label(names[0])}"
    )
