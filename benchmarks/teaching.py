"""Measure what five minutes of teaching gain on the hardest hands.

    python -m benchmarks.teaching DATA [--minutes N] [--writers N]

Each writer's even lines are taught, and the odd ones are read with and without the taught hand.
"""

import argparse
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import htr
from htr.datasets import Sample, load_dataset
from htr.images import open_grey
from htr.text.scoring import Score

_FEWEST_LINES = 20


def score(reader: htr.Reader, samples: list[Sample]) -> Score:
    total = Score()
    for sample in samples:
        total.add(sample.text, reader.read(sample.image).text)
    return total


def hardest_writers(samples: list[Sample], count: int) -> dict[str, list[Sample]]:
    by_writer = defaultdict(list)
    for sample in samples:
        by_writer[sample.writer].append(sample)
    reader = htr.Reader(lang="fr")
    rates = {
        writer: score(reader, lines).cer
        for writer, lines in by_writer.items()
        if len(lines) >= _FEWEST_LINES
    }
    return {w: by_writer[w] for w in sorted(rates, key=rates.__getitem__, reverse=True)[:count]}


def teach(lines: list[Sample], minutes: float, folder: Path) -> Path:
    (data := folder / "lines").mkdir()
    for number, line in enumerate(lines):
        Image.fromarray(open_grey(line.image, line.name)).save(data / f"{number}.png")
        (data / f"{number}.gt.txt").write_text(line.text, encoding="utf-8")
    options = ["--from", "english", "--minutes", str(minutes), "--out", str(folder / "hand")]
    command = [sys.executable, "-m", "htr", "train", str(data), *options]
    subprocess.run(command, check=True, stdout=sys.stderr)
    return folder / "hand"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of Parquet files")
    parser.add_argument("--minutes", type=float, default=5.0)
    parser.add_argument("--writers", type=int, default=5)
    options = parser.parse_args()
    samples = load_dataset(options.data / "copiste-lines-test.parquet")
    print("| Writer | Lines taught | Default CER | `--hand` CER | `--lang fr` CER | Both CER |")
    for writer, lines in hardest_writers(samples, options.writers).items():
        with TemporaryDirectory() as folder:
            hand = teach(lines[::2], options.minutes, Path(folder))
            readers = (
                htr.Reader(lang=lang, hand=h) for lang in ("auto", "fr") for h in (None, hand)
            )
            rates = " | ".join(f"{score(reader, lines[1::2]).cer:.1f}" for reader in readers)
        print(f"| {writer} | {len(lines[::2])} | {rates} |", flush=True)


if __name__ == "__main__":
    main()
