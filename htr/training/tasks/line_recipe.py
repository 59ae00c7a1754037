"""The line finder's data: real pages, and pages made up from the other data sets and the fonts."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from htr.datasets.sample import Sample
from htr.errors import DatasetError, HTRError
from htr.images import open_grey
from htr.layout.lines.network import CHANNELS
from htr.networks.definitions.framework import keras
from htr.networks.model_folder import ModelSettings
from htr.pixels.normalise import Writing
from htr.text.scripts import DEVANAGARI, LATIN, script_of
from htr.training.data.examples import Example
from htr.training.data.mixture import mixture_for
from htr.training.data.splits import Splits
from htr.training.data.tiles import Random, Tile, random_tile
from htr.training.synthesis.latin.forms import printed
from htr.training.synthesis.pages.making import any_core, made_up_pages
from htr.training.synthesis.pages.marked_page import MarkedPage
from htr.training.synthesis.pages.real import marked_real_page
from htr.training.synthesis.pages.sheet import LineStock
from htr.training.synthesis.pasting import labelled
from htr.training.synthesis.texts.english import latin_text
from htr.training.tasks.crnn_recipe import words_and_characters
from htr.training.tasks.line_task import LineTask

LINE_SETTINGS = ModelSettings(CHANNELS, kind="lines")
_BATCH = 4
_REAL_SHARE = 0.3
_KEPT_PAGES, _TILES_A_PAGE = 300, 7  # making a page costs more than learning from it
_VALIDATION_BATCHES = 24
# How many times each ingredient of a CRNN's mixture is among the hands of a page.
_HANDS = {"real": 5, "fonts": 2, "glyphs": 1, "numbers": 1, "lines": 3}


def line_task(
    model: keras.Model, splits: Splits, fonts: Path | None, rng: Random, skip: Callable[[str], None]
) -> LineTask:
    real, held_out = (_real_pages(sets, skip) for sets in (splits.training, splits.validation))
    if not held_out:
        raise DatasetError(
            "the line finder needs pages to validate on: "
            "give a Parquet file with the column polygons or line_boxes"
        )
    fixed = np.random.default_rng(0)
    validation = [
        _stacked([_real_tile(held_out, fixed) for _ in range(_BATCH)])
        for _ in range(_VALIDATION_BATCHES)
    ]
    made_up = made_up_pages(*_hands(splits.training, fonts, skip), rng)
    return LineTask(model, _batches(real, made_up, rng), validation)


def _real_pages(datasets: list[list[Sample]], skip: Callable[[str], None]) -> list[MarkedPage]:
    pages = []
    for sample in (sample for samples in datasets for sample in samples if sample.outlines):
        outlines = [
            np.reshape(o, (-1, 2)) for o in sample.outlines if len(o) > 4 and len(o) % 2 == 0
        ]
        try:
            if page := marked_real_page(open_grey(sample.image, sample.name), outlines):
                pages.append(page)
            else:
                skip(f"{sample.name} shows no ink in the outlines of its lines")
        except HTRError as error:
            skip(str(error))
    return pages


def _hands(
    datasets: list[list[Sample]], fonts: Path | None, skip: Callable[[str], None]
) -> tuple[list[LineStock], list[Example]]:
    """With the real characters that may stand alone."""
    hands, lone = [LineStock(_print)], list[Example]()
    crops = [samples for samples in datasets if not any(sample.outlines for sample in samples)]
    for script in (LATIN, DEVANAGARI):
        own = [s for s in crops if script_of("".join(sample.text for sample in s)) is script]
        if own:
            words, characters = words_and_characters(own, 0, skip)
            lone += characters
            for part in mixture_for(script, words, characters, fonts, skip):
                is_scarce = (
                    script is DEVANAGARI and part.name == "real"
                )  # and has its rules left in
                hands += [LineStock(part.source)] * (1 if is_scarce else _HANDS.get(part.name, 0))
    return hands, lone


def _print(rng: Random) -> tuple[Writing, str] | None:
    text = latin_text(rng)
    return labelled(printed(text, 30, rng), text) if text.isascii() else None


def _real_tile(pages: list[MarkedPage], rng: Random) -> Tile:
    page = pages[rng.integers(len(pages))]
    return random_tile(page, any_core(rng) / page.core, rng)


def _batches(real: list[MarkedPage], made_up: Iterator[MarkedPage], rng: Random) -> Iterator[Tile]:
    kept = [next(made_up)]

    def tile() -> Tile:
        if real and rng.random() < _REAL_SHARE:
            return _real_tile(real, rng)
        if len(kept) < _KEPT_PAGES or rng.random() < 1 / _TILES_A_PAGE:
            kept[:] = [*kept[-_KEPT_PAGES:], next(made_up)]
        return random_tile(kept[rng.integers(len(kept))], float(np.exp(rng.normal(0, 0.12))), rng)

    while True:
        yield _stacked([tile() for _ in range(_BATCH)])


def _stacked(tiles: list[Tile]) -> Tile:
    return np.stack([seen for seen, _ in tiles]), np.stack([marks for _, marks in tiles])
