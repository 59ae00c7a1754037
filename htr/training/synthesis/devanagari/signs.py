"""Devanagari's signs as pen strokes, with the freedom that hands take and fonts do not.

Points are in letter heights: x runs right from where the sign attaches, and y down from the header.
"""

import cv2
import numpy as np

from htr.text.devanagari import DRAWN_REPH
from htr.training.synthesis.pasting import Piece

LETTER_HEIGHT = 24
Stroke = list[tuple[float, float]]

_FLAG: list[Stroke] = [
    [(0, 0), (-0.12, -0.3), (-0.3, -0.5), (-0.5, -0.55)],
    [(0, 0), (-0.2, -0.3), (-0.45, -0.6)],
    [(0, 0), (0, -0.3), (-0.15, -0.55), (-0.45, -0.62), (-0.6, -0.55)],
    [(0, 0), (-0.04, -0.3), (-0.2, -0.65)],
    [(0, 0), (-0.05, -0.4), (-0.25, -0.72), (-0.5, -0.62), (-0.42, -0.4), (-0.12, -0.45)],
    [(0, 0), (-0.1, -0.35), (-0.35, -0.65), (-0.52, -0.52), (-0.36, -0.4), (-0.2, -0.45)],
    [(0, 0), (0, -0.45), (-0.1, -0.72), (-0.28, -0.66), (-0.22, -0.48), (0, -0.5)],
]
_SECOND_FLAG: Stroke = [(0, 0), (-0.3, -0.2), (-0.68, -0.32)]
_BOWL: Stroke = [(-0.35, -0.45), (-0.22, -0.2), (0.1, -0.17), (0.28, -0.48)]
# Each sign has several forms, and each form is a list of strokes.
_ABOVE: dict[str, list[list[Stroke]]] = {
    "े": [[flag] for flag in _FLAG],
    "ै": [
        [flag, second]
        for flag in _FLAG
        for second in (_SECOND_FLAG, [(1.5 * x + 0.45 * y, 0.65 * y) for x, y in flag])
    ],
    "ॅ": [[_BOWL]],
    "ँ": [
        [_BOWL, [(-0.05, -0.52), (-0.02, -0.5)]],
        [[(-0.3, -0.32), (0, -0.24), (0.28, -0.34)], [(0, -0.62), (0.02, -0.6)]],
        [[(-0.25, -0.5), (-0.02, -0.2), (0.25, -0.55)], [(0, -0.66), (0.02, -0.6)]],
        [[(-0.3, -0.3), (-0.05, -0.18), (0.25, -0.27)], [(-0.02, -0.42), (0, -0.22)]],
        [[(-0.22, -0.22), (0, -0.12), (0.25, -0.2)], [(0, -0.52), (0.02, -0.36)]],
    ],
    "ं": [
        [[(0, -0.33), (0.04, -0.3)]],
        [[(-0.03, -0.4), (0.06, -0.28)]],
        [[(0, -0.2), (0.03, -0.17)]],
        [[(0.05, -0.55), (0.07, -0.53)]],
        [[(0.02, -0.45), (0, -0.25)]],
        [[(0.03, -0.3), (0, -0.12)]],
        [[(-0.08, -0.2), (0.02, -0.05)]],  # a hasty one runs into the header
        [[(0, -0.42), (-0.1, -0.32), (0, -0.22), (0.1, -0.32), (0, -0.42)]],
    ],
    DRAWN_REPH: [
        [[(0, 0), (-0.17, -0.25), (-0.08, -0.55), (0.22, -0.52)]],
        [[(0, 0), (-0.15, -0.3), (0.05, -0.62), (0.28, -0.5), (0.18, -0.36)]],
    ],
}
_BELOW: dict[str, list[list[Stroke]]] = {
    "ु": [
        [[(-0.1, 0.08), (0.1, 0.03), (0.17, 0.25), (-0.08, 0.42), (-0.4, 0.32), (-0.6, 0.1)]],
        [[(0, 0), (0.14, 0.2), (-0.05, 0.4), (-0.45, 0.25)]],
        [
            [
                (0, 0),
                (-0.14, 0.12),
                (0, 0.2),
                (0.06, 0.06),
                (0.2, 0.25),
                (-0.05, 0.48),
                (-0.55, 0.25),
            ]
        ],
    ],
    "ू": [
        [[(-0.1, 0.32), (-0.3, 0.3), (-0.28, 0.08), (0, 0.03), (0.25, 0.2), (0.45, 0.5)]],
        [[(0, 0), (-0.08, 0.28), (-0.3, 0.28), (-0.22, 0.06), (0.12, 0.12), (0.45, 0.5)]],
    ],
    "ृ": [[[(0, 0), (-0.22, 0.14), (-0.2, 0.38), (0.02, 0.42), (0.2, 0.32)]]],
    "्": [[[(-0.05, 0.1), (0.1, 0.2), (0.28, 0.42)]]],
}
_NUKTAS: list[Stroke] = [
    [(0, 0.1), (0.04, 0.13)],
    [(0, 0), (0.02, 0.14)],
    [(-0.05, 0.1), (0.1, 0.2)],
]
_CARET: list[Stroke] = [[(0, 0), (-0.28, 0.33)], [(0, 0), (0.28, 0.33)]]
_VISARGA: list[Stroke] = [[(0, 0.32), (0.04, 0.35)], [(0, 0.75), (0.04, 0.78)]]
_RAKAR: Stroke = [(0, 0.55), (-0.25, 0.78), (-0.48, 1.0)]
HANG_FROM_MIDDLE = "कफटठडढदहछङ"  # their signs are over the middle, and not at the right
STEM_SIGNS = {"ा": "", "ी": "", "ो": "े", "ौ": "ै", "ॉ": "ॅ"}  # with what stands on the stem
_DANDA: Stroke = [(0.2, -0.05), (0.2, 1.05)]
MARKS: dict[str, list[list[Stroke]]] = {
    "।": [
        *[[_DANDA]] * 4,
        [[(0.3, 0.05), (0.22, 0.7), (0.1, 1.35)]],
        [[(0.2, 0.15), (0.2, 0.9)]],
        [[(0.1, -0.1), (0.25, 0.5), (0.18, 1.2)]],
        [[(-0.3, 0), (0.5, -0.02)], _DANDA],  # under the end of a header line
    ],
    "॥": [[[(0.2, 0), (0.2, 1)], [(0.45, 0), (0.45, 1)]]],
    "?": [
        [
            [(0.05, 0.1), (0.3, -0.1), (0.5, 0.15), (0.27, 0.45), (0.27, 0.72)],
            [(0.27, 1), (0.3, 1)],
        ]
    ],
    ",": [
        [[(0.2, 0.85), (0.07, 1.2)]],
        [[(0.12, 0.85), (0.22, 0.98), (0.05, 1.25)]],
        [[(0.25, 0.7), (0.2, 1.0), (0, 1.35)]],
        [[(0.2, 0.55), (0.22, 0.8), (0.05, 1.05)]],
        [[(0.2, 1.0), (0.15, 1.25), (-0.08, 1.5)]],
        [[(0.15, 0.75), (0.12, 1.25)]],
        [[(0.15, 0.85), (0.05, 0.78), (0.17, 0.7), (0.22, 0.92), (0.02, 1.22)]],
    ],
}


def curve(points: np.ndarray) -> Piece:
    """A smooth line, one pixel wide, near the points [N, 2] in pixels."""
    for _ in range(2 if len(points) > 2 else 0):  # four-point subdivision
        padded = np.concatenate([points[:1], points, points[-1:]])
        finer = np.empty((2 * len(points) - 1, 2))
        finer[0::2] = points
        finer[1::2] = (9 * (padded[1:-2] + padded[2:-1]) - padded[:-3] - padded[3:]) / 16
        points = finer
    corner = np.floor(points.min(axis=0))
    pixels = np.rint(points - corner).astype(np.int32)
    width, height = pixels.max(axis=0) + 1
    canvas = np.zeros((height, width), np.float32)
    cv2.polylines(canvas, [pixels], False, 1.0)
    return canvas, corner[0], corner[1]


class SignPen:
    """Draws one hand's signs. Places are in pixels, with the header at y = 0."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._size = np.exp(rng.normal((0.1, 0.24), 0.26))
        self._touch = np.float32(min(rng.uniform(0.4, 1.8), 1))

    def strokes(
        self, strokes: list[Stroke], x: float, y: float = 0.0, free: bool = False
    ) -> list[Piece]:
        rng = self._rng
        size = self._size * np.exp(rng.normal(0, 0.12, 2)) if free else np.ones(2)
        lean = rng.normal(0, 0.25 if free else 0.05)
        shape = LETTER_HEIGHT * np.array([[size[0], 0], [lean * size[1], size[1]]])
        at = np.array([x, y]) + rng.normal(0, (1.8, 0.8) if free else 0.6)
        return [
            curve((np.array(stroke) + rng.normal(0, 0.025, (len(stroke), 2))) @ shape + at)
            for stroke in strokes
        ]

    def stem(self, x: float) -> list[Piece]:
        length = self._rng.uniform(0.85, 1.2)
        return self.strokes([[(0, 0), (0, length / 2), (0, length)]], x)

    def arch(self, stem_x: float, to_x: float) -> list[Piece]:
        """The top of ि or ी, from its stem over to the letter."""
        rng = self._rng
        reach = (to_x - stem_x) / LETTER_HEIGHT * rng.uniform(0.6, 1.25)
        rise = 0.55 * self._size[1] * rng.uniform(0.8, 1.2)
        bulge, landing = rng.uniform(-0.2, 0.1) * np.sign(reach), rng.uniform(0, 0.52) ** 2
        points = [
            (0, 0),
            (bulge, -0.65 * rise),
            (0.35 * reach + bulge / 2, -rise),
            (0.8 * reach, -(0.65 + 0.4 * landing) * rise),
            (reach, -2 * landing * rise),
        ]
        return self.strokes([points], stem_x)

    def attached(self, sign: str, x: float, bottom: float) -> list[Piece]:
        """A sign above or below the stem at `x`, of a letter that ends at `bottom`."""
        forms, y = (_ABOVE[sign], 0.0) if sign in _ABOVE else (_BELOW[sign], bottom)
        pieces = self.strokes(forms[self._rng.integers(len(forms))], x, y, free=True)
        return self.dotted(pieces) if sign == "ं" else pieces

    def dotted(self, pieces: list[Piece]) -> list[Piece]:
        """A pen that only touches the paper leaves less than its own width."""
        return [(lines * self._touch, x, y) for lines, x, y in pieces]

    def nukta(self, x: float, bottom: float) -> list[Piece]:
        form = _NUKTAS[self._rng.integers(len(_NUKTAS))]
        return self.dotted(self.strokes([form], x, bottom + 1, free=True))

    def mark(self, character: str, x: float) -> list[Piece]:
        forms = MARKS[character]
        return self.strokes(forms[self._rng.integers(len(forms))], x)

    def caret(self, x: float, bottom: float) -> list[Piece]:
        """The र under a letter that has no stem."""
        return self.strokes(_CARET, x, bottom, free=True)

    def visarga(self, x: float) -> list[Piece]:
        return self.strokes(_VISARGA, x)

    def rakar(self, x: float) -> list[Piece]:
        return self.strokes([_RAKAR], x)
