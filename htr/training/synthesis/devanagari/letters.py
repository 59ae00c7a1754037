"""Devanagari letters as centre lines, hung from y = 0: from fonts and from real hands."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont, features

from htr.errors import MissingDependencyError
from htr.training.data.examples import Example
from htr.training.synthesis.devanagari.signs import LETTER_HEIGHT
from htr.training.synthesis.pasting import scaled, trimmed
from htr.training.synthesis.pen import skeleton

_RISES_ABOVE_HEADER = {"ई", "ऐ", "ओ", "औ", "अं"}
# Width over height without the header's overhang, for data sets that stretch letters to a square.
_NARROW, _WIDE = "रटठडढदहङ०१२३४५६७८९", "कखझञफलसशणछजक्षज्ञ"


@dataclass(frozen=True)
class Letter:
    lines: np.ndarray  # uint8 0/1
    left: float
    top: float
    advance: float


class Font:
    def __init__(self, path: Path) -> None:
        if not features.check("raqm"):
            raise MissingDependencyError(
                f"{path} cannot be shaped: install FriBiDi, which Pillow needs for Devanagari"
            )
        header = -ImageFont.truetype(str(path), 100).getbbox("म", anchor="ls")[1]
        self._font = ImageFont.truetype(str(path), round(100 * (LETTER_HEIGHT + 3) / header))
        self._header = (
            int(np.argmax(self._render("मन")[0].sum(axis=1))) + self._render("मन")[2] + 0.5
        )
        self.letter = lru_cache(maxsize=4000)(self._letter)

    def _render(self, text: str) -> tuple[np.ndarray, int, int]:
        left, top, right, bottom = (int(edge) for edge in self._font.getbbox(text, anchor="ls"))
        image = Image.new("L", (right - left + 2, bottom - top + 2))
        ImageDraw.Draw(image).text((1 - left, 1 - top), text, 255, self._font, anchor="ls")
        return np.asarray(image) * np.float32(1 / 255), left - 1, top - 1

    def _letter(self, syllable: str) -> Letter:
        ink, left, top = self._render(syllable)
        lines = skeleton(ink / max(float(ink.max()), 0.1)).astype(np.uint8)
        return Letter(lines, left, top - self._header, self._font.getlength(syllable))


def real_letters(examples: list[Example]) -> dict[str, list[Letter]]:
    letters = defaultdict(list)
    for example in examples:
        if letter := _real_letter(trimmed(example.writing.ink), example.text):
            letters[example.text].append(letter)
    return dict(letters)


def _real_letter(ink: np.ndarray, text: str) -> Letter | None:
    height, width = ink.shape
    if text.isdigit():
        header = 0
    else:
        rows = cv2.blur(ink.sum(axis=1), (1, 3)).ravel()
        header = int(
            np.argmax(
                rows[: max(1, round(height * (0.55 if text in _RISES_ABOVE_HEADER else 0.25)))]
            )
        )
    down = LETTER_HEIGHT * (1.15 if text in "इईऋहदङ" else 1.0) / (height - header)
    across = down
    if abs(width - height) <= 1:
        across *= 0.72 if text in _NARROW else 1.15 if text in _WIDE else 0.92
    lines = skeleton(
        np.pad(scaled(ink, across, down) if down > 0.8 else _kept_whole(ink, across, down), 1)
    )
    top = round(header * down) + 1
    body = np.flatnonzero(lines[0 if text.isdigit() else top + 4 :].any(axis=0))
    if len(body) < 5:
        return None
    lines = lines[:, max(body[0] - 2, 0) : body[-1] + 3]  # without the header's overhang
    return Letter(lines.astype(np.uint8), 0, -top, lines.shape[1])


def _kept_whole(ink: np.ndarray, across: float, down: float) -> np.ndarray:
    """Shrunk so that a thin stroke does not break."""
    return np.asarray(np.minimum(scaled(ink, across, down) * np.float32(1.5), 1))
