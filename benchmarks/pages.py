"""Measure the reading of whole pages.

    python -m benchmarks.pages DATA [--part NAME ...] [--split val] [--limit N]

Times are processor seconds on one thread, so other work on the machine hardly changes them.
"""

import argparse
import resource
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

import htr
from benchmarks import page_forms, page_ppocr
from benchmarks.page_images import (
    VARIANTS,
    Sample,
    lines_found,
    load,
    on_a4,
    pasted_hindi_pages,
    read_rows,
    resized,
    spoiled,
)
from htr.ctc.compiled import compile_from_now_on
from htr.document import Box
from htr.layout import find_layout
from htr.text.scoring import Score

PAGE_SETS = {
    "en": ("iam-pages", "everyday-pages", "photo-pages", "code-pages"),
    "hi": ("hindi-pages", "devanagari-photos"),
}


def iam_pages(options: argparse.Namespace) -> list[Sample]:
    return load(options.data, f"iam-pages-{options.split}", options.limit)


def score(reader: htr.Reader, samples: Iterable[Sample]) -> tuple[float, float]:
    """The CER, and the share of true lines found, both in percent."""
    total, found, lines = Score(), 0, 0
    for sample in samples:
        document = reader.read(sample.grey)
        total.add(sample.text, document.text)
        found += lines_found(sample, [line.box for line in document.pages[0].lines])
        lines += len(sample.lines)
    return total.cer, 100 * found / max(lines, 1)


def new_reader(options: argparse.Namespace, lang: str = "en") -> htr.Reader:
    if options.bare:
        model = "english" if lang == "en" else "devanagari"
        return htr.Reader(model=model, lang=lang, decoder="bestpath", correct=False, threads=1)
    return htr.Reader(threads=1)


def measure_scans(options: argparse.Namespace) -> None:
    """Target: CER at most 9 and 98% of lines; at most 2 points worse when spoiled."""
    reader, pages = new_reader(options), iam_pages(options)
    plain = None
    for variant in dict.fromkeys(["plain", *options.variant]):
        cer, found = score(reader, spoiled(pages, variant))
        plain = cer if plain is None else plain
        print(f"{variant:8} CER {cer:5.2f} ({cer - plain:+.2f})  lines found {found:5.1f}%")


def measure_photos(options: argparse.Namespace) -> None:
    """Target: CER at most 5 points above the single words."""
    reader = new_reader(options)
    pages, _ = score(reader, load(options.data, "photo-pages-test", options.limit))
    words, _ = score(reader, load(options.data, "photo-words-test"))
    print(f"pages CER {pages:.2f}  words CER {words:.2f} ({pages - words:+.2f})")


def measure_hindi(options: argparse.Namespace) -> None:
    """Target: CER at most 3 points above the single words."""
    reader, pasted = new_reader(options, "hi"), pasted_hindi_pages(options.data, options.limit)
    pages, found = score(reader, pasted)
    words, _ = score(reader, (word for page in pasted for word in page.parts))
    print(f"pages CER {pages:.2f}  words CER {words:.2f} ({pages - words:+.2f})", end="  ")
    print(f"lines found {found:.1f}%")
    # Spaces count as characters of a page but not of a word, which flatters the page.
    letters = sum(len(word.text) for page in pasted for word in page.parts)
    length = sum(len(page.text) for page in pasted)
    print(f"pages CER over the words' characters alone {pages * length / letters:.2f}")


def measure_lines(options: argparse.Namespace) -> None:
    """Target: 95% of lines have a box of their own that overlaps their polygon's box by half."""
    reader, found, lines, warned, pages = new_reader(options), 0, 0, 0, 0
    for row in read_rows(options.data, f"layout-pages-{options.split}", options.limit):
        polygons = [np.reshape(polygon, (-1, 2)) for polygon in row["polygons"]]
        (page,) = reader.read(row["image"]["bytes"]).pages
        found += lines_found(Sample(row["grey"], "", polygons), [line.box for line in page.lines])
        lines, warned, pages = lines + len(polygons), warned + bool(page.unread), pages + 1
    print(f"lines found {100 * found / lines:.1f}% of {lines}; {warned} of {pages} pages warn")


def measure_unread(options: argparse.Namespace) -> None:
    """Target: no page loses a fifth of its text unwarned; at most 5% of clean pages warn."""
    for lang, name in ((lang, name) for lang, names in PAGE_SETS.items() for name in names):
        reader, total, warned, silent = new_reader(options, lang), Score(), [], []
        rows = list(read_rows(options.data, f"{name}-test", options.limit))
        for row in rows:
            (page,) = reader.read(row["image"]["bytes"]).pages
            total.add(row["text"], page.text)
            if page.unread:
                warned.append(row["id"])
            elif share_lost(row["text"], page.text) >= 0.2:
                silent.append(row["id"])
        print(f"{name}: {len(rows)} pages, CER {total.cer:.2f}")
        print(f"  warned: {len(warned)}", *warned)
        print(f"  lost a fifth with no warning: {len(silent)}", *silent, flush=True)


def share_lost(truth: str, reading: str) -> float:
    """The characters for which the reading has nothing, right or wrong. Spaces do not count."""
    truth, reading = ("".join(text.lower().split()) for text in (truth, reading))
    return sum(edit.tag == "delete" for edit in Levenshtein.editops(truth, reading)) / len(truth)


def measure_tables(options: argparse.Namespace) -> None:
    """Target: every table has the right rows and columns, and no prose is taken for one."""
    reader, by_writer = new_reader(options), defaultdict(list)
    for row in read_rows(options.data, f"iam-words-{options.split}"):
        if row["text"].isalpha() and len(row["text"]) > 1 and row["kind"] == "masked":
            by_writer[row["writer"]].append(Sample(row["grey"], row["text"]))
    hands, count = [words for words in by_writer.values() if len(words) >= 15], options.limit or 10
    for seed, ruling in enumerate((*page_forms.RULINGS, "prose")):
        random, total, right = np.random.default_rng(seed), Score(), 0
        for _ in range(count):
            words = hands[random.integers(len(hands))]
            if ruling == "prose":
                sample, shapes = page_forms.two_columns(words, random), []
            else:
                form = page_forms.table(words, ruling, random)
                sample, shapes = form.page, [[list(map(bool, row)) for row in form.cells]]
            (page,) = reader.read(sample.grey).pages
            total.add(sample.text, page.text)
            right += shapes == [
                [[bool(c.text) for c in row] for row in t.rows] for t in page.tables
            ]
        print(f"{ruling:8} {right}/{count} right, CER {total.cer:.2f}", flush=True)


def our_boxes(grey: np.ndarray) -> list[Box]:
    return [region.box for region in find_layout(grey).regions]


def measure_finders(options: argparse.Namespace) -> None:
    """Our line finder and rapidocr's detector, with no recogniser."""
    pages = iam_pages(options)
    sets = {variant: list(spoiled(pages, variant)) for variant in options.variant}
    sets["hindi"] = pasted_hindi_pages(options.data, options.limit)
    for name, samples in sets.items():
        for finder, find in (("ours", our_boxes), ("rapidocr", page_ppocr.detect)):
            find(samples[0].grey[:100, :400])
            start = time.process_time()
            boxes = [find(sample.grey) for sample in samples]
            seconds = (time.process_time() - start) / len(samples)
            found = sum(map(lines_found, samples, boxes))
            lines = sum(len(sample.lines) for sample in samples)
            extra = sum(map(len, boxes)) - found
            print(
                f"{name:8} {finder:8} {found}/{lines} lines, {extra} other boxes, {seconds:.2f} s"
            )


def seconds_each(read: Callable[[np.ndarray], object], pages: list[np.ndarray]) -> float:
    start = time.process_time()
    for page in pages:
        read(page)
    return (time.process_time() - start) / len(pages)


def cost(engine: str, pages: list[np.ndarray]) -> tuple[float, float]:
    """Seconds a page after a first one, and the peak megabytes of this process."""
    cv2.setNumThreads(1)
    readers = {"Default": htr.Reader(threads=1), "Alone": htr.Reader(model="english", threads=1)}
    read = readers[engine].read if engine in readers else page_ppocr.read
    compile_from_now_on()
    read(pages[0])
    return seconds_each(read, pages), peak_megabytes()


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage also counts the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    unit = 1024**2 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def measure_speed(options: argparse.Namespace) -> None:
    """Target: an A4 page at 300 dpi at three times PP-OCR's speed, in under 1 GB."""
    pages = [on_a4(page).grey for page in iam_pages(options)[:3]]
    costs = {}
    for engine in ("PP-OCR", "Default", "Alone"):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            costs[engine] = seconds, peak = process.submit(cost, engine, pages).result()
        speed = costs["PP-OCR"][0] / seconds
        print(f"{engine:7} {seconds:.2f} s a page, {speed:.1f} times the speed, peak {peak:.0f} MB")


def measure_pixels(options: argparse.Namespace) -> None:
    """Target: ten times the pixels in at most 12 times the time."""
    read, pages = htr.Reader(model="english", threads=1).read, iam_pages(options)[:2]
    larger = {
        "enlarged": [resized(page, 10**0.5).grey for page in pages],
        "ten times the writing": [np.tile(page.grey, (10, 1)) for page in pages],
    }
    read(larger["ten times the writing"][0])  # loads whatever a long page needs
    base = seconds_each(read, [page.grey for page in pages])
    for name, images in larger.items():
        print(f"{name}: {seconds_each(read, images) / base:.1f} times the time")


PARTS = {
    "scans": measure_scans,
    "photos": measure_photos,
    "hindi": measure_hindi,
    "lines": measure_lines,
    "unread": measure_unread,
    "tables": measure_tables,
    "finders": measure_finders,
    "speed": measure_speed,
    "pixels": measure_pixels,
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the reading of whole pages.")
    parser.add_argument("data", type=Path, help="the folder of Parquet files")
    parser.add_argument("--part", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--variant", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--split", choices=("train", "val", "test"), default="test")
    parser.add_argument("--limit", type=int, help="pages from each set")
    parser.add_argument("--bare", action="store_true", help="one network and best path")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    for part in options.part:
        print(f"## {part}: {PARTS[part].__doc__}", flush=True)
        PARTS[part](options)


if __name__ == "__main__":
    main()
