"""Error rates on real handwriting must not rise unseen. Only validation data is read.

    python -m tests.accuracy.test_gates

prints each present figure beside its limit. Lower a limit when the models improve.
"""

import random
from functools import cache

import cv2
import numpy as np
import pytest

import htr
from benchmarks.page_images import Sample, paste
from htr.datasets import load_dataset
from htr.images import open_grey
from htr.text.scoring import Score
from tests.shared_data import SHARED, needs_shared

# The highest character error rate in percent, by the data and the model that reads it alone.
LIMITS = {
    ("english words", None): 3.2,
    ("english words", "english"): 2.9,
    ("english lines", None): 2.6,
    ("english lines", "english"): 2.9,
    ("english pages", None): 1.5,
    ("nepali words", None): 8.3,
    ("nepali lines", None): 7.1,
    ("nepali pages", None): 7.3,
}
_WORD_HEIGHT, _WORDS_A_LINE, _LINES_A_PAGE = 64, 6, 8


def drawn(name, count):
    samples = random.Random(0).sample(load_dataset(SHARED / f"{name}-val.parquet"), count)
    return [Sample(open_grey(sample.image), sample.text) for sample in samples]


def nepali_lines(count):
    """There are no real ones to validate on, so words are brought to one size and one paper."""
    words = []
    for word in drawn("nepali-words", count * _WORDS_A_LINE):
        scale = _WORD_HEIGHT / len(word.grey)
        grey = cv2.resize(word.grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
        ink, paper = np.quantile(grey, (0.02, 0.5))
        words.append(Sample(np.interp(grey, (ink, paper), (40, 255)).astype(np.uint8), word.text))
    return [words[start::count] for start in range(count)]


def nepali_pages(count):
    lines = nepali_lines(count * _LINES_A_PAGE)
    return [paste(lines[start::count]) for start in range(count)]


DATA = {
    "english words": lambda: drawn("iam-words", 200),
    "english lines": lambda: drawn("iam-lines", 25),
    "english pages": lambda: drawn("iam-pages", 3),
    "nepali words": lambda: drawn("nepali-words", 200),
    "nepali lines": lambda: [paste([line]) for line in nepali_lines(24)],
    "nepali pages": lambda: nepali_pages(3),
}


@cache
def samples_of(data):
    return DATA[data]()


def error_rate(data, model):
    samples, score = samples_of(data), Score()
    documents = htr.Reader(model=model).read_many(sample.grey for sample in samples)
    for sample, document in zip(samples, documents, strict=True):
        score.add(sample.text, document.text)
    return score.cer


@needs_shared
@pytest.mark.parametrize(("data", "model"), LIMITS)
def test_the_error_rate_is_within_its_limit(data, model):
    assert error_rate(data, model) <= LIMITS[data, model]


if __name__ == "__main__":
    for (data, model), limit in LIMITS.items():
        print(f"{data:14} {model or 'default':8} {error_rate(data, model):5.2f}  limit {limit}")
