"""The IAM database: `words.txt` or `lines.txt`, and images named by their ids anywhere near."""

import posixpath
import re

from htr.datasets.sample import Sample, WordPosition
from htr.datasets.tree import Tree
from htr.errors import DatasetError

LISTS = ("words.txt", "lines.txt")
LIST_FOLDERS = ("ascii", "gt")

_ROW = re.compile(r"^[a-z]\d+-\w+(?:-\d+){1,2} +(?:ok|err?) +\d", re.MULTILINE)
# The number of components, which the file's own heading lists before the box, is usually absent.
_WORD = re.compile(
    r"(?P<id>(?P<line>(?P<form>\w+-\w+)-\d+)-\d+) +(?P<state>\w+)(?: +\d+){1,2}"
    r" +(?P<x>-?\d+) +(?P<y>-?\d+)(?: +-?\d+){2} +[^\d\s]\S* +(?P<text>.+)"
)
_LINE = re.compile(r"(?P<id>(?P<form>\w+-\w+)-\d+) +\w+(?: +-?\d+){6} +(?P<text>.+)")


def is_list(text: str) -> bool:
    return bool(_ROW.search(text[:10_000]))


def read_folder(tree: Tree) -> list[Sample]:
    """Words, lines or both: the download lists both, whichever images were unpacked."""
    lists = [
        name
        for name in tree.names
        if posixpath.basename(name) in LISTS and is_list(tree.text(name))
    ]
    images = _images(tree) if lists else {}
    present = [name for name in lists if any(row["id"] in images for row in _rows(tree, name))]
    if lists and not present:
        raise DatasetError(
            f"{tree.root} has IAM's {lists[0]} but none of its images: "
            "unpack words.tgz or lines.tgz into that folder"
        )
    return [sample for name in present for sample in read_list(tree, name)]


def read_list(tree: Tree, name: str) -> list[Sample]:
    images, writers = _images(tree), _writers(tree)
    samples = []
    for row in _rows(tree, name):
        is_word = row.re is _WORD
        if is_word and row["state"] != "ok":  # a badly cut word does not show its label
            continue
        image = images.get(row["id"], f"{row['id']}.png")
        samples.append(
            Sample(
                name=tree.label(image),
                text=row["text"].replace("|", " "),
                image=tree.image(image),
                writer=writers.get(row["form"], ""),
                placement=WordPosition(row["line"], int(row["x"]), int(row["y"]))
                if is_word
                else None,
            )
        )
    return samples


def _rows(tree: Tree, name: str) -> list[re.Match[str]]:
    rows = []
    for number, line in enumerate(map(str.strip, tree.text(name).split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        row = _WORD.fullmatch(line) or _LINE.fullmatch(line)
        if row is None:
            raise DatasetError(
                f"{tree.label(name)} line {number} is not in IAM's format: mend or delete {line!r}"
            )
        rows.append(row)
    return rows


def _images(tree: Tree) -> dict[str, str]:
    return {posixpath.basename(name).rpartition(".")[0]: name for name in tree.images}


def _writers(tree: Tree) -> dict[str, str]:
    forms = (tree.text(name) for name in tree.names if posixpath.basename(name) == "forms.txt")
    return dict(re.findall(r"^(\w+-\w+) +(\d+) ", "\n".join(forms), re.MULTILINE))
