"""Accuracy of every decoder on word and line sets, with the figures that `htr eval` gives.

python -m benchmarks.accuracy DATASET... [--model NAME] [--lang L] [--part PART...] [--curve PNG]

The parts are every decoder on one model, that model alone with default decoding, `htr read` with
no options at all, and Tesseract's nep and hin.
"""

import argparse
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from htr import Reader
from htr.datasets import load_dataset
from htr.datasets.sample import Sample
from htr.decoding.compiled import compile_from_now_on
from htr.document import Document
from htr.evaluation import SURE
from htr.images import open_grey
from htr.text.scoring import Score, words_right
from htr.text.scripts import script_of

_PARTS = ("decoders", "alone", "default", "tesseract")
_DECODINGS: dict[str, dict[str, object]] = {
    "best path": {"decoder": "bestpath", "correct": False},
    "best path, corrected": {"decoder": "bestpath"},
    "beam": {"decoder": "beam", "correct": False},
    "beam, corrected": {"decoder": "beam"},
    **{
        f"word beam, {mode}": {"wordbeam_mode": mode, "correct": False}
        for mode in ("words", "ngrams", "forecast", "sample")
    },
}


def read_all(samples: list[Sample], arguments: argparse.Namespace) -> dict[str, list[Document]]:
    alone, default = (
        Reader(model=arguments.model, lang=arguments.lang, threads=1),
        Reader(threads=1),
    )
    readers = {}
    if "decoders" in arguments.part:
        readers = {name: alone.with_options(**options) for name, options in _DECODINGS.items()}
    if "alone" in arguments.part:
        readers[f"--model {arguments.model}"] = alone
    readings = defaultdict(list)
    for sample in samples:
        if readers:
            analysis = alone.analyse(sample.image)
            for name, reader in readers.items():
                readings[name].append(reader.transcribe(analysis))
        if "default" in arguments.part:
            readings["default"].append(default.read(sample.image))
    return readings


def script_and_refusals(samples: list[Sample], documents: list[Document]) -> str:
    languages = script_of("".join(sample.text for sample in samples)).languages
    right = np.array([bool(d.text) and d.pages[0].lang in languages for d in documents])
    lettered = [any(map(str.isalpha, sample.text)) for sample in samples]
    refused = np.mean([not document.text for document in documents])
    return (
        f"script right {100 * right.mean():.1f} ({100 * right[lettered].mean():.1f} of those with "
        f"a letter), refused {100 * refused:.2f}"
    )


def tesseract(samples: list[Sample], language: str) -> list[str]:
    """As one line each, with the margin and the size of letter that it asks for."""
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{number}.png") for number in range(len(samples))]
        for sample, path in zip(samples, paths, strict=True):
            image = ImageOps.autocontrast(Image.fromarray(open_grey(sample.image)))
            image = image.resize((max(1, image.width * 48 // image.height), 48))
            ImageOps.expand(image, 10, int(np.quantile(np.asarray(image), 0.7))).save(path)
        listing = Path(scratch, "list.txt")
        listing.write_text("\n".join(map(str, paths)))
        command = ["tesseract", str(listing), "-", "-l", language, "--psm", "7"]
        return (
            subprocess.run(command, capture_output=True, check=True)
            .stdout.decode()
            .split("\f")[: len(paths)]
        )


def figures(samples: list[Sample], texts: list[str]) -> str:
    whole, odd = Score(), Score()
    for number, (sample, text) in enumerate(zip(samples, texts, strict=True)):
        for score in (whole, odd)[: 1 + number % 2]:
            score.add(sample.text, text)
    return (
        f"CER {whole.cer:5.2f}  WER {whole.wer:5.2f}  exact {whole.word_accuracy:4.1f}  "
        f"(odd rows {odd.cer:5.2f} / {odd.word_accuracy:4.1f})"
    )


def by_confidence(samples: list[Sample], documents: list[Document]) -> np.ndarray:
    """[words, 3], surest first: confidence, and whether the word is right with and without case."""
    rows: list[tuple[float, bool, bool]] = []
    for sample, document in zip(samples, documents, strict=True):
        words = document.words
        right = words_right(sample.text, [word.text for word in words])
        caseless = words_right(sample.text.lower(), [word.text.lower() for word in words])
        rows += zip([word.confidence for word in words], right, caseless, strict=True)
    return np.array(sorted(rows, reverse=True))


def plot(curves: dict[str, dict[str, np.ndarray]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5 * len(curves), 3.6), layout="constrained")
    for axes, (title, sets) in zip(
        figure.subplots(1, len(curves), squeeze=False)[0], curves.items(), strict=True
    ):
        for name, words in sets.items():
            kept = np.arange(1, len(words) + 1)
            axes.plot(
                (100 * kept / len(words))[9:], (100 * words[:, 1].cumsum() / kept)[9:], label=name
            )
        axes.set(
            title=title, xlabel="words kept, surest first (%)", ylabel="right (%)", ylim=(20, 101)
        )
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8)
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("datasets", nargs="+", type=Path)
    parser.add_argument("--model", default="english")
    parser.add_argument("--lang", default="auto")
    parser.add_argument("--part", nargs="+", choices=_PARTS, default=["alone", "default"])
    parser.add_argument("--curve", type=Path, help="plot accuracy against share of words kept")
    arguments = parser.parse_args()
    compile_from_now_on()
    curves: dict[str, dict[str, np.ndarray]] = defaultdict(dict)
    for path in arguments.datasets:
        samples = load_dataset(path)
        readings = read_all(samples, arguments)
        print(f"{path.stem}: {len(samples)} images")
        for name, documents in readings.items():
            line = f"  {name:22} {figures(samples, [document.text for document in documents])}"
            if name not in _DECODINGS:
                words = curves[name][path.stem] = by_confidence(samples, documents)
                sure = words[words[:, 0] >= SURE, 1:]
                right, caseless = 100 * sure.sum(axis=0) / max(len(sure), 1)
                line += f"  sure {100 * len(sure) / len(words):4.1f}"
                line += f", right {right:4.1f} ({caseless:4.1f} if case is ignored)"
            print(line)
        if "default" in readings:
            print(f"  {script_and_refusals(samples, readings['default'])}", flush=True)
        for language in ("nep", "hin") if "tesseract" in arguments.part else ():
            print(
                f"  {'Tesseract ' + language:22} {figures(samples, tesseract(samples, language))}"
            )
    if arguments.curve:
        plot(curves, arguments.curve)


if __name__ == "__main__":
    main()
