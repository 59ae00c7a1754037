"""Our speed and memory as ratios to PP-OCR's, on the same images in one run.

python -m benchmarks.speed DATA_FOLDER [decoder|startup|words|lines ...]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path

# PP-OCR's recogniser alone, batched as rapidocr batches it.
_PEER = """
import os, sys, pathlib, cv2
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
from rapidocr import RapidOCR
path = pathlib.Path(sys.argv[1])
engine = RapidOCR(params={"Global.use_det": False, "Global.use_cls": False})
if path.is_dir():
    images = [cv2.imread(str(file)) for file in sorted(path.iterdir())]
    print(engine.recognize_txt(images).txts)
else:
    print(engine(str(path), use_det=False, use_cls=False).txts)
"""
_OURS = {"default": [], "--model english": ["--model", "english"]}


def whole_process(command: list[str]) -> tuple[float, float]:
    """Seconds, and the peak memory in MB of the largest process."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def against_peer(title: str, paths: list[Path]) -> None:
    commands = {"PP-OCR": [sys.executable, "-c", _PEER]}
    commands |= {
        name: [sys.executable, "-m", "htr", "read", *flags] for name, flags in _OURS.items()
    }
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in commands}
    for command in commands.values():  # not timed: it fills the caches, the disk's too
        whole_process([*command, str(next(paths[0].glob("*"), paths[0]))])
    for path in paths:
        for name, command in commands.items():
            runs[name].append(whole_process([*command, str(path)]))
    peer = statistics.median(seconds for seconds, _ in runs["PP-OCR"])
    for name, results in runs.items():
        seconds, memory = statistics.median(s for s, _ in results), max(m for _, m in results)
        print(
            f"{title:12} {name:28} {seconds:6.2f} s  "
            f"{peer / seconds:5.2f} x PP-OCR's speed  {memory:4.0f} MB",
            flush=True,
        )


def write_images(dataset: Path, count: int, folder: Path) -> Path:
    """In a child, because a process's peak memory starts at its parent's."""
    folder.mkdir()
    script = (
        "import sys, pathlib; from htr.datasets import load_dataset\n"
        "dataset, folder = map(pathlib.Path, sys.argv[1:3]); count = int(sys.argv[3])\n"
        "samples = load_dataset(dataset)\n"
        "for n, s in enumerate(samples[:: len(samples) // count][:count]):\n"
        "    (folder / f'{n:05}.png').write_bytes(s.image)"
    )
    subprocess.run([sys.executable, "-c", script, dataset, folder, str(count)], check=True)
    return folder


def decoder_against_network(dataset: Path) -> None:
    from htr.ctc.compiled import compile_from_now_on
    from htr.datasets import load_dataset
    from htr.decoding import word_beam_search
    from htr.dictionaries import language_model
    from htr.images import open_grey
    from htr.pixels.normalise import normalise
    from htr.recognition.model import load_model

    compile_from_now_on()
    model, language = load_model("english"), language_model(("en",))
    samples = load_dataset(dataset)
    found = (
        normalise(open_grey(s.image), model.settings.normalisation)
        for s in samples[:: len(samples) // 200]
    )
    strips = [strip for strip in found if strip]
    frames = [scores.frames for scores in model.score_strips(strips)]

    def best_seconds(work: Callable[[], object]) -> float:
        return min(timeit.repeat(work, number=1, repeat=3))

    network = best_seconds(lambda: [model.network(s.pixels[None, ..., None]) for s in strips])
    decoder = best_seconds(
        lambda: [word_beam_search(f.log_probs, f.alphabet, language) for f in frames]
    )
    print(f"{dataset.stem}: word beam search takes {decoder / network:.2f} x the network's time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", default=["startup", "words", "lines", "decoder"])
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the median of")
    arguments = parser.parse_args()
    # pip installs bytecode, but uv does not: each start would then compile every library again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    words, lines = (arguments.data / f"iam-{kind}-test.parquet" for kind in ("words", "lines"))
    with tempfile.TemporaryDirectory() as scratch:
        few = write_images(words, 11, Path(scratch, "few"))
        if "startup" in arguments.parts:
            against_peer("one word", sorted(few.iterdir()))
        if "words" in arguments.parts:
            many = write_images(words, 1000, Path(scratch, "words"))
            against_peer("1,000 words", [many] * arguments.repeats)
        if "lines" in arguments.parts:
            some = write_images(lines, 100, Path(scratch, "lines"))
            against_peer("100 lines", [some] * arguments.repeats)
    if "decoder" in arguments.parts:
        decoder_against_network(words)
        decoder_against_network(lines)


if __name__ == "__main__":
    main()
