"""Symbols and accents as pen strokes, since real writing and most fonts hold too few of them."""

import unicodedata
from functools import cache

import cv2
import numpy as np

from htr.training.synthesis.glyphs.glyph import SMALL_HEIGHT, Glyph, Stock
from htr.training.synthesis.pasting import paste

# Each way to write a symbol is strokes, parted by |, through points x,y, with y upwards from the
# baseline. A stroke that begins with ~ is rounded. A point that is given twice stays a corner.
_SYMBOLS = {
    ".": ["0,1 1,1", "0,2 1,0 2,2"],
    ",": ["3,3 0,-6", "~2,3 4,0 0,-6"],
    ":": ["0,16 1,15|0,3 1,2"],
    ";": ["3,16 4,15|4,4 0,-5"],
    "'": ["2,32 1,23", "~1,32 4,29 0,23"],
    '"': ["2,32 1,23|8,32 7,23", "0,32 2,24|6,32 8,24", "~1,32 4,29 0,23|~8,32 11,29 7,23"],
    "-": ["0,11 12,11", "0,12 18,12"],
    "_": ["0,-2 18,-2", "0,0 14,-1", "0,-1 26,-1"],
    "=": ["0,16 16,16|0,8 16,8", "0,15 11,15|1,8 13,8", "0,18 20,18|0,9 22,9"],
    "+": ["0,12 18,12|9,22 9,2", "0,11 14,12|7,19 7,4"],
    "*": ["0,20 14,6|14,20 0,6|7,23 7,3", "0,21 14,7|14,21 0,7|-2,14 16,14",
          "0,27 11,16|11,27 0,16|5,30 5,13|-2,21 13,21"],
    "/": ["14,31 0,-3", "9,32 0,-5"],
    "\\": ["0,31 14,-3"],
    "<": ["15,20 0,11 15,2", "13,24 0,12 16,3"],
    ">": ["0,20 15,11 0,2", "2,24 15,13 0,2"],
    "(": ["~10,33 0,24 0,4 10,-5", "~13,29 0,21 0,5 12,-1", "~5,32 0,22 0,6 5,-6"],
    ")": ["~0,33 10,24 10,4 0,-5", "~1,29 13,21 13,5 0,-1", "~0,32 5,22 5,6 0,-6"],
    "[": ["10,32 0,32 0,-4 10,-4", "13,29 1,28 0,-1 13,0"],
    "]": ["0,32 10,32 10,-4 0,-4", "0,28 13,29 12,-1 0,-1"],
    "{": ["~13,34 4,32 8,18 0,14 0,14 8,11 4,-4 13,-6"],
    "}": ["~0,34 9,32 5,18 13,14 13,14 5,11 9,-4 0,-6"],
    "#": ["9,28 4,0|18,28 13,0|1,19 22,19|0,9 21,9"],
    "%": ["20,29 2,0|~4,28 0,25 3,20 8,24 4,28|~17,9 13,5 17,0 21,5 17,9",
          "18,29 2,0|2,24 3,23|17,5 18,4"],
    "!": ["1,30 1,9|1,2 1,1"],
    "^": ["0,19 7,30 14,19"],
    "&": ["~21,0 4,20 5,30 14,29 12,20 0,10 3,0 13,1 20,13"],
    "@": ["~17,16 9,18 6,8 14,7 17,16 17,16 18,5 27,11 23,26 5,27 -2,11 6,-3 21,-1"],
    "$": ["~16,25 7,29 -1,21 17,10 12,0 0,4|8,35 8,-6",
          "~17,25 7,29 -1,21 18,10 12,0 0,4|6,34 6,-5|11,34 11,-5"],
    "£": ["~19,25 14,32 5,28 8,9 1,0 1,0 21,0|0,15 15,15",
          "~18,26 12,31 5,25 6,0 6,0 20,1|0,14 14,14",
          "~19,26 13,32 6,26 9,6 2,-1 -1,4 8,4 15,-1 21,3|1,16 15,16"],
    "€": ["~22,27 10,32 2,15 10,-2 22,3|-2,19 16,19|-2,11 15,11",
          "~21,28 8,30 2,15 8,0 21,2|-3,18 15,18|-3,12 15,12",
          "~21,27 9,31 2,15 9,-1 21,3|-2,17 15,17|-1,13 13,12"],
    "₹": ["0,29 20,29|0,22 20,22|~4,29 15,27 14,15 1,14 1,14 16,0",
          "0,30 19,30|0,23 19,23|~7,30 15,24 11,15 2,14 2,14 14,-1",
          "0,29 21,29|1,21 20,21|~6,29 16,25 13,13 1,12 3,16 7,10 17,-1"],
    "°": ["~4,31 -1,27 4,21 9,27 4,31 2,30"],
    "÷": ["0,12 18,12|9,21 9,20|9,4 9,3"],
    "•": ["~2,13 0,11 2,8 5,11 2,13 1,10 4,10 2,12", "0,12 2,12 1,10 0,12",
          "~3,15 -1,11 3,7 7,11 3,15 1,10 5,10 3,13 3,9"],
    "→": ["0,11 30,11|22,18 30,11 22,4", "0,11 22,12|15,19 23,12 16,4",
          "0,12 44,11|36,17 44,11 36,5", "0,11 66,12|55,20 67,12 56,4",
          "0,12 110,11|100,18 110,11 99,4"],
    "←": ["0,11 30,11|8,18 0,11 8,4", "0,11 64,11|10,18 0,11 10,4"],
    "×": ["0,20 16,4|16,20 0,4", "0,18 13,5|13,19 1,4", "0,22 18,2|19,21 1,3"],
}  # fmt: skip
_ACCENTS = {
    "\u0301": ["0,0 7,7", "0,0 9,5"],
    "\u0300": ["0,7 7,0", "0,5 9,0"],
    "\u0302": ["0,0 5,6 10,0"],
    "\u0308": ["0,1 1,1|8,1 9,1", "0,0 1,4|7,0 8,4"],
    "\u0303": ["~0,0 3,5 8,-1 12,4"],
    "\u0327": ["~3,0 2,-3 7,-6 0,-9", "4,0 1,-8"],
}
_CEDILLA = "\u0327"
_WAYS = 60  # of each symbol
_FINE = 16  # OpenCV draws at sixteenths of a pixel


@cache
def drawn_symbols() -> Stock:
    rng = np.random.default_rng(0)
    return {
        symbol: [_drawn(ways[number % len(ways)], rng) for number in range(_WAYS)]
        for symbol, ways in _SYMBOLS.items()
    }


def split_accent(character: str) -> tuple[str, str]:
    """`é` gives e and the accent. With no accent that can be drawn, the second is empty."""
    parts = unicodedata.normalize("NFD", character)
    return (parts[0], parts[1:]) if parts[1:] in _ACCENTS else (character, "")


def accented(letter: Glyph, base: str, accent: str, rng: np.random.Generator) -> Glyph:
    ways = _ACCENTS[accent]
    mark, ink, top = _drawn(ways[rng.integers(len(ways))], rng).ink, letter.ink, letter.top
    if base == "i":  # the accent takes the dot's place
        cut = min(max(round(-SMALL_HEIGHT - top), 0), len(ink) - 1)
        ink, top = ink[cut:], top + cut
    left = (ink.shape[1] - mark.shape[1]) / 2 + rng.normal(1, 2)
    down = len(ink) - 4 if accent == _CEDILLA else 2 - len(mark) - rng.uniform(0, 4)
    whole = paste([(ink, 0, 0), (mark, left, down)])
    return Glyph(whole, letter.left + min(left, 0), top + min(down, 0), letter.advance)


def _drawn(way: str, rng: np.random.Generator) -> Glyph:
    across, down = np.exp(rng.normal(0, (0.16, 0.1)))
    change = np.array([[across, rng.normal(0, 0.06)], [rng.normal(0, 0.07), -down]])
    strokes = []
    for stroke in way.split("|"):
        points = np.array([point.split(",") for point in stroke.lstrip("~").split()], float)
        size = min(float(np.ptp(points, axis=0).max()) / 18, 1.0)
        points += rng.normal(0, 0.9 * size, points.shape) + rng.normal(0, 0.6, 2)
        strokes.append((_rounded(points) if stroke[0] == "~" else points) @ change)
    corner = np.concatenate(strokes).min(axis=0) - 3
    width, height = (np.concatenate(strokes).max(axis=0) - corner + 4).astype(int)
    canvas = np.zeros((height, width), np.uint8)
    placed = [((stroke - corner) * _FINE).astype(np.int32) for stroke in strokes]
    cv2.polylines(canvas, placed, False, 255, 2, cv2.LINE_AA, shift=4)
    room = rng.uniform(0, 3)
    return Glyph(canvas * np.float32(1 / 255), room - 1, corner[1], width - 2 + 2 * room)


def _rounded(points: np.ndarray) -> np.ndarray:
    """Chaikin's corner cutting, which keeps the two ends."""
    for _ in range(3):
        near, far = points[:-1], points[1:]
        cut = np.stack([0.75 * near + 0.25 * far, 0.25 * near + 0.75 * far], axis=1)
        points = np.concatenate([points[:1], cut.reshape(-1, 2), points[-1:]])
    return points
