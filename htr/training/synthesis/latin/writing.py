"""Latin text put together from glyphs: of fonts, of real letters and words, and of strokes."""

import string
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from htr.pixels.normalise import Writing
from htr.text.scripts import LATIN
from htr.training.data.examples import Source
from htr.training.synthesis.fonts import find_fonts
from htr.training.synthesis.glyphs.glyph import CAPITAL_HEIGHT, Glyph, Stock, upright
from htr.training.synthesis.glyphs.real import word_glyph
from htr.training.synthesis.glyphs.strokes import accented, drawn_symbols, split_accent
from htr.training.synthesis.latin.cursive import joining_font, write_joined
from htr.training.synthesis.latin.marks import Marked, choose_word, small_parts, strokes_over
from htr.training.synthesis.pasting import Piece, labelled, paste, scaled, trimmed
from htr.training.synthesis.pen import with_pen
from htr.training.synthesis.texts.patterns import Random, Texts

Hand = dict[str, Glyph]

_BOX = 24
_SMALL_CAPITALS = 0.4  # of the text in capitals that is not spaced out
_UNLIKE_ITS_SMALL_FORM = "ABDEGHLNQRT"  # without some of these, a low capital is a small letter
_FIRST_STAND_IN = 0xF000  # private characters stand for whole real words


def load_hand(path: Path | None, characters: frozenset[str]) -> Hand:
    """With no path, the plain typeface that comes with Pillow."""

    def sized(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
        return ImageFont.truetype(str(path), size) if path else ImageFont.load_default(size)

    probe = sized(100)
    height = np.median([-probe.getbbox(letter, anchor="ls")[1] for letter in "HEAKTbdh"])
    font = sized(round(100 * CAPITAL_HEIGHT / height))
    hand = {}
    for character in sorted(characters & set(LATIN.alphabet)):
        left, top, right, bottom = (int(edge) for edge in font.getbbox(character, anchor="ls"))
        image = Image.new("L", (right - left + 2, bottom - top + 2))
        ImageDraw.Draw(image).text((1 - left, 1 - top), character, 255, font, anchor="ls")
        ink = np.asarray(image) * np.float32(1 / 255)
        if ink.max() > 0.4:
            hand[character] = Glyph(ink, left, top, font.getlength(character))
    if _has_only_capitals(hand):
        return {character: glyph for character, glyph in hand.items() if not character.islower()}
    return hand


def _has_only_capitals(hand: Hand) -> bool:
    """Some fonts draw a as a small A, which would teach the wrong case."""

    def shape(letter: str) -> np.ndarray:
        return cv2.resize(trimmed(hand[letter].ink), (6, 6), interpolation=cv2.INTER_AREA).ravel()

    likeness = [np.corrcoef(shape(c), shape(c.upper()))[0, 1] for c in "adeghnr" if c in hand]
    return bool(np.median(likeness) > 0.6)


def write(
    text: str, glyphs: list[Glyph | None], rng: Random, marked: Marked | None = None
) -> np.ndarray:
    """Each glyph gets its own size and place, as it does from a hand. None is a space."""
    redraw = rng.random() < 0.7
    is_plain = not any(map(str.islower, text)) and text.replace(" ", "").isalnum()
    fits_a_form = is_plain and (text.count(" ") < 2 or not text.isupper())
    spaced = rng.random() < (0.15 if not fits_a_form else 0.5 if text.isupper() else 0.25)
    tracking = rng.uniform(3, 24 if fits_a_form else 9) if spaced else rng.normal(-0.2, 1.3)
    boxed = spaced and fits_a_form and rng.random() < 0.6  # one letter to a box on a form
    unsteadiness = rng.uniform(0.3, 1.4)
    sizes = np.ones(len(text)) if spaced else letter_sizes(text, rng)
    shrunk, rises = small_parts(text, rng)
    jitters = rng.normal(0, unsteadiness, (len(glyphs), 5))
    pieces: list[Piece] = []
    left, edges = 0.0, [-tracking / 2]
    for glyph, size, rise, jitter in zip(glyphs, sizes * shrunk, rises, jitters, strict=True):
        if size and glyph is None:
            left += _BOX + tracking if boxed else rng.uniform(10, 30) + 1.3 * max(tracking, 0)
        elif size and glyph:
            across, down = size * np.exp(0.09 * jitter[:2])
            ink = scaled(glyph.lines if redraw else glyph.ink, across, down)
            lean = 0.08 * jitter[4]
            ink = upright(ink, lean)
            advance = max(_BOX, 0.9 * across * glyph.advance) if boxed else across * glyph.advance
            inset = (advance - across * glyph.advance) * rng.uniform(0.1, 0.7)
            inset -= abs(lean) * len(ink) / 2
            top = down * glyph.top - rise + jitter[2]
            pieces.append((ink, left + inset + across * glyph.left, top))
            left += advance + tracking + jitter[3] * (0.7 + 0.1 * tracking)
        edges.append(left - tracking / 2)
    if marked:
        pieces += strokes_over(marked, edges, 1 if redraw else int(rng.integers(2, 4)), rng)
    if redraw:
        width = rng.uniform(1.6, 3.8)
        corner = (min(x for _, x, _ in pieces) - 4, min(y for _, _, y in pieces) - 4)
        pieces = [(with_pen(paste(pieces), width), *corner)]
    if boxed and tracking > 6 and rng.random() < 0.7:
        pieces.append(_printed_boxes(edges, rng))
    return paste(pieces)


def letter_sizes(text: str, rng: Random) -> np.ndarray:
    """Many who write in capitals make all but a word's first one as low as small letters."""
    begins = np.array([not before.isalpha() for before in " " + text[:-1]])
    telling = sum(c in _UNLIKE_ITS_SMALL_FORM for c, b in zip(text, begins, strict=True) if not b)
    if not text.isupper() or telling < 2 or rng.random() > _SMALL_CAPITALS:
        return np.ones(len(text))
    is_tall = begins & (rng.random(len(text)) < rng.choice((0.4, 1.0)))
    is_tall[0] = True
    return np.where(is_tall | [not c.isalpha() for c in text], 1.0, rng.uniform(0.52, 0.82))


def _printed_boxes(edges: list[float], rng: Random) -> Piece:
    """Whole boxes, or a comb with only short teeth. Some stay empty at the end."""
    step = (edges[-1] - edges[0]) / (len(edges) - 1)
    columns = np.array([*edges, *(edges[-1] + step * np.arange(1, rng.integers(1, 4)))]) - edges[0]
    above, below = rng.integers((35, 3), (46, 10))
    canvas = np.zeros((above + below + 2, int(columns.max()) + 3), np.float32)
    thickness, is_comb = rng.integers(1, 3), rng.random() < 0.3
    for column in columns.astype(int).clip(0):
        canvas[-14 if is_comb else 0 :, column : column + thickness] = 1
    canvas[-thickness:] = 1
    canvas[:thickness] = not is_comb
    return canvas * np.float32(rng.uniform(0.3, 1)), edges[0], -float(above)


def _written(
    text: str, glyph_for: Callable[[str], Glyph | None], rng: Random, marked: Marked | None = None
) -> np.ndarray | None:
    """Accents and symbols that `glyph_for` lacks are drawn. None if a character is missing."""
    glyphs: list[Glyph | None] = []
    for character in text:
        base, accent = split_accent(character)
        glyph = None if character == " " else glyph_for(character)
        if accent and (glyph is None or rng.random() < 0.5) and (letter := glyph_for(base)):
            glyph = accented(letter, base, accent, rng)
        if glyph is None or rng.random() < 0.5:
            glyph = _one_of(drawn_symbols(), character, rng) or glyph
        if glyph is None and character != " ":
            return None
        glyphs.append(glyph)
    return write(text, glyphs, rng, marked)


def _one_of(stock: Stock, character: str, rng: Random) -> Glyph | None:
    glyphs = stock.get(character)
    return glyphs[rng.integers(len(glyphs))] if glyphs else None


def _labelled(ink: np.ndarray | None, text: str) -> tuple[Writing, str] | None:
    return None if ink is None else labelled(ink, " ".join(text.split()))


def font_text(folder: Path, real: Stock, skip: Callable[[str], None], texts: Texts) -> Source:
    fonts = find_fonts(folder, string.ascii_letters, skip)
    hands = [load_hand(*font) for font in fonts.items()]
    joining = list(map(joining_font, fonts))
    # Few people write whole words in looped capitals.
    capital_weights = np.array([0.15 if font else 1.0 for font in joining])
    capital_weights /= capital_weights.sum()

    def draw(rng: Random) -> tuple[Writing, str] | None:
        text = texts(rng)
        first, second = rng.choice(len(hands), 2, p=capital_weights if text.isupper() else None)
        hand, other = hands[first], hands[second]
        can_join = not text.isupper() and hand.keys() >= set(text) - {" "}
        if (font := joining[first]) and can_join and rng.random() < 0.8:
            return _labelled(write_joined(text, font, rng), text)
        mixing, real_digits = rng.choice((0, 0.35)), rng.random() < 0.5
        # Many hands dot a capital I.
        dotted = text.isupper() and len(text) > 3 and rng.random() < 0.3

        def glyph_for(character: str) -> Glyph | None:
            if character == "I" and dotted and (small := hand.get("i")):
                return replace(small, ink=scaled(small.ink, 1, 1.4), top=1.4 * small.top)
            if real_digits and character.isdigit() and character in real:
                return _one_of(real, character, rng)
            return (other if rng.random() < mixing and character in other else hand).get(character)

        return _labelled(_written(text, glyph_for, rng), text)

    return draw


def _from_stock(real: Stock) -> Callable[[Random], Callable[[str], Glyph | None]]:
    """Gives a made-up hand, which mostly repeats its shapes. A typeface fills the stock's gaps."""
    typeface = load_hand(None, frozenset(string.printable))

    def hand(rng: Random) -> Callable[[str], Glyph | None]:
        chosen: dict[str, Glyph | None] = {}

        def glyph_for(character: str) -> Glyph | None:
            if character not in chosen or rng.random() < 0.4:
                chosen[character] = _one_of(real, character, rng)
            is_drawn = character in drawn_symbols()
            return chosen[character] or (None if is_drawn else typeface.get(character))

        return glyph_for

    return hand


def glyph_text(real: Stock, texts: Texts) -> Source:
    """It needs no fonts, so it also keeps a taught model from forgetting what its lines lack."""
    hand = _from_stock(real)

    def draw(rng: Random) -> tuple[Writing, str] | None:
        text = texts(rng)
        return _labelled(_written(text, hand(rng), rng), text)

    return draw


def marked_text(real: Stock, texts: Texts) -> Source:
    """One word of each text is crossed out, or else underlined and still to be read."""
    hand = _from_stock(real)

    def draw(rng: Random) -> tuple[Writing, str] | None:
        if (marked := choose_word(text := texts(rng), rng)) is None:
            return None
        return _labelled(_written(text, hand(rng), rng, marked), marked.label(text))

    return draw


def words_among_symbols(
    writers: list[Source], real: Stock, texts: Callable[[Texts, Random], str]
) -> Source:
    """Texts whose words are one writer's real ones. `texts` is given the source of those words."""
    hand = _from_stock(real)

    def draw(rng: Random) -> tuple[Writing, str] | None:
        writer, glyph_for = writers[rng.integers(len(writers))], hand(rng)
        glyphs: dict[str, Glyph] = {}
        words: dict[int, str] = {}

        def word(rng: Random) -> str:
            if (drawn := writer(rng)) is None:
                return "x"
            code = _FIRST_STAND_IN + len(words)
            glyphs[chr(code)], words[code] = word_glyph(drawn[0]), drawn[1]
            return chr(code)

        text = texts(word, rng)
        ink = _written(text, lambda character: glyphs.get(character) or glyph_for(character), rng)
        return _labelled(ink, text.translate(words))

    return draw
