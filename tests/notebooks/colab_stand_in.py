"""Runs a notebook's cells as Colab's Run all would: NOTEBOOK FORM_AS_JSON UPLOADS_AS_JSON ENDING.

The ending is `untick`, which runs the last cell with the page turned off, or `restart`.
"""

import json
import os
import re
import sys
from pathlib import Path
from types import SimpleNamespace

notebook = json.loads(Path(sys.argv[1]).read_bytes())
form, uploads = json.loads(sys.argv[2]), iter(json.loads(sys.argv[3]))


def upload():
    """Like Colab, saves each file in the working folder, under another name if its own is taken."""
    saved = {}
    for path in map(Path, next(uploads)):
        name = f"{path.stem} (1){path.suffix}" if Path(path.name).exists() else path.name
        saved[name] = path.read_bytes()
        Path(name).write_bytes(saved[name])
    return saved


def run(cell, form):
    source = "".join(cell["source"])
    for name, value in form.items():
        source = re.sub(f"(?m)^{name} = .*# @param", f"{name} = {value!a}  #", source)
    exec(source, names)


sys.modules["google.colab"] = SimpleNamespace(files=SimpleNamespace(upload=upload))
sys.modules["IPython.display"] = SimpleNamespace(display=lambda image: print("picture", image.mode))
names = {}
cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
try:
    for cell in cells:
        run(cell, form)
    print("imported from", names["htr"].__file__, flush=True)
    if sys.argv[4] == "restart":
        os._exit(0)
finally:
    if "server" in names:
        run(cells[-1], {"START_PAGE": False})
