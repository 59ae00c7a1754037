"""Writes `6717834.json` and `6717834.tar.xz` with the code of that commit. Never write them again.

    mkdir old && git archive 6717834 | tar -x -C old
    PYTHONPATH=old python tests/released/freeze.py tests/released/6717834

All input is the synthetic samples.
"""

import contextlib
import importlib
import inspect
import json
import os
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path
from unittest import mock

import interface
import numpy as np
from htr.app.corrections import Correction, as_data_set

from htr.cli import main
from htr.cli.progress import Progress
from htr.networks.definitions.building import build_model
from htr.networks.model_folder import load_settings
from htr.recognition.model import load_model
from htr.resources import MODELS, SAMPLES
from htr.training.export import export_model
from htr.training.loop.checkpoint import load_checkpoint, save_checkpoint

IN_THE_DOCS = [
    "htr.drawing:draw_boxes",
    "htr.images:open_grey",
    "htr.layout:find_layout",
    "htr.resources:SAMPLES",
    "htr.layout.zones:word_zones",
    "htr.dictionaries.make_nepali:main",
    "htr.training.calibrate:main",
    "htr.training.synthesis.samples:main",
]
LARGE = 5000


def names():
    found = list(IN_THE_DOCS)
    for module in ("htr", "htr.decoding", "htr.export"):
        for name in importlib.import_module(module).__all__:
            found.append(f"{module}:{name}")
            if inspect.isclass(kind := interface.find(found[-1])):
                members = (key for key in vars(kind) if not key.startswith("_"))
                found += [f"{module}:{name}.{key}" for key in members]
    described = {}
    for name in found:
        takes_arguments = callable(interface.find(name)) and name != "htr:HTRError"
        described[name] = interface.parameters(interface.find(name)) if takes_arguments else None
    return described


def corrections():
    texts = {"english-word": "handwriting", "english-line": "Meet me at the station at 10:30."}
    samples = [Correction(n, (SAMPLES / f"{n}.png").read_bytes(), t) for n, t in texts.items()]
    Path("corrections.zip").write_bytes(as_data_set(samples))


def coarse(weights):
    """A few values in each large matrix, so that it packs small and still reads the samples."""
    if weights.size < LARGE:
        return weights
    step = np.float16(1.1 * weights.std()).astype(np.float32)
    return np.round(weights / step) * step + np.float32(0)  # adding 0 turns -0 into 0


def model():
    out = Path("model")
    assert (
        main(["train", "corrections.zip", "--from", "english", "--steps", "2", "--out", "model"])
        == 0
    )
    checkpoint, settings = load_checkpoint(out), load_settings(out)
    best = checkpoint.best_weights = list(map(coarse, checkpoint.best_weights))
    momenta = checkpoint.state[len(best) :]
    checkpoint.state = best + [m if m.size < LARGE else np.zeros_like(m) for m in momenta]
    save_checkpoint(out, checkpoint)
    network = build_model(settings)
    network.set_weights(best)
    export_model(network, settings, out)
    shutil.copy(MODELS / "english/calibration.json", out)
    shutil.rmtree(out / "logs")
    (out / "training.png").unlink()
    strip = np.random.default_rng(0).integers(2, size=(1, 32, 32, 1)).astype(np.float32)
    np.savez("scores.npz", strip=strip, logits=load_model(out).network(strip)[0])


def progress_files():
    """Of two runs that were interrupted after their first file."""
    Path("scans").mkdir()
    for name, sample in (("1.png", "nepali-word"), ("2.png", "english-word")):
        os.utime(shutil.copy(SAMPLES / f"{sample}.png", f"scans/{name}"), (1e9, 1e9))
    assert main(["read", "scans/1.png", "-o", "first.json"]) == 0
    with mock.patch.object(Progress, "finished", side_effect=KeyboardInterrupt):
        for output in ("all.jsonl", "out/"):
            assert main(["read", "scans", "-o", output]) == 130


def anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        described = {
            "names": names(),
            "flags": {command: interface.flags(command) for command in interface.COMMANDS},
            "outputs": interface.outputs(Path(scratch)),
        }
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in rows.items())
        + "\n }"
        for part, rows in described.items()
    )
    target.with_suffix(".json").write_text("{\n" + ",\n".join(parts) + "\n}\n")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        corrections()
        model()
        progress_files()
        with tarfile.open(target.with_suffix(".tar.xz"), "w:xz", preset=9) as archive:
            archive.add(".", filter=anonymous)
