"""Draw the sample images of the page and the tests.

python -m htr.training.synthesis.samples LATIN_FONT DEVANAGARI_FONT OUT_FOLDER
"""

import csv
import string
import sys
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from htr.training.synthesis.devanagari.letters import Font
from htr.training.synthesis.latin.writing import Hand, load_hand
from htr.training.synthesis.pasting import Piece, paste, scaled
from htr.training.synthesis.pen import with_pen

SAMPLES = {
    "english-word": "handwriting",
    "english-line": "Meet me at the station at 10:30.",
    "english-page": "Dear Anna,\nThank you for the lovely letter.\n"
    "The garden is full of roses now,\n"
    "and the children play there all summer.\nWe hope to see you in September.",
    "nepali-word": "नेपाल",
    "hindi-line": "कल मौसम बहुत अच्छा था",
    "devanagari-character": "क",
}
_LINE_SPACING = 68
_PAPER, _INK = np.array([250, 247, 238]), np.array([28, 44, 110])


def _word(text: str, hand: Hand, font: Font, rng: np.random.Generator) -> list[Piece]:
    if not text.isascii():
        letter = font.letter(text)
        return [(letter.lines.astype(np.float32), letter.left, letter.top - 24)]
    lefts = np.cumsum([0] + [hand[character].advance for character in text])
    glyphs = [hand[character] for character in text]
    return [
        (g.lines, left + g.left, g.top + rng.normal(0, 0.5))
        for g, left in zip(glyphs, lefts, strict=False)
    ]


def draw(text: str, hand: Hand, font: Font, rng: np.random.Generator) -> Image.Image:
    pieces = []
    for row, line in enumerate(text.splitlines()):
        left = rng.normal(0, 2)
        for word in line.split():
            top = row * _LINE_SPACING + rng.normal(0, 0.8)
            placed = [(lines, left + x, top + y) for lines, x, y in _word(word, hand, font, rng)]
            pieces += placed
            left = max(x + lines.shape[1] for lines, x, _ in placed) + rng.uniform(17, 22)
    ink = scaled(np.pad(with_pen(paste(pieces), 2.1), 40 if "\n" in text else 10), 1.6, 1.6)
    height, width = ink.shape
    wobble = cv2.resize(rng.normal(0, 0.9, (height // 30 + 2, width // 30 + 2, 2)), (width, height))
    grid = np.dstack(np.meshgrid(np.arange(width), np.arange(height))) + wobble
    ink = cv2.remap(
        ink, grid[..., 0].astype(np.float32), grid[..., 1].astype(np.float32), cv2.INTER_LINEAR
    )
    return Image.fromarray((_PAPER + ink[..., None] * (_INK - _PAPER)).astype(np.uint8))


def main(latin_font: Path, devanagari_font: Path, out: Path) -> None:
    hand, font = load_hand(latin_font, frozenset(string.printable)), Font(devanagari_font)
    rng = np.random.default_rng(0)
    out.mkdir(parents=True, exist_ok=True)
    for name, text in SAMPLES.items():
        draw(text, hand, font, rng).save(out / f"{name}.png", optimize=True)
    with (out / "labels.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [("file", "text"), *((f"{name}.png", text) for name, text in SAMPLES.items())]
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
