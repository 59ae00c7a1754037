"""Find where each letter of a labelled sample begins, by aligning the label with the network."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from htr.ctc.frames import Frames
from htr.networks.backends import Network, run_by_width
from htr.networks.model_folder import ModelSettings
from htr.pixels.normalise import FRAME_WIDTH, Strip, to_strip
from htr.text.scripts import SCRIPTS
from htr.training.data.examples import Example

# For each character. A worse fit says little about where the letters are, but a hard hand that is
# taught with a few lines has no better ones.
WORST_LOSS, WORST_TAUGHT_LOSS = 1.3, 2.5
_AT_ONCE = 1000
_WIDTH_STEP = 32  # strips are padded to it, so that more of them share a batch
_CAPITALS_LEAD = 10.0  # in log likelihood
_SURE = 0.8


@dataclass(frozen=True)
class CutExample:
    example: Example
    cuts: np.ndarray  # [labels + 1]: the ink's column before each label, at mid height
    sure: np.ndarray = field(default_factory=lambda: np.empty(0))  # bool [labels]


def cut_into_letters(
    examples: list[Example],
    network: Network,
    settings: ModelSettings,
    mend_case: bool = False,
    worst_loss: float = WORST_LOSS,
) -> list[CutExample]:
    """Leaves out the examples that the network fits badly, so an untrained one gives none.

    With `mend_case`, a label is put in capitals if the network plainly sees capitals.
    """

    def cut_some(start: int) -> list[CutExample | None]:
        some = examples[start : start + _AT_ONCE]
        strips = [to_strip(example.writing, settings.normalisation) for example in some]
        padded = [np.pad(s.pixels, ((0, 0), (0, -s.pixels.shape[1] % _WIDTH_STEP))) for s in strips]
        return [
            _cut(example, strip, logits, settings, mend_case, worst_loss)
            for example, strip, (logits,) in zip(
                some, strips, run_by_width(network, padded), strict=True
            )
        ]

    with ThreadPoolExecutor(2) as pool:
        parts = pool.map(cut_some, range(0, len(examples), _AT_ONCE))
        return [cut for part in parts for cut in part if cut]


def _cut(
    example: Example,
    strip: Strip,
    logits: np.ndarray,
    settings: ModelSettings,
    mend_case: bool,
    worst_loss: float,
) -> CutExample | None:
    frames = Frames.from_scores(logits[: strip.pixels.shape[1] // FRAME_WIDTH], settings.alphabet)
    text = SCRIPTS[settings.script].to_network(example.text)
    fit = frames.log_likelihood(text)
    if mend_case and frames.log_likelihood(text.upper()) > fit + _CAPITALS_LEAD:
        text, example = text.upper(), replace(example, text=example.text.upper())
    elif -fit >= worst_loss * len(text):
        return None
    spans, ink = frames.spans(text), example.packed
    inner = (strip.source_x[_cut_columns(strip, spans)] - ink.origin[0]) * ink.scale
    best = [
        frames.log_probs[start:stop, frames.alphabet.index(label)].max()
        for label, (start, stop) in zip(text, spans, strict=True)
    ]
    return CutExample(example, np.array([-np.inf, *inner, np.inf]), np.exp(best) > _SURE)


def _cut_columns(strip: Strip, spans: list[tuple[int, int]]) -> list[int]:
    """Between each two labels, the column with the least ink, near the middle."""
    ink = strip.pixels.sum(axis=0)
    cuts = []
    for left, right in pairwise(FRAME_WIDTH * (start + stop) // 2 for start, stop in spans):
        off_middle = np.linspace(-1, 1, right - left + 1)
        cuts.append(left + int(np.argmin(ink[left : right + 1] + 5 * off_middle**2)))
    return cuts
