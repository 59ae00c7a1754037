"""CTC decoders: functions of a score matrix and an alphabet, which know nothing of images.

Scores are logits or log probabilities, [frames, len(alphabet) + 1], with the blank last. Each
decoder gives hypotheses, best first.
"""

from htr.ctc.frames import Hypothesis, ctc_loss
from htr.decoding.beam import beam_search, word_beam_search
from htr.decoding.best_path import best_path
from htr.decoding.correction import correct
from htr.decoding.language_model import LanguageModel, Weights
from htr.decoding.lexicon import Lexicon, build_lexicon

__all__ = [
    "Hypothesis",
    "LanguageModel",
    "Lexicon",
    "Weights",
    "beam_search",
    "best_path",
    "build_lexicon",
    "correct",
    "ctc_loss",
    "word_beam_search",
]
