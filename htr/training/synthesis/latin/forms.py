"""Fields of a form: a printed prompt such as `NAME:` is not part of the handwritten answer."""

from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from htr.pixels.normalise import Writing
from htr.training.data.examples import Source
from htr.training.synthesis.pasting import labelled, paste, scaled, trimmed
from htr.training.synthesis.texts.english import name, number, prompt, word
from htr.training.synthesis.texts.patterns import Random, pick


@cache
def _typeface() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(56)


def printed(text: str, height: float, rng: Random) -> np.ndarray:
    """In the plain sans serif that comes with Pillow, from light to bold and narrow to wide."""
    image = Image.new("L", (60 * len(text) + 20, 90))
    ImageDraw.Draw(image).text(
        (10, 10), text, 255, _typeface(), stroke_width=int(rng.choice((0, 1, 1, 2, 2)))
    )
    ink = trimmed(np.asarray(image) * np.float32(1 / 255))
    factor = height / len(ink)
    return scaled(ink, factor * rng.uniform(0.72, 1.1), factor)


def prompted(answers: list[Source]) -> Source:
    def draw(rng: Random) -> tuple[Writing, str] | None:
        if rng.random() < 0.15:  # print that is no prompt is still read
            text = " ".join(word(rng) for _ in range(rng.integers(1, 3)))
            text = pick([text, text.capitalize(), text.upper()], rng)
            return labelled(printed(text, 30, rng), text)
        drawn = answers[rng.integers(len(answers))](rng)
        if drawn is None or len(drawn[1]) > 16 or not any(map(str.isalnum, drawn[1])):
            return None
        answer, text = drawn
        core, baseline = answer.geometry.core, float(answer.geometry.middle[0])
        baseline += core * rng.normal(0.5, 0.15)
        height = core * rng.uniform(0.6, 1.2) * (1 if text.isupper() else 1.4)
        label = printed(prompt(rng), height, rng)
        left = -label.shape[1] - core * rng.uniform(0.4, 3.5)
        faded = answer.ink * np.float32(rng.uniform(0.55, 1))
        pieces = [(faded, 0.0, 0.0), (label, left, baseline - len(label))]
        if rng.random() < 0.25:  # a serial number up the form's margin
            serial = np.rot90(printed(pick([number(rng), name(rng)], rng), 0.8 * height, rng))
            serial = np.ascontiguousarray(serial[: int(core * rng.uniform(1.2, 3)) + 1])
            left -= serial.shape[1] + core * rng.uniform(-0.3, 1.2)
            pieces.append((serial, left, baseline - len(serial) * rng.uniform(0.3, 0.9)))
        if rng.random() < 0.25:  # the field's far wall, thinner and taller than an I
            wall = np.full((round(len(faded) * rng.uniform(1.3, 2)), 1), rng.uniform(0.4, 1))
            right = faded.shape[1] + core * rng.uniform(1.5, 8)
            top = (len(faded) - len(wall)) * rng.uniform(0.2, 0.8)
            pieces.append((wall.astype(np.float32), right, top))
        return labelled(paste(pieces), text)

    return draw
