"""PP-OCR's recogniser, from the rapidocr package, as a second CTC network.

It learned mostly from print. An adapter, a small network of ours, reads handwriting from its inner
layers.
"""

import unicodedata
import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from htr.ctc.frames import Frames
from htr.errors import MissingDependencyError
from htr.networks.runtime import onnx_session
from htr.pixels.normalise import Writing
from htr.recognition.analysis import WHOLE_LINE, Columns
from htr.recognition.model import Model, Scores
from htr.recognition.pp_ocr_picture import picture_of
from htr.resources import rapidocr_weights
from htr.text.scripts import LATIN_ALPHABET

_LOOK_ALIKES = str.maketrans("‘’“”–—。、·×", "''\"\"--.,.x")
# An adapter means nothing beside other weights than the file with this CRC-32.
_ADAPTED_WEIGHTS = 0x45276C35
# The last stage but one, the last stage, and the attention after it.
_TAPS = ("p2o.pd_op.add.51.0", "p2o.pd_op.pool2d.1.0", "p2o.pd_op.transpose.8.0")
_INSTALL = 'run pip install "rapidocr>=3.10,<3.11"'


class _Merging(NamedTuple):
    """From one network's classes to an alphabet and then the blank."""

    columns: np.ndarray  # those that count
    matrix: np.ndarray  # of 0 and 1

    def log_of(self, probabilities: np.ndarray, least: float = 1e-9) -> np.ndarray:
        return np.asarray(np.log(probabilities[:, self.columns] @ self.matrix + least))


class PpOcr:
    def __init__(self, threads: int | None) -> None:
        if (weights := rapidocr_weights("rec")) is None:
            raise MissingDependencyError(
                "the second opinion needs PP-OCR's weights: "
                f"{_INSTALL}, or read with --no-second-opinion"
            )
        self.takes_adapters = zlib.crc32(weights.read_bytes()) == _ADAPTED_WEIGHTS
        self._session = onnx_session(weights, threads, taps=_TAPS if self.takes_adapters else ())
        characters = self._session.get_modelmeta().custom_metadata_map["character"].split("\n")
        self._characters = ("", *characters, " ")  # the blank comes first

    def score(
        self,
        grey: np.ndarray,
        writing: Writing,
        alphabet: str = LATIN_ALPHABET,
        columns: Columns = WHOLE_LINE,
        characters: int = 0,
        adapter: Model | None = None,
        adapters_share: float = 1.0,
    ) -> Scores:
        """Its scores over our `alphabet`, for the writing between two of the crop's columns.

        `characters` is about how many stand there, or 0 if that is not known. The adapter's
        log scores are blended with PP-OCR's own, which are better on names and code.
        """
        picture, left, right = picture_of(grey, writing, columns, characters)
        probabilities, *taps = self._run(picture)
        scores = _merging(self._characters, alphabet).log_of(probabilities)
        if adapter and taps:
            known = adapter.settings.alphabet
            (logits,) = adapter.network(self._adapter_input(probabilities, taps, known)[None])
            chances = np.exp(Frames.from_scores(logits[0], known).log_probs)
            adapted = _merging((*known, ""), alphabet).log_of(chances)
            # Only PP-OCR itself can vouch for a taught character.
            is_known = np.array([*(label in known for label in alphabet), True])
            scores += adapters_share * is_known * (adapted - scores)
        frame_x = left + (np.arange(len(scores)) + 0.5) * (right - left) / len(scores)
        return Scores(Frames.from_scores(scores, alphabet), frame_x, picture)

    def features(self, picture: np.ndarray, alphabet: str) -> np.ndarray:
        """What an adapter for `alphabet` reads: float32 [frames, channels]."""
        if not self.takes_adapters:
            raise MissingDependencyError(f"an adapter needs other PP-OCR weights: {_INSTALL}")
        probabilities, *taps = self._run(picture)
        return self._adapter_input(probabilities, taps, alphabet)

    def _run(self, picture: np.ndarray) -> list[np.ndarray]:
        """The probabilities [frames, 18710], and then the taps."""
        batch = np.repeat(picture[None, None] / np.float32(127.5) - 1, 3, axis=1)
        return [output[0] for output in self._session.run(None, {"x": batch})]

    def _adapter_input(
        self, probabilities: np.ndarray, taps: list[np.ndarray], alphabet: str
    ) -> np.ndarray:
        fine, coarse, attended = taps  # [192, 6, 2 * frames], [384, 1, frames], [frames, 120]
        fine = fine[:, 0::2] + fine[:, 1::2]
        fine = (fine[..., 0::2] + fine[..., 1::2]).reshape(-1, len(attended)) / 4
        own_scores = _merging(self._characters, alphabet).log_of(probabilities, 1e-6)
        return np.hstack([fine.T, coarse[:, 0].T, attended, own_scores])


@lru_cache(maxsize=4)
def load_pp_ocr(threads: int | None) -> PpOcr:
    return PpOcr(threads)


@lru_cache(maxsize=16)
def _merging(characters: tuple[str, ...], alphabet: str) -> _Merging:
    """The empty one of the `characters` is the blank."""
    columns = {
        column: alphabet.index(label)
        for column, character in enumerate(characters)
        if (label := _as_label(character, alphabet))
    } | {characters.index(""): len(alphabet)}
    matrix = np.eye(len(alphabet) + 1, dtype=np.float32)[list(columns.values())]
    return _Merging(np.array(list(columns)), matrix)


def _as_label(character: str, alphabet: str) -> str:
    """Wide forms, and letters without the accents that the alphabet lacks; empty for all else."""
    if len(character) == 1 and character in alphabet:
        return character
    if "\u3400" <= character <= "\u9fff":  # nearly all are Chinese, so this saves time
        return ""
    parts = unicodedata.normalize("NFKD", character.translate(_LOOK_ALIKES))
    base = "".join(part for part in parts if not unicodedata.combining(part))
    return base if len(base) == 1 and base in alphabet else ""
