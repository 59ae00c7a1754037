"""Measure accuracy on the test sets, and print the tables of docs/results.md.

    python -m benchmarks.accuracy DATA [--sets NAME...] [--readers NAME...] [--update PAGE...]

Default is `htr read` with no options but those in a set's title. Alone is our CRNN with no second
opinion. Decoders is that CRNN under each decoder. PP-OCR and Tesseract read only the odd rows.
"""

import argparse
import os
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import chain
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import readers, tables
from benchmarks.sets import DEVANAGARI_SETS, LATIN_SETS, SETS, DataSet, load_situations, spread
from htr.datasets.sample import Sample
from htr.document import Document
from htr.evaluation import SURE
from htr.images import open_grey
from htr.pixels.normalise import find_writing
from htr.recognition.scripts.detection import is_bare_upright
from htr.text.scoring import Score, comparable, words_right
from htr.text.sign_errors import SignErrors

_GROUPS = {"latin": [*LATIN_SETS], "devanagari": [*DEVANAGARI_SETS], "all": [*SETS, "situations"]}
_OURS, _PEERS = ("Default", "Alone"), ("PP-OCR", "Tesseract")
_SIGN_SETS = ("Nepali words", "Hindi words")
_TABLES = [
    ("Test set", ["Images", *(f"{name} {what}" for name in _OURS for what in ("CER", "exact"))]),
    ("Test set", [f"{name} CER, odd rows" for name in (*_OURS, *_PEERS)]),
    ("Test set", ["Script right", "Refused"]),
    ("Test set", [f"{name} {what}" for name in _OURS for what in ("sure", "sure and right")]),
    ("Decoder", [f"{s.title} {what}" for s in SETS.values() for what in ("CER", "WER")]),
    ("Kind of sign", [f"{s} {n}" for s in _SIGN_SETS for n in ("present", "missed", "added")]),
    ("Situation", ["Situation CER", "Control CER"]),
]


def score(samples: Sequence[Sample], texts: Iterable[str], ignore_spaces: bool = False) -> Score:
    total = Score()
    for sample, text in zip(samples, texts, strict=True):
        total.add(*("".join(t.split()) if ignore_spaces else t for t in (sample.text, text)))
    return total


def by_confidence(
    samples: list[Sample], documents: list[Document], ignore_spaces: bool
) -> np.ndarray:
    """[words, 2], surest first: a word's confidence, and whether it is right."""
    rows: list[tuple[float, bool]] = []
    for sample, document in zip(samples, documents, strict=True):
        texts = [word.text for word in document.words]
        confidences = [word.confidence for word in document.words]
        if ignore_spaces and texts:
            texts, confidences = ["".join(texts)], [min(confidences)]
        rows += zip(confidences, words_right(sample.text, texts), strict=True)
    return np.array(sorted(rows, reverse=True)).reshape(-1, 2)


class Benchmark:
    def __init__(self, arguments: argparse.Namespace, pool: Executor) -> None:
        self._arguments, self._pool = arguments, pool
        self.figures: tables.Figures = {}
        self.curves: dict[str, dict[str, np.ndarray]] = defaultdict(dict)

    def measure(self, data_set: DataSet) -> None:
        arguments, options = self._arguments, dict(data_set.options)
        samples = data_set.load(arguments.data, arguments.split)
        if data_set.labels_as_words:
            options["words"] = tuple(sorted({sample.text for sample in samples}))
        samples = spread(samples, arguments.limit)
        alone = options | {"model": arguments.hand or data_set.model}
        for name in arguments.readers:
            if name == "Decoders":
                self._decoders(data_set, samples, alone)
            elif name in _PEERS:
                self._peer(name, data_set, samples[1::2])
            else:
                self._ours(name, data_set, samples, alone if name == "Alone" else options)

    def measure_situations(self, folder: Path) -> None:
        situations = load_situations(folder)
        if not situations:
            raise SystemExit(f"{folder} has no */cases.json: give --situations FOLDER")
        for name, pairs in situations.items():
            samples = list(chain.from_iterable(pairs[: self._arguments.limit]))
            texts = [document.text for document in self._read({}, samples)]
            for start, column in enumerate(("Situation CER", "Control CER")):
                # Letters in printed boxes stand so far apart that spaces mean nothing.
                cer = score(samples[start::2], texts[start::2], name.startswith("comb-")).cer
                self.figures[f"`{name}`", column] = f"{cer:.1f}"

    def _ours(
        self, name: str, data_set: DataSet, samples: list[Sample], options: dict[str, Any]
    ) -> None:
        documents = self._read(options, samples)
        texts = [document.text for document in documents]
        whole = score(samples, texts, data_set.ignore_spaces)
        odd = score(samples[1::2], texts[1::2], data_set.ignore_spaces)
        words = by_confidence(samples, documents, data_set.ignore_spaces)
        sure = words[words[:, 0] >= SURE, 1]
        row = {
            "Images": f"{len(samples):,}",
            f"{name} CER": f"{whole.cer:.2f}",
            f"{name} CER, odd rows": f"{odd.cer:.2f}",
            f"{name} sure": _percent(words[:, 0] >= SURE),
            f"{name} sure and right": _percent(sure),
        }
        if data_set.unit in ("words", "lines"):
            row[f"{name} exact"] = f"{whole.word_accuracy:.1f}"
        if name == "Default" and data_set.unit == "words":
            row |= _script_and_refusals(data_set, samples, documents)
        if name == "Default" and data_set.title in _SIGN_SETS:
            self._signs(data_set, samples, texts)
        self.figures |= {(data_set.title, column): figure for column, figure in row.items()}
        if data_set.unit == "words":
            self.curves[name][data_set.title] = words
        print(f"{data_set.title}: {row}", file=sys.stderr, flush=True)

    def _signs(self, data_set: DataSet, samples: list[Sample], texts: list[str]) -> None:
        signs = SignErrors()
        for sample, text in zip(samples, texts, strict=True):
            signs.add(comparable(sample.text), comparable(text))
        for kind, counts in signs.to_dict().items():
            for what, count in counts.items():
                self.figures[kind.capitalize(), f"{data_set.title} {what}"] = f"{count:,}"

    def _decoders(self, data_set: DataSet, samples: list[Sample], options: dict[str, Any]) -> None:
        readings = self._shared(partial(readers.read_with_each_decoder, options), samples)
        for name in readers.DECODINGS:
            total = score(samples, (texts[name] for texts in readings), data_set.ignore_spaces)
            self.figures[name, f"{data_set.title} CER"] = f"{total.cer:.2f}"
            self.figures[name, f"{data_set.title} WER"] = f"{total.wer:.1f}"

    def _peer(self, name: str, data_set: DataSet, samples: list[Sample]) -> None:
        if name == "PP-OCR" and data_set.is_devanagari:
            return  # the model that rapidocr ships has no such letters
        texts = self._shared(partial(readers.read_with_peer, name, data_set), samples)
        cer = score(samples, texts, data_set.ignore_spaces).cer
        self.figures[data_set.title, f"{name} CER, odd rows"] = f"{cer:.2f}"

    def _read(self, options: dict[str, Any], samples: list[Sample]) -> list[Document]:
        if self._arguments.hand and "model" not in options:
            options = options | {"hand": self._arguments.hand}
        return self._shared(partial(readers.read, options), samples)

    def _shared(self, read: Callable[[readers.Images], list], samples: list[Sample]) -> list:
        """Several parts for each worker, so that none waits long for the last."""
        images = [sample.image for sample in samples]
        size = 1 + len(images) // (8 * self._arguments.workers)
        parts = (images[start : start + size] for start in range(0, len(images), size))
        return list(chain.from_iterable(self._pool.map(read, parts)))


def _script_and_refusals(
    data_set: DataSet, samples: list[Sample], documents: list[Document]
) -> dict[str, str]:
    right = [
        bool(document.text) and (document.pages[0].lang in ("ne", "hi")) == data_set.is_devanagari
        for sample, document in zip(samples, documents, strict=True)
        if any(map(str.isalpha, sample.text)) and not _is_a_bare_stroke(sample)
    ]
    refused = [not document.text for document in documents]
    return {"Script right": _percent(right), "Refused": _percent(refused)}


def _is_a_bare_stroke(sample: Sample) -> bool:
    """By the picture, since such a stroke is labelled I, i or l as its writer meant it."""
    writing = find_writing(open_grey(sample.image)) if len(sample.text) == 1 else None
    return writing is not None and is_bare_upright(writing)


def _percent(truths: Sequence[bool] | np.ndarray) -> str:
    return f"{100 * np.mean(truths):.1f}" if len(truths) else ""


def plot(curves: dict[str, dict[str, np.ndarray]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5 * len(curves), 3.6), layout="constrained")
    for axes, (title, sets) in zip(
        figure.subplots(1, len(curves), squeeze=False)[0], curves.items(), strict=True
    ):
        for name, words in sets.items():
            kept = np.arange(1, len(words) + 1)
            share, right = 100 * kept / len(words), 100 * words[:, 1].cumsum() / kept
            axes.plot(share[9:], right[9:], label=name.replace("`", ""))
        axes.set(
            title=title, xlabel="words kept, surest first (%)", ylabel="right (%)", ylim=(20, 101)
        )
        axes.grid(alpha=0.3)
        axes.legend(fontsize=7)
    figure.savefig(path, dpi=80)


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="the folder of Parquet files")
    add("--sets", nargs="+", choices=[*_GROUPS, *_GROUPS["all"]], default=["all"])
    add("--readers", nargs="+", choices=[*_OURS, "Decoders", *_PEERS], default=_OURS)
    add("--split", choices=("val", "test"), default="test")
    add("--limit", type=int, help="at most this many images of each set, evenly spaced")
    add("--hand", type=Path, help="a model folder to measure in the shipped CRNN's place")
    add("--situations", type=Path, help="default: the folder `situations` beside DATA")
    add("--workers", type=int, default=os.cpu_count() or 1)
    add("--curve", type=Path, help="plot accuracy against the share of words kept")
    add("--update", nargs="+", type=Path, default=[], help="renew the figures in these pages")
    return parser.parse_args(argv)


def main(argv: Sequence[str] | None = None) -> None:
    arguments = _parse(argv)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the workers, which already fill the cores
    with ProcessPoolExecutor(arguments.workers, get_context("spawn")) as pool:
        benchmark = Benchmark(arguments, pool)
        for name in chain.from_iterable(_GROUPS.get(name, [name]) for name in arguments.sets):
            if name == "situations":
                beside = arguments.data.resolve().parent / "situations"
                benchmark.measure_situations(arguments.situations or beside)
            else:
                benchmark.measure(SETS[name])
            for page in arguments.update:  # after each set, so that an interruption loses little
                tables.update(page, benchmark.figures)
    printed = (tables.table(corner, columns, benchmark.figures) for corner, columns in _TABLES)
    print("\n\n".join(filter(None, printed)))
    if arguments.curve:
        plot(benchmark.curves, arguments.curve)


if __name__ == "__main__":
    main()
