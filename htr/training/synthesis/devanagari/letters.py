"""Devanagari letters as centre lines, hung from y = 0: from fonts and from real hands."""

import string
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont, features

from htr.errors import MissingDependencyError
from htr.text.devanagari import VOWEL_SIGNS, syllables
from htr.training.data.examples import Example
from htr.training.synthesis.devanagari.signs import LETTER_HEIGHT, STEM_SIGNS
from htr.training.synthesis.pasting import scaled, trimmed
from htr.training.synthesis.pen import skeleton

_RISES = {"ई", "ऐ", "ओ", "औ"}  # above the header
# Width over height without the header's overhang, for data sets that stretch letters to a square.
_NARROW, _WIDE = "रटठडढदहङ०१२३४५६७८९", "कखझञफलसशणछजक्षज्ञ"


@dataclass(frozen=True)
class Letter:
    lines: np.ndarray  # uint8 0/1
    left: float
    top: float
    advance: float


class Font:
    def __init__(self, path: Path, characters: frozenset[str] = frozenset()) -> None:
        self.has_western_digits = characters.issuperset(string.digits)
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


def real_signs(letters: dict[str, list[Letter]]) -> dict[str, list[Letter]]:
    """What stands above the header of real syllables. x = 0 is where a sign comes down."""
    signs = defaultdict(list)
    for text, written in letters.items():
        sign = STEM_SIGNS.get(text[-1]) or text[-1]
        has_one_sign = len(syllables(text[:-1])) == 1 and text[-2] not in VOWEL_SIGNS
        for letter in written if sign in "ेैंिी" and has_one_sign else ():
            above = letter.lines[: max(round(-letter.top) - 1, 0)]
            rows, columns = np.nonzero(above)
            if len(rows) and np.ptp(columns) < LETTER_HEIGHT * (1.4 if sign in "िी" else 1):
                feet = columns[rows == rows.max()]  # an arch has two
                foot = feet.min() if sign == "ि" else feet.max() if sign == "ी" else feet.mean()
                signs[sign].append(Letter(above, -float(foot), letter.top + 1, 0))
    return dict(signs)


def _real_letter(ink: np.ndarray, text: str) -> Letter | None:
    """A letter, a digit, or a whole syllable with its signs."""
    height, width = ink.shape
    header = 0 if text.isdigit() else _header_row(ink, text)
    tall = 1.4 if text[-1] in "ुूृ" else 1.15 if text[0] in "इईऋहदङ" else 1.0
    down = across = LETTER_HEIGHT * tall / (height - header)
    if abs(width - height) <= 1 and not text.isascii():
        across *= 0.72 if text in _NARROW else 1.15 if text in _WIDE else 0.92
    lines = skeleton(
        np.pad(scaled(ink, across, down) if down > 0.8 else _kept_whole(ink, across, down), 3)
    ).astype(np.uint8)
    top = round(header * down) + 3
    body = np.flatnonzero(lines[0 if text.isdigit() else top + 4 :].any(axis=0))
    is_dot_lost = "ं" in text and not lines[: top - 1].any()
    if len(body) < (1 if text == "1" else 5) or is_dot_lost:
        return None
    left, right = max(body[0] - 2, 0), body[-1] + 3
    lines[top - 3 :, :left] = lines[top - 3 :, right:] = 0  # the header's overhang
    return Letter(lines[2:-2], -float(left), 2 - top, float(right - left))


def _header_row(ink: np.ndarray, text: str) -> int:
    has_sign_above = any(sign in text for sign in "िीेैोौं")
    first, last = (0.12, 0.62) if has_sign_above else (0, 0.55 if text in _RISES else 0.25)
    rows = cv2.blur(ink.sum(axis=1), (1, 3)).ravel()
    start = round(first * len(ink))
    return start + int(np.argmax(rows[start : max(start + 1, round(last * len(ink)))]))


def _kept_whole(ink: np.ndarray, across: float, down: float) -> np.ndarray:
    """Shrunk so that a thin stroke does not break."""
    return np.asarray(np.minimum(scaled(ink, across, down) * np.float32(1.5), 1))
