"""PP-OCR's recogniser, from the rapidocr package, as a second CTC network for Latin letters."""

import math
import unicodedata
from functools import lru_cache

import cv2
import numpy as np

from htr.ctc.frames import Frames
from htr.errors import MissingDependencyError
from htr.networks.runtime import onnx_session
from htr.pixels.gaps import upright_points
from htr.pixels.ink import is_light_on_dark
from htr.pixels.normalise import Writing
from htr.recognition.model import Scores
from htr.resources import rapidocr_weights
from htr.text.scripts import LATIN_ALPHABET

_HEIGHT, _FRAME_WIDTH = 48, 8
_NARROWEST, _WIDEST = 64, 3200
_LOOK_ALIKES = str.maketrans("‘’“”–—。、·×", "''\"\"--.,.x")
_STRETCH = 1.15  # handwriting is narrower than the print that it mostly learned from
# It reads a wide or spaced hand better, and sooner, when that is squeezed to the pitch of print.
_FRAMES_A_CHARACTER, _MOST_SQUEEZED = 3.0, 0.3


class PpOcr:
    def __init__(self, threads: int | None) -> None:
        if (weights := rapidocr_weights("rec")) is None:
            raise MissingDependencyError(
                "the second opinion needs PP-OCR's weights: "
                'run pip install "rapidocr>=3.10,<3.11", or read with --no-second-opinion'
            )
        self._session = onnx_session(weights, threads)
        characters = self._session.get_modelmeta().custom_metadata_map["character"].split("\n")
        self._characters = (*characters, " ")
        self._mergings: dict[str, tuple[np.ndarray, np.ndarray]] = {}

    def score(
        self,
        grey: np.ndarray,
        writing: Writing,
        alphabet: str = LATIN_ALPHABET,
        columns: tuple[float, float] = (-math.inf, math.inf),
        characters: int = 0,
    ) -> Scores:
        """Its scores over our `alphabet`, for the writing between two of the crop's columns.

        `characters` is about how many stand there, or 0 if that is not known.
        """
        picture, left, right = _picture(grey, writing, columns, characters)
        batch = np.repeat(picture[None, None] / np.float32(127.5) - 1, 3, axis=1)
        probabilities = self._session.run(None, {"x": batch})[0][0]  # [frames, 18710]
        theirs, ours = self._merging(alphabet)
        merged = probabilities[:, theirs] @ ours
        frame_x = left + (np.arange(len(merged)) + 0.5) * (right - left) / len(merged)
        return Scores(Frames.from_scores(np.log(merged + 1e-9), alphabet), frame_x, picture)

    def _merging(self, alphabet: str) -> tuple[np.ndarray, np.ndarray]:
        """Its columns that count, and the 0/1 matrix from them to ours. Its blank is column 0."""
        if alphabet not in self._mergings:
            columns = {
                column: alphabet.index(label)
                for column, character in enumerate(self._characters, 1)
                if (label := _as_label(character, alphabet))
            } | {0: len(alphabet)}
            ours = np.eye(len(alphabet) + 1, dtype=np.float32)[list(columns.values())]
            self._mergings[alphabet] = np.array(list(columns)), ours
        return self._mergings[alphabet]


@lru_cache(maxsize=4)
def load_pp_ocr(threads: int | None) -> PpOcr:
    return PpOcr(threads)


def _as_label(character: str, alphabet: str) -> str:
    """Wide forms, and letters without the accents that the alphabet lacks; empty for all else."""
    if len(character) == 1 and character in alphabet:
        return character
    parts = unicodedata.normalize("NFKD", character.translate(_LOOK_ALIKES))
    if parts == character:  # as for the thousands of Chinese ones
        return ""
    base = "".join(part for part in parts if not unicodedata.combining(part))
    return base if len(base) == 1 and base in alphabet else ""


def _levelled(
    grey: np.ndarray, writing: Writing, columns: tuple[float, float]
) -> tuple[np.ndarray, int]:
    """The ink between two cuts that lean with it, and where it begins.

    It is set level, since a sloping line's box is mostly paper.
    """
    scale, shape = writing.scale, writing.geometry
    below, upright = upright_points(writing, shape.slant)
    inside = (upright >= columns[0]) & (upright <= columns[1])
    if inside.any():
        below, upright = below[inside], upright[inside]
    across = upright - shape.slant * below
    left = max(round(across.min() - 2 / scale), 0)
    along = np.arange(left, min(round(across.max() + 3 / scale), grey.shape[1]))
    down = np.arange(round(below.min() - 2 / scale), round(below.max() + 3 / scale))[:, None]
    crop = grey[(down + writing.middle_at(along).round().astype(int)).clip(0, len(grey) - 1), along]
    if not inside.all():
        leaning = along + shape.slant * down
        crop[(leaning < columns[0]) | (leaning > columns[1])] = np.quantile(crop, 0.75)
    return crop, left


def _picture(
    grey: np.ndarray, writing: Writing, columns: tuple[float, float], characters: int
) -> tuple[np.ndarray, float, float]:
    """The writing, dark on light and 48 rows high, and the crop's columns that it spans."""
    if is_light_on_dark(grey):
        grey = 255 - grey
    crop, left = _levelled(grey, writing, columns)
    core = writing.geometry.core / writing.scale
    above = max(round((1.8 * core - len(crop)) / 2), 0)  # small letters must not fill the height
    beside = round(0.1 * core)
    paper = float(np.quantile(crop, 0.75))
    crop = cv2.copyMakeBorder(crop, above, above, beside, beside, cv2.BORDER_CONSTANT, value=paper)
    natural = crop.shape[1] * _HEIGHT / len(crop) / _FRAME_WIDTH
    wanted = _FRAMES_A_CHARACTER * (characters + 1) if characters else math.inf
    frames = round(min(max(wanted, _MOST_SQUEEZED * natural), _STRETCH * natural))
    size = (int(np.clip(_FRAME_WIDTH * frames, 16, _WIDEST)), _HEIGHT)
    method = cv2.INTER_AREA if len(crop) > _HEIGHT else cv2.INTER_LINEAR
    picture = cv2.resize(crop, size, interpolation=method)
    extra = max(_NARROWEST - size[0], 0)
    picture = cv2.copyMakeBorder(picture, 0, 0, 0, extra, cv2.BORDER_CONSTANT, value=paper)
    return picture, left - beside, left - beside + crop.shape[1] * (1 + extra / size[0])
