"""The faults of cameras and copiers that training samples get."""

import numpy as np

import htr
from htr.pixels.normalise import find_writing
from htr.training.data.capture import captured
from tests.layout.drawing import word


def test_samples_are_spoiled_in_many_ways_and_nearly_all_stay_legible():
    writing, rng = find_writing(word("morning", 1.5)), np.random.default_rng(0)
    ink = np.pad(writing.ink, 6)
    greys = [captured(ink, writing.geometry.core, rng) for _ in range(100)]
    assert any(len(np.unique(grey)) == 2 for grey in greys)  # a copy
    assert any(grey.max() < 230 for grey in greys)  # a photo
    assert min(map(len, greys)) < 0.6 * len(ink) and max(map(len, greys)) == len(ink)
    read = htr.Reader(model="english", layout="word").read_many(greys)
    assert sum(document.text == "morning" for document in read) >= 80


def test_the_smallest_ink_survives_every_fault():
    rng = np.random.default_rng(0)
    dot = np.pad(np.ones((1, 1), np.float32), 2)
    for ink in (dot, np.zeros_like(dot)):
        for _ in range(100):
            grey = captured(ink, 24.0, rng)
            assert grey.dtype == np.uint8 and grey.size
