"""Keep the images of a data set that show only digits, for a set whose labels leave marks out.

python -m htr.training.unmarked DATASET OUT_FOLDER

Training on `22.000` with the label `22000` would teach a network to drop decimal points.
"""

import string
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from htr.datasets import load_dataset
from htr.images import open_grey
from htr.pixels.normalise import find_writing, to_strip
from htr.recognition.model import Scores, load_model
from htr.recognition.pp_ocr import load_pp_ocr

_MOST_MARKS = 0.15  # the number of marks that a network may expect in the whole image


def expected_marks(scores: Scores) -> float:
    frames = scores.frames
    columns = [place for place, label in enumerate(frames.alphabet) if label in string.punctuation]
    return float(np.exp(frames.log_probs[:, columns]).sum())


def main(dataset: Path, out: Path) -> None:
    model, samples, kept = load_model("english"), load_dataset(dataset), 0
    out.mkdir(parents=True, exist_ok=True)
    for sample in samples:
        grey = open_grey(sample.image, sample.name)
        if (writing := find_writing(grey)) is None:
            continue
        (ours,) = model.score_strips([to_strip(writing, model.settings.normalisation)])
        theirs = load_pp_ocr(None).score(grey, writing)
        if max(expected_marks(ours), expected_marks(theirs)) < _MOST_MARKS:
            kept += 1
            Image.fromarray(grey).save(out / f"{kept}.png")
            (out / f"{kept}.gt.txt").write_text(sample.text, encoding="utf-8")
    print(f"Kept {kept} of {len(samples)} images in {out}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
