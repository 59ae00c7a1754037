"""On real pages, the ink of each true line must be read."""

import cv2
import numpy as np

import htr
from benchmarks.page_images import read_rows
from htr.datasets import load_dataset
from htr.images import open_grey
from htr.layout import find_layout
from htr.pixels.components import grow
from htr.pixels.view import transform
from tests.shared_data import SHARED, needs_shared


def kept_shares(row):
    """For each true line that runs across the page, the share of its dark ink that is kept."""
    grey, kept = row["grey"], np.zeros_like(row["grey"])
    for region in find_layout(grey).regions:
        points = transform(region.placement.to_input, np.column_stack(region.ink_points))
        columns, rows = points.astype(int).clip(0, np.array(grey.shape[::-1]) - 1).T
        kept[rows, columns] = 1
    kept, is_dark = grow(kept, 2), grey < 0.6 * np.median(grey)
    outlines = [np.reshape(polygon, (-1, 2)).astype(np.int32) for polygon in row["polygons"]]
    level = [outline for outline in outlines if np.ptp(outline, axis=0).argmax() == 0]
    return [kept[is_dark & (cv2.fillPoly(0 * kept, [one], 1) > 0)].mean() for one in level]


def validation_page(number):
    return list(read_rows(SHARED, "layout-pages-val", number + 1))[number]


@needs_shared
def test_a_flat_hand_is_not_erased_with_the_pale_rules_that_it_follows():
    shares = sorted(kept_shares(validation_page(20)))
    assert shares[2] > 0.9  # two signatures lose their flourishes


@needs_shared
def test_a_word_that_touches_a_loop_around_the_text_is_read():
    row = validation_page(23)
    (alone,) = [n for n, text in enumerate(row["text"].splitlines()) if text.startswith("apport")]
    x, y = np.reshape(row["baselines"][alone], (-1, 2)).mean(axis=0)
    boxes = [word.box for word in htr.Reader().read(row["grey"]).words]
    assert any(0 < x - box.x < box.w and 0 < y - box.y < box.h for box in boxes)


@needs_shared
def test_a_column_of_devanagari_letters_is_no_line_that_runs_up_the_page():
    letters = load_dataset(SHARED / "dhcd-chars-test.parquet")[870:10800:1200]
    page = np.full((900, 600), 255, np.uint8)
    for row, letter in enumerate(letters):
        tile = cv2.resize(255 - open_grey(letter.image), (54, 54), interpolation=cv2.INTER_CUBIC)
        page[70 + 72 * row :, 120:][:54, :54] = tile
    (read,) = htr.Reader().read(page).pages
    assert read.rotation == 0 and len(read.lines) == len(letters)
