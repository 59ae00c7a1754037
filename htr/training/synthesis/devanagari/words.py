"""Devanagari words and lines, composed syllable by syllable under their header lines."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from htr.pixels.normalise import Writing
from htr.text.devanagari import (
    CONSONANTS,
    DRAWN_REPH,
    NASALS,
    NUKTA,
    VIRAMA,
    VOWEL_SIGNS,
    syllables,
)
from htr.text.scripts import STRUCK
from htr.training.data.examples import Source
from htr.training.synthesis.crossing_out import crossing_out
from htr.training.synthesis.devanagari.letters import Font, Letter, real_signs
from htr.training.synthesis.devanagari.reshaping import (
    bent,
    without_header,
    without_hook,
    without_stem,
)
from htr.training.synthesis.devanagari.signs import (
    HANG_FROM_MIDDLE,
    LETTER_HEIGHT,
    MARKS,
    STEM_SIGNS,
    SignPen,
    curve,
)
from htr.training.synthesis.glyphs.strokes import drawn_symbols
from htr.training.synthesis.pasting import Piece, labelled, paste, scaled
from htr.training.synthesis.pen import skeleton, with_pen
from htr.training.synthesis.texts.patterns import Texts

_CONSONANT = f"[{CONSONANTS}]{NUKTA}?"
_SYLLABLE = re.compile(
    f"(?P<reph>र{VIRAMA}(?=[{CONSONANTS}]))?(?P<base>(?:{_CONSONANT}{VIRAMA})*{_CONSONANT}|.)"
    f"(?P<vowel>[{VOWEL_SIGNS}{VIRAMA}]?)(?P<nasal>[{NASALS}]?)"
)
_LOSE_STEM = "खगघचजञणतथधनपबभमयलवशषस"  # their half form is the letter without its stem
_TAKE_RAKAR, _TAKE_CARET = "कखगघजथधपफबभमवस", "टठडढछ"
_VOWELS_WITH_SIGNS = {"ऐ": ("ए", "े"), "ऑ": ("अ", "ॉ"), "ओ": ("अ", "ो"), "औ": ("अ", "ौ")}
_SYMBOL_BASELINE = 23  # rows below the header


@dataclass(frozen=True)
class Stock:
    fonts: list[Font]
    real: dict[str, list[Letter]]  # letters, digits and syllables

    @cached_property
    def signs(self) -> dict[str, list[Letter]]:
        return real_signs(self.real)

    @cached_property
    def fonts_with_digits(self) -> list[Font]:
        return [font for font in self.fonts if font.has_western_digits]


def composed_words(stock: Stock, texts: Texts, crossed_out: float = 0.0) -> Source:
    """`crossed_out` is the share of lines in which one word is."""

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        text, struck = texts(rng), None
        words = text.split(" ")
        if crossed_out and rng.random() < crossed_out:
            place = int(rng.integers(len(words)))
            if len(syllables(words[place])) > 1:
                struck, words[place] = place, STRUCK
        ink = write_text(text, stock, rng, struck)
        return None if ink is None else labelled(ink, " ".join(words))

    return draw


def write_text(
    text: str, stock: Stock, rng: np.random.Generator, struck: int | None = None
) -> np.ndarray | None:
    """A word or a line, in one made-up hand. None if the stock lacks one of its letters.

    `struck` numbers a word to cross out.
    """
    hand = _Hand(stock, rng)
    for place, word in enumerate(unicodedata.normalize("NFD", text).split(" ")):
        if place:
            hand.leave_space()
        if not all(map(hand.write, _SYLLABLE.finditer(word))):
            return None
        if place == struck:
            hand.cross_out()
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
        self._sway = rng.uniform(0.8, 1.7)
        self._header_row = rng.normal(0.6, 1.4)
        self._prints_digits = rng.random() < 0.25
        # Digits, brackets and signs do not hang from the header, and need not match the letters.
        self._figure_size = float(np.exp(rng.uniform(-0.42, 0.22)))
        self._digit_squeeze = rng.uniform(0, 2.5 + max(self._tracking, 0)) * (rng.random() < 0.5)
        self._after_mark = False
        self._pieces: list[Piece] = []
        self._x = 0.0
        self._headed: tuple[float, float] | None = None  # the letters that still need a header
        self._word_start, self._word_left = 0, 0.0  # in `_pieces`, and in pixels

    def write(self, syllable: re.Match[str]) -> bool:
        base, vowel, nasal = syllable["base"], syllable["vowel"], syllable["nasal"]
        self._after_mark = base in MARKS
        if not base[0].isalpha():
            return self._write_other(base)
        if self._headed and self._rng.random() < 0.06:  # a lift of the pen is no space
            self._end_header(overhang=0.0)
            self._x += self._space * self._rng.uniform(0.1, 0.4)
        start = self._headed[0] if self._headed else self._x
        if self._stock.fonts and (not self._own_signs or (base == "र" and vowel in ("ु", "ू"))):
            self._place(self._from_font(syllable[0]))
        elif base in _VOWELS_WITH_SIGNS and not vowel and self._rng.random() < 0.5:
            letter, sign = _VOWELS_WITH_SIGNS[base]
            if not self._with_own_signs(letter, sign, nasal, reph=False):
                return False
        elif not (
            self._whole(base, vowel, nasal, bool(syllable["reph"]))
            or self._with_own_signs(base, vowel, nasal, bool(syllable["reph"]))
        ):
            return False
        self._headed = start, self._x - self._tracking - (8 if nasal == "ः" else 0)
        return True

    def leave_space(self) -> None:
        rng = self._rng
        self._end_header(overhang=min(self._space / 24, 1.0))
        drop, word = rng.normal(0, 1.5), self._pieces[self._word_start :]
        self._pieces[self._word_start :] = [(ink, x, y + drop) for ink, x, y in word]
        # A mark already parts two words, and often stands nearer to the second.
        self._x += self._space * rng.uniform(0 if self._after_mark else 0.7, 1.4)
        self._word_start, self._word_left = len(self._pieces), self._x

    def cross_out(self) -> None:
        """The word that was written last."""
        left, width = self._word_left - 2, self._x - self._word_left + 4
        for stroke in crossing_out(width / LETTER_HEIGHT, self._rng):
            points = stroke * (width, 0.7 * LETTER_HEIGHT) + (left, 0.55 * LETTER_HEIGHT)
            self._pieces.append(curve(points))

    def finish(self) -> list[Piece]:
        # The last word may have a sweep of the pen, far past its letters.
        self._end_header(overhang=4.0 if self._rng.random() < 0.2 else 1.0)
        if self._word_start and self._rng.random() < 0.12:  # the line hangs from the paper's rule
            ends = np.array([[-8, self._rng.normal(-1, 2)], [self._x + 8, self._rng.normal(-1, 2)]])
            rule, left, top = curve(ends)
            self._pieces.append((rule * np.float32(self._rng.uniform(0.3, 0.9)), left, top))
        return self._pieces

    def _write_other(self, character: str) -> bool:
        """A digit or mark, neither of which has a header."""
        rng, follows_letter = self._rng, self._headed is not None
        self._end_header(overhang=min(self._space / 24, 1.0))
        if follows_letter:  # many leave a word's gap before a comma or danda, but mean no space
            is_loose = character in "।॥,?!:;" and rng.random() < 0.4
            least = -2 if character == "," else 3
            self._x += rng.uniform(least, 6 + self._space if is_loose else 9)
        if character.isdigit():
            digit = self._digit(character)
            self._x += rng.uniform(0, 3) - self._digit_squeeze * (not follows_letter)
            return digit is not None and bool(self._place(self._resized(digit), headed=False))
        if character in MARKS:
            self._pieces += self._pen.mark(character, self._x)
            self._x += 10
            return True
        if not (ways := drawn_symbols().get(character)):
            return False
        glyph = ways[rng.integers(len(ways))]
        top = _SYMBOL_BASELINE + glyph.top + rng.normal(0, 2)
        # Thinning would leave only a dot of a bullet.
        lines = glyph.ink if character == "•" and rng.random() < 0.8 else glyph.lines
        symbol = Letter(lines, glyph.left, top, glyph.advance)
        symbol = symbol if character in "•.:;" else self._resized(symbol)  # a dot would vanish
        self._pieces.append((symbol.lines, self._x + symbol.left, symbol.top))
        self._x += symbol.advance + 1
        return True

    def _resized(self, figure: Letter) -> Letter:
        """To this hand's size, about the middle of the letters."""
        size, middle = self._figure_size, LETTER_HEIGHT / 2
        lines = skeleton(np.minimum(3 * scaled(figure.lines.astype(np.float32), size, size), 1))
        top = middle + size * (figure.top - middle)
        return Letter(lines, size * figure.left, top, size * figure.advance + 1)

    def _digit(self, character: str) -> Letter | None:
        """No Devanagari digit comes from a font, since many draw Western ones in their place."""
        fonts = self._stock.fonts_with_digits
        if self._prints_digits and character.isascii() and fonts:
            return fonts[self._font % len(fonts)].letter(character)
        return self._real(character)

    def _end_header(self, overhang: float) -> None:
        if self._headed and self._header in ("redrawn", "joined"):
            rng, (start, stop) = self._rng, self._headed
            before, beyond = overhang * rng.uniform((-3, -1.5), (7, 8))
            level = rng.normal(self._header_row, 0.8)
            rows = rng.normal(level, 0.7, 5) + np.linspace(-1, 1, 5) * rng.normal(0, 1.3)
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
        real = self._real_sign(sign, x + self._rng.normal(0, 2))
        return real or self._pen.attached(sign, x, bottom)

    def _arch(self, sign: str, stem: float, letter_stem: float) -> list[Piece]:
        return self._real_sign(sign, stem) or self._pen.arch(stem, letter_stem)

    def _real_sign(self, sign: str, x: float) -> list[Piece]:
        """Empty if the stock lacks it, or this time the hand draws its own."""
        rng, real = self._rng, self._stock.signs.get(sign)
        if not real or rng.random() >= 0.6 * max(self._real_signs, 0.5):
            return []
        cut = real[rng.integers(len(real))]
        if sign == "ं":  # a warp would smear its one pixel away
            return self._pen.dotted([(cut.lines.astype(np.float32), x + cut.left, cut.top)])
        across, down = np.exp(rng.normal(0.05, 0.16, 2))
        lines, rim = bent(cut.lines.astype(np.float32), across, down, self._sway, rng)
        return [(lines, x + across * cut.left - rim, down * cut.top - rim)]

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
        stem = right - (0.42 * min(right - left, LETTER_HEIGHT) if last in HANG_FROM_MIDDLE else 3)
        if vowel == "ि":
            self._pieces += self._arch(vowel, i_stem, stem)
        elif vowel in STEM_SIGNS:
            letter_stem, stem = stem, self._x + rng.uniform(1, 7)
            self._pieces += self._stem(stem)
            self._pieces += self._arch(vowel, stem, letter_stem) if vowel == "ी" else []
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
                across, rise = self._rng.uniform((0, 0), (0.6, 1))
                rise *= 9 * (first[0] in "जखगकफ" and across < 0.25)  # beside the bowl, not under it
                self._pieces += self._pen.nukta(left + across * (right - left), bottom - rise)
                return left, right, bottom
            if rest == "र" and first in _TAKE_RAKAR:
                left, right, bottom = self._place(letter)
                self._pieces += self._pen.rakar((left + right) / 2 if first in "कफ" else right - 3)
                return left, right, bottom
            if rest == "र" and first in _TAKE_CARET:
                left, right, bottom = self._place(letter)
                self._pieces += self._pen.caret((left + right) / 2, bottom)
                return left, right, bottom
            if first in _LOSE_STEM + "कफ" and rest != "र":
                half = without_hook(letter) if first in "कफ" else without_stem(letter)
                left = self._place(half)[0]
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
            lines = without_header(lines, round(-letter.top))
        across, down = np.exp(self._rng.normal(0, (0.13, 0.09)))
        lines, shift = bent(lines, across, down, self._sway, self._rng)
        left, top = self._x, down * letter.top + self._rng.normal(0, 0.6)
        self._pieces.append((lines, left + across * letter.left - shift, top - shift))
        right = left + across * letter.advance
        self._x = right + self._tracking + self._rng.normal(0, 0.8)
        return left, right, top + down * (len(letter.lines) - 2)
