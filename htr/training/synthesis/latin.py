"""Latin text put together letter by letter, from fonts and from handwritten digits."""

import string
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from htr.recognition.normalise import Writing
from htr.training.examples import Example, Source
from htr.training.synthesis.cursive import joining_font, write_joined
from htr.training.synthesis.english_text import Texts, number
from htr.training.synthesis.fonts import find_fonts
from htr.training.synthesis.pasting import labelled, paste, scaled, trimmed
from htr.training.synthesis.pen import skeleton, with_pen

_CAPITAL_HEIGHT = 30
_BOX = 24


@dataclass(frozen=True)
class Glyph:
    ink: np.ndarray
    lines: np.ndarray  # its skeleton
    left: float
    top: float  # relative to the baseline
    advance: float


Hand = dict[str, Glyph]


def load_hand(path: Path, characters: frozenset[str]) -> Hand:
    probe = ImageFont.truetype(str(path), 100)
    height = np.median([-probe.getbbox(letter, anchor="ls")[1] for letter in "HEAKTbdh"])
    font = ImageFont.truetype(str(path), round(100 * _CAPITAL_HEIGHT / height))
    hand = {}
    for character in sorted(characters & set(string.printable[:94])):
        left, top, right, bottom = (int(edge) for edge in font.getbbox(character, anchor="ls"))
        image = Image.new("L", (right - left + 2, bottom - top + 2))
        ImageDraw.Draw(image).text((1 - left, 1 - top), character, 255, font, anchor="ls")
        ink = np.asarray(image) * np.float32(1 / 255)
        if ink.max() > 0.4:
            hand[character] = Glyph(ink, skeleton(ink), left, top, font.getlength(character))
    if _has_only_capitals(hand):
        return {character: glyph for character, glyph in hand.items() if not character.islower()}
    return hand


def _has_only_capitals(hand: Hand) -> bool:
    """Some fonts draw a as a small A, which would teach the wrong case."""

    def shape(letter: str) -> np.ndarray:
        return cv2.resize(trimmed(hand[letter].ink), (6, 6), interpolation=cv2.INTER_AREA).ravel()

    likeness = [np.corrcoef(shape(c), shape(c.upper()))[0, 1] for c in "adeghnr" if c in hand]
    return bool(np.median(likeness) > 0.6)


def digit_glyphs(examples: list[Example]) -> dict[str, list[Glyph]]:
    glyphs = defaultdict(list)
    for example in examples:
        ink = trimmed(example.writing.ink)
        ink = np.pad(scaled(ink, *[_CAPITAL_HEIGHT / len(ink)] * 2), 1)
        glyph = Glyph(ink, skeleton(ink), 0, -_CAPITAL_HEIGHT, ink.shape[1] + 1)
        glyphs[example.text].append(glyph)
    return dict(glyphs)


def _stroke_marks() -> Hand:
    """The marks inside numbers and dates, for when there are digits but no fonts."""
    strokes = {".": [(3, 28, 3, 29)], ",": [(4, 27, 1, 35)], "-": [(1, 16, 12, 15)],
               "/": [(13, 0, 1, 33)], ":": [(3, 11, 3, 12), (3, 25, 3, 26)]}  # fmt: skip
    marks = {}
    for mark, ends in strokes.items():
        lines = np.zeros((37, max(max(end[0::2]) for end in ends) + 3), np.float32)
        for x0, y0, x1, y1 in ends:
            cv2.line(lines, (x0, y0), (x1, y1), 1.0)
        ink = cv2.dilate(lines, np.ones((3, 3), np.uint8))
        marks[mark] = Glyph(ink, lines, 0, -_CAPITAL_HEIGHT, lines.shape[1] + 2)
    return marks


def write(text: str, glyph_for: Callable[[str], Glyph], rng: np.random.Generator) -> np.ndarray:
    """Each letter gets its own size and place, as it does from a hand."""
    redraw = rng.random() < 0.7
    spaced = rng.random() < (0.5 if text.isupper() else 0.15)
    tracking = rng.uniform(3, 24 if text.isupper() else 9) if spaced else rng.normal(0, 1.2)
    boxed = spaced and text.isupper() and rng.random() < 0.5  # one letter to a box on a form
    unsteadiness = rng.uniform(0.3, 1.4)
    pieces, left = [], 0.0
    for character, jitter in zip(text, rng.normal(0, unsteadiness, (len(text), 4)), strict=True):
        if character == " ":
            left += _BOX + tracking if boxed else rng.uniform(14, 30) + 1.3 * max(tracking, 0)
            continue
        glyph = glyph_for(character)
        across, down = np.exp(0.09 * jitter[:2])
        ink = scaled(glyph.lines if redraw else glyph.ink, across, down)
        advance = max(_BOX, 0.9 * across * glyph.advance) if boxed else across * glyph.advance
        inset = (advance - across * glyph.advance) * rng.uniform(0.1, 0.7)
        pieces.append((ink, left + inset + across * glyph.left, down * glyph.top + jitter[2]))
        left += advance + tracking + jitter[3] * (0.7 + 0.1 * tracking)
    ink = paste(pieces)
    return with_pen(ink, rng.uniform(1.6, 3.8)) if redraw else ink


def _enlarged(glyph: Glyph) -> Glyph:
    ink, lines = scaled(glyph.ink, 1, 1.4), scaled(glyph.lines, 1, 1.4)
    return replace(glyph, ink=ink, lines=lines, top=1.4 * glyph.top)


def font_text(
    folder: Path,
    digits: dict[str, list[Glyph]],
    skip: Callable[[str], None],
    texts: Texts,
) -> Source:
    fonts = find_fonts(folder, string.ascii_letters, skip)
    hands = [load_hand(*font) for font in fonts.items()]
    joining = list(map(joining_font, fonts))
    # Few people write whole words in looped capitals.
    capital_weights = np.array([0.15 if font else 1.0 for font in joining])
    capital_weights /= capital_weights.sum()

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        text = texts(rng)
        first, second = rng.choice(len(hands), 2, p=capital_weights if text.isupper() else None)
        hand, other = hands[first], hands[second]
        if not hand.keys() >= set(text) - {" "}:
            return None
        if (font := joining[first]) and not text.isupper() and rng.random() < 0.8:
            return labelled(write_joined(text, font, rng), text)
        mixing, real_digits = rng.choice((0, 0.35)), rng.random() < 0.5
        dotted = (
            text.isupper() and len(text) > 3 and rng.random() < 0.3
        )  # many hands dot a capital I

        def glyph_for(character: str) -> Glyph:
            if character == "I" and dotted and "i" in hand:
                return _enlarged(hand["i"])
            if real_digits and character in digits:
                return digits[character][rng.integers(len(digits[character]))]
            return (
                other[character]
                if rng.random() < mixing and character in other
                else hand[character]
            )

        return labelled(write(text, glyph_for, rng), text)

    return draw


def composed_numbers(digits: dict[str, list[Glyph]]) -> Source:
    glyphs = {mark: [glyph] for mark, glyph in _stroke_marks().items()} | digits

    def draw(rng: np.random.Generator) -> tuple[Writing, str] | None:
        text = number(rng)
        if not glyphs.keys() >= set(text) - {" "}:
            return None
        return labelled(write(text, lambda c: glyphs[c][rng.integers(len(glyphs[c]))], rng), text)

    return draw
