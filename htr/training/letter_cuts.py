"""Find where each letter of a labelled sample begins, by aligning the label with the network."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from htr.decoding.frames import Frames
from htr.recognition.backends import Network, run_by_width
from htr.recognition.model_folder import ModelSettings
from htr.recognition.normalise import FRAME_WIDTH, Strip, to_strip
from htr.text.scripts import SCRIPTS
from htr.training.examples import Example

_WORST_LOSS = 1.3  # for each character; a worse fit says little about where the letters are
_AT_ONCE = 2000


@dataclass(frozen=True)
class CutExample:
    example: Example
    cuts: np.ndarray  # [labels + 1]: the ink's column before each label, at mid height


def cut_into_letters(
    examples: list[Example], network: Network, settings: ModelSettings
) -> list[CutExample]:
    """Leaves out the examples that the network fits badly, so an untrained one gives none."""
    found = []
    for start in range(0, len(examples), _AT_ONCE):
        some = examples[start : start + _AT_ONCE]
        strips = [to_strip(example.writing, settings.normalisation) for example in some]
        outputs = run_by_width(network, [strip.pixels for strip in strips])
        for example, strip, (logits,) in zip(some, strips, outputs, strict=True):
            frames = Frames.from_scores(logits, settings.alphabet)
            text = SCRIPTS[settings.script].to_network(example.text)
            if -frames.log_likelihood(text) < _WORST_LOSS * len(text):
                columns = strip.source_x[_cut_columns(strip, frames.spans(text))]
                ink = example.packed
                inner = (columns - ink.origin[0]) * ink.scale
                found.append(CutExample(example, np.array([-np.inf, *inner, np.inf])))
    return found


def _cut_columns(strip: Strip, spans: list[tuple[int, int]]) -> list[int]:
    """Between each two labels, the column with the least ink, near the middle."""
    ink = strip.pixels.sum(axis=0)
    cuts = []
    for left, right in pairwise(FRAME_WIDTH * (start + stop) // 2 for start, stop in spans):
        off_middle = np.linspace(-1, 1, right - left + 1)
        cuts.append(left + int(np.argmin(ink[left : right + 1] + 5 * off_middle**2)))
    return cuts
