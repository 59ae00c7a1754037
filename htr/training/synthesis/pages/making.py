"""An endless supply of made-up pages."""

from collections.abc import Iterator

import numpy as np

from htr.layout.lines.network import CORE
from htr.training.data.examples import Example
from htr.training.synthesis.not_writing import picture
from htr.training.synthesis.pages.contents import add_margin_note, fill
from htr.training.synthesis.pages.marked_page import MarkedPage
from htr.training.synthesis.pages.paper import add_ruling, on_paper
from htr.training.synthesis.pages.sheet import LineStock, MadeUpPage, Random, Style

_SHAPE = (384, 512)


def any_core(rng: Random) -> float:
    """Mostly the size that a page is brought to, but a first look may meet any."""
    if rng.random() < 0.65:
        return float(CORE * np.exp(rng.normal(0, 0.2)))
    return float(np.exp(rng.uniform(np.log(2.6), np.log(30))))


def made_up_pages(
    stocks: list[LineStock], characters: list[Example], rng: Random
) -> Iterator[MarkedPage]:
    back = np.zeros(_SHAPE, np.float32)

    def style(core: float) -> Style:
        pen = rng.uniform(0.12, 0.5) if rng.random() < 0.25 else rng.uniform(0.5, 1)
        stock, weight = stocks[rng.integers(len(stocks))], int(rng.choice((0, 0, 0, 1, 2)))
        return Style(stock, core, pen, float(np.exp(rng.normal(-0.05, 0.2))), weight, characters)

    def page(core: float) -> MarkedPage:
        nonlocal back
        sheet, kind = MadeUpPage(*_SHAPE, rng), rng.random()
        if kind < 0.06:
            return MarkedPage(picture(_SHAPE, rng), sheet.marks, core)
        pitch, main = core * (1.9 + rng.gamma(2, 0.7)), style(core)
        if kind > 0.09:
            fill(sheet, main, lambda: style(core * np.exp(rng.normal(0, 0.15))), pitch)
        if kind > 0.88:
            add_margin_note(sheet, style(core * rng.uniform(0.55, 1.1)))
        written = sheet.ink.copy()
        if rng.random() < 0.55:
            add_ruling(sheet, core, pitch)
        grey, back = on_paper(sheet, core, back), written
        return MarkedPage(grey, sheet.marks, core)

    while True:
        yield page(any_core(rng))
