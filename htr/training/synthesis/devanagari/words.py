"""Devanagari words and lines, composed syllable by syllable under their header lines."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from htr.pixels.normalise import Writing
from htr.text.devanagari import CONSONANTS, DRAWN_REPH, NASALS, NUKTA, VIRAMA, VOWEL_SIGNS
from htr.training.data.examples import Source
from htr.training.synthesis.devanagari.letters import Font, Letter, real_signs
from htr.training.synthesis.devanagari.signs import LETTER_HEIGHT, MARKS, STEM_SIGNS, SignPen, curve
from htr.training.synthesis.glyphs.strokes import drawn_symbols
from htr.training.synthesis.pasting import Piece, labelled, paste
from htr.training.synthesis.pen import with_pen
from htr.training.synthesis.texts.patterns import Texts

_CONSONANT = f"[{CONSONANTS}]{NUKTA}?"
_SYLLABLE = re.compile(
    f"(?P<reph>र{VIRAMA}(?=[{CONSONANTS}]))?(?P<base>(?:{_CONSONANT}{VIRAMA})*{_CONSONANT}|.)"
    f"(?P<vowel>[{VOWEL_SIGNS}{VIRAMA}]?)(?P<nasal>[{NASALS}]?)"
)
_LOSE_STEM = "खगघचजञणतथधनपबभमयलवशषस"  # their half form is the letter without its stem
_TAKE_RAKAR = "कखगघजधपफबभमवस"
_HANG_FROM_MIDDLE = "कफटठडढदहछङ"
_SYMBOL_BASELINE = 23  # rows below the header


@dataclass(frozen=True)
class Stock:
    fonts: list[Font]
    real: dict[str, list[Letter]]  # letters, digits and syllables

    @cached_property
    def signs(self) -> dict[str, list[Letter]]:
        return real_signs(self.real)


def composed_words(stock: Stock, texts: Texts) -> Source:
    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        text = texts(rng)
        ink = write_text(text, stock, rng)
        return None if ink is None else labelled(ink, text)

    return draw


def write_text(text: str, stock: Stock, rng: np.random.Generator) -> np.ndarray | None:
    """A word or a line, in one made-up hand. None if the stock lacks one of its letters."""
    hand = _Hand(stock, rng)
    for syllable in _SYLLABLE.finditer(unicodedata.normalize("NFD", text)):
        if not hand.write(syllable):
            return None
    return with_pen(paste(hand.finish()), rng.uniform(1.25, 2.6), light_dots=True)


class _Hand:
    def __init__(self, stock: Stock, rng: np.random.Generator) -> None:
        self._stock, self._rng, self._pen = stock, rng, SignPen(rng)
        self._real_share = rng.choice((0.0, 0.7, 1.0), p=(0.25, 0.2, 0.55)) if stock.fonts else 1.0
        self._own_signs = self._real_share > 0 or rng.random() < 0.35
        self._real_signs = self._real_share * rng.choice((0.0, 0.6, 1.0))  # their share
        self._font = int(rng.integers(max(len(stock.fonts), 1)))
        self._header = rng.choice(
            ("redrawn", "joined", "broken", "missing"), p=(0.5, 0.24, 0.2, 0.06)
        )
        self._tracking = rng.uniform(-1.5, 4.5)
        self._space = rng.uniform(9, 28) + max(self._tracking, 0)
        self._pieces: list[Piece] = []
        self._x = 0.0
        self._headed: tuple[float, float] | None = None  # the letters that still need a header
        self._word_start = 0  # in `_pieces`

    def write(self, syllable: re.Match[str]) -> bool:
        base, vowel, nasal = syllable["base"], syllable["vowel"], syllable["nasal"]
        if not base[0].isalpha():
            return self._write_other(base)
        if self._headed and self._rng.random() < 0.06:  # a lift of the pen is no space
            self._end_header(overhang=0.0)
            self._x += self._space * self._rng.uniform(0.1, 0.4)
        start = self._headed[0] if self._headed else self._x
        if self._stock.fonts and (not self._own_signs or (base == "र" and vowel in ("ु", "ू"))):
            self._place(self._from_font(syllable[0]))
        elif not (
            self._whole(base, vowel, nasal, bool(syllable["reph"]))
            or self._with_own_signs(base, vowel, nasal, bool(syllable["reph"]))
        ):
            return False
        self._headed = start, self._x - self._tracking - (8 if nasal == "ः" else 0)
        return True

    def finish(self) -> list[Piece]:
        is_one_word = self._word_start == 0
        # A word by itself may have a sweep of the pen, far past its letters.
        self._end_header(overhang=4.0 if is_one_word and self._rng.random() < 0.2 else 1.0)
        if not is_one_word and self._rng.random() < 0.12:  # the line hangs from the paper's rule
            ends = np.array([[-8, self._rng.normal(-1, 2)], [self._x + 8, self._rng.normal(-1, 2)]])
            rule, left, top = curve(ends)
            self._pieces.append((rule * np.float32(self._rng.uniform(0.3, 0.9)), left, top))
        return self._pieces

    def _write_other(self, character: str) -> bool:
        """A space, digit or mark, none of which has a header."""
        rng, follows_letter = self._rng, self._headed is not None
        self._end_header(overhang=min(self._space / 24, 1.0))
        if character == " ":
            drop, word = rng.normal(0, 1.5), self._pieces[self._word_start :]
            self._pieces[self._word_start :] = [(ink, x, y + drop) for ink, x, y in word]
            self._word_start = len(self._pieces)
            self._x += self._space * rng.uniform(0.75, 1.4)
            return True
        if follows_letter:  # many leave a word's gap before a comma or danda, but mean no space
            is_loose = character in "।॥,?!:;" and rng.random() < 0.4
            self._x += rng.uniform(3, 6 + self._space if is_loose else 9)
        if character.isdigit():  # many fonts draw Latin digits in place of Devanagari's
            digit = self._real(character)
            self._x += rng.uniform(0, 3)
            return digit is not None and bool(self._place(digit, headed=False))
        if character in MARKS:
            self._pieces += self._pen.strokes(MARKS[character], self._x)
            self._x += 10
            return True
        if not (ways := drawn_symbols().get(character)):
            return False
        glyph = ways[rng.integers(len(ways))]
        top = _SYMBOL_BASELINE + glyph.top + rng.normal(0, 2)
        self._pieces.append((glyph.lines, self._x + glyph.left, top))
        self._x += glyph.advance + 1
        return True

    def _end_header(self, overhang: float) -> None:
        if self._headed and self._header in ("redrawn", "joined"):
            rng, (start, stop) = self._rng, self._headed
            before, beyond = overhang * rng.uniform((-3, -1.5), (7, 8))
            rows = rng.normal(rng.normal(0.5, 0.8), 0.7, 5) + np.linspace(-1, 1, 5) * rng.normal()
            columns = np.linspace(start - before, stop + beyond, 5)
            self._pieces.append(curve(np.stack([columns, rows], axis=1)))
        self._headed = None

    def _whole(self, base: str, vowel: str, nasal: str, reph: bool) -> bool:
        """Writes a real syllable with its real signs, if the stock has it and the hand wants it."""
        if reph or vowel == VIRAMA or not vowel + nasal or self._rng.random() >= self._real_signs:
            return False
        if letter := self._real(base + vowel + nasal):
            self._place(letter)
        elif nasal != "ः" and vowel and (letter := self._real(base + vowel)):
            _, right, bottom = self._place(letter)
            self._pieces += self._sign(nasal, right + self._rng.uniform(-3, 7), bottom)
        return letter is not None

    def _sign(self, sign: str, x: float, bottom: float) -> list[Piece]:
        rng, real = self._rng, self._stock.signs.get(sign)
        if not real or rng.random() >= 0.6 * self._real_signs:
            return self._pen.attached(sign, x, bottom)
        cut = real[rng.integers(len(real))]
        pieces = [(cut.lines.astype(np.float32), x + cut.left + rng.normal(0, 2), cut.top)]
        return self._pen.dotted(pieces) if sign == "ं" else pieces

    def _with_own_signs(self, base: str, vowel: str, nasal: str, reph: bool) -> bool:
        pen, rng = self._pen, self._rng
        i_stem = self._x + 3
        if vowel == "ि":
            self._pieces += self._stem(i_stem)
            self._x += rng.uniform(5, 10)
        placed = self._cluster(base)
        if placed is None:
            return False
        left, right, bottom = placed
        last = base.rstrip(NUKTA)[-1]
        stem = right - (0.42 * min(right - left, LETTER_HEIGHT) if last in _HANG_FROM_MIDDLE else 3)
        if vowel == "ि":
            self._pieces += pen.arch(i_stem, stem)
        elif vowel in STEM_SIGNS:
            letter_stem, stem = stem, self._x + rng.uniform(1, 7)
            self._pieces += self._stem(stem) + (pen.arch(stem, letter_stem) if vowel == "ी" else [])
            self._x = stem + 3 + self._tracking
        sign = STEM_SIGNS.get(vowel, vowel).replace("ि", "")
        if sign:
            self._pieces += self._sign(sign, stem, bottom)
        beside = rng.uniform(4, 10) if vowel and vowel in "िीेैोौॉ" else 0
        if reph:
            self._pieces += pen.attached(DRAWN_REPH, stem + beside / 2, bottom)
        if nasal == "ः":
            self._pieces += pen.visarga(self._x + 4)
            self._x += 8
        elif nasal:
            self._pieces += self._sign(nasal, stem + beside + rng.uniform(-6, 3), bottom)
        return True

    def _stem(self, x: float) -> list[Piece]:
        cap = self._pen.strokes([[(-0.25, 0), (0.15, 0)]], x) if self._header == "broken" else []
        return self._pen.stem(x) + cap

    def _cluster(self, base: str) -> tuple[float, float, float] | None:
        """Left, right and bottom of a letter or conjunct."""
        real = self._rng.random() < self._real_share
        if real and (letter := self._real(base)):
            return self._place(letter)
        first, _, rest = base.partition(VIRAMA)
        if real and (letter := self._real(first.rstrip(NUKTA))):
            if not rest:
                left, right, bottom = self._place(letter)
                self._pieces += self._pen.nukta(left + 0.35 * (right - left), bottom)
                return left, right, bottom
            if rest == "र" and first in _TAKE_RAKAR:
                left, right, bottom = self._place(letter)
                self._pieces += self._pen.rakar((left + right) / 2 if first in "कफ" else right - 3)
                return left, right, bottom
            if first in _LOSE_STEM and rest != "र":
                left = self._place(_without_stem(letter))[0]
                self._x -= self._tracking + 1
                placed = self._cluster(rest)
                return placed and (left, *placed[1:])
            if first in "टठडढदङ" and rest != "र" and self._rng.random() < 0.5:
                left, right, bottom = self._place(letter)
                self._pieces += self._pen.attached(VIRAMA, (left + right) / 2 + 2, bottom)
                placed = self._cluster(rest)
                return placed and (left, *placed[1:])
        return self._place(self._from_font(base)) if self._stock.fonts else None

    def _real(self, text: str) -> Letter | None:
        letters = self._stock.real.get(text)
        return letters[self._rng.integers(len(letters))] if letters else None

    def _from_font(self, text: str) -> Letter:
        fonts = self._stock.fonts
        return fonts[
            self._rng.integers(len(fonts)) if self._rng.random() < 0.3 else self._font
        ].letter(text)

    def _place(self, letter: Letter, headed: bool = True) -> tuple[float, float, float]:
        lines = letter.lines.astype(np.float32)
        if headed and self._header in ("redrawn", "missing"):
            lines = _without_header(lines, round(-letter.top))
        across, down = np.exp(self._rng.normal(0, (0.13, 0.09)))
        lines, shift = _bent(lines, across, down, self._rng)
        left, top = self._x, down * letter.top + self._rng.normal(0, 0.6)
        self._pieces.append((lines, left + across * letter.left - shift, top - shift))
        right = left + across * letter.advance
        self._x = right + self._tracking + self._rng.normal(0, 0.8)
        return left, right, top + down * (len(letter.lines) - 2)


def _without_stem(letter: Letter) -> Letter:
    width = round(letter.advance - letter.left)
    body = letter.lines[round(-letter.top) + 4 :, :width]
    stem = width // 2 + int(
        np.argmax(cv2.blur(body.sum(axis=0, dtype=np.float32)[None], (3, 1))[0, width // 2 :])
    )
    return replace(letter, lines=letter.lines[:, : stem - 2], advance=stem - 2 + letter.left)


def _without_header(lines: np.ndarray, header: int) -> np.ndarray:
    band = lines[max(header - 2, 0) : header + 3]
    if band.size:
        level = cv2.dilate(band, np.ones((2, 1), np.uint8))
        band[cv2.morphologyEx(level, cv2.MORPH_OPEN, np.ones((1, 5), np.uint8)) > 0] = 0
    return lines


def _bent(
    lines: np.ndarray, across: float, down: float, rng: np.random.Generator
) -> tuple[np.ndarray, int]:
    """Resized and smoothly warped, with the width of the rim that was added."""
    rim = 3
    width, height = round(across * lines.shape[1]) + 2 * rim, round(down * len(lines)) + 2 * rim
    shifts = rng.standard_normal((2, 4, 2 + width // 14), np.float32) * np.float32(1.2)
    map_x = cv2.resize(shifts[0], (width, height)) + (
        np.arange(width, dtype=np.float32) - rim
    ) / np.float32(across)
    map_y = cv2.resize(shifts[1], (width, height)) * np.float32(0.8) + (
        np.arange(height, dtype=np.float32)[:, None] - rim
    ) / np.float32(down)
    return cv2.remap(lines, map_x, map_y, cv2.INTER_LINEAR), rim
