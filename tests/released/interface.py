"""Describes what programs rely on: names, arguments, flags and the fields of each output."""

import argparse
import csv
import importlib
import inspect
import io
import json
import re
from xml.etree import ElementTree

COMMANDS = {"read": "read", "eval": "evaluate", "train": "train", "app": "app"}


def find(dotted):
    """The object of a name such as `htr.export:Format.suffix`."""
    module, _, path = dotted.partition(":")
    found = importlib.import_module(module)
    for name in path.split("."):
        found = getattr(found, name)
    return found


def parameters(function):
    """Each as its name, its kind, and whether it must be given."""
    return [
        [p.name, p.kind.name, p.default is p.empty and not p.kind.name.startswith("VAR")]
        for p in inspect.signature(function).parameters.values()
    ]


def parser_of(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"htr.cli.{COMMANDS[command]}").add_arguments(parser)
    return parser


def flags(command):
    """Each flag, with the values that it may take if it lists them."""
    return {
        flag: list(map(str, action.choices or ()))
        for action in parser_of(command)._actions
        for flag in action.option_strings
    }


def fields(format, text):
    """The paths of all that an output holds, such as `pages/lines/box`."""
    if format == "csv":
        header = next(csv.reader(io.StringIO(text.removeprefix("\ufeff"))))
        return {f"{place}:{name}" for place, name in enumerate(header)}
    if format == "json":
        return set(_json_fields(json.loads(text), ""))
    if format == "jsonl":
        return set(_json_fields(list(map(json.loads, text.splitlines())), ""))
    return set(_xml_fields(ElementTree.fromstring(text)))


def _json_fields(value, path):
    if isinstance(value, list):
        for item in value:
            yield from _json_fields(item, path)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _json_fields(item, f"{path}/{name}")
    else:
        yield f"{path}: {'text' if isinstance(value, str) else 'number'}"


def _xml_fields(root):
    yield root.tag  # with its namespace, which names the format's version
    for element in root.iter():
        name = element.get("class") or element.tag.rpartition("}")[2]
        yield name
        yield from (f"{name}@{key.rpartition('}')[2]}" for key in element.attrib)
        yield from (
            f"{name}:{key}" for key in re.findall(r"(?:^|; )(\w+) ", element.get("title", ""))
        )


def outputs(folder):
    """The fields of every output, from reading samples into `folder`."""
    from PIL import Image

    from htr.cli import main
    from htr.resources import SAMPLES

    Image.new("L", (300, 200), 255).save(folder / "blank.png")
    (folder / "empty.png").touch()
    names = ("english-line", "nepali-word", "devanagari-character")
    paths = [*(SAMPLES / f"{name}.png" for name in names), *sorted(folder.glob("*.png"))]
    found = {}
    for format in ("json", "jsonl", "csv", "hocr", "alto", "pagexml"):
        inputs = paths if format in ("json", "jsonl", "csv") else paths[:1]
        main(
            ["read", *map(str, inputs), "-q", "--format", format, "-o", str(folder / f"a.{format}")]
        )
        found[format] = fields(format, (folder / f"a.{format}").read_text("utf-8"))
    # A wrong label, so that the report has a confused pair.
    (folder / "set").mkdir()
    (folder / "set/a.png").write_bytes(paths[1].read_bytes())
    (folder / "set/labels.csv").write_text("file,text\na.png,कमल\n", "utf-8")
    main(["eval", str(folder / "set"), "--format", "json", "-o", str(folder / "eval.json")])
    report = fields("json", (folder / "eval.json").read_text("utf-8"))
    found["eval"] = {re.sub("^/signs/[^/]+", "/signs/KIND", field) for field in report}
    return {name: sorted(paths) for name, paths in found.items()}
