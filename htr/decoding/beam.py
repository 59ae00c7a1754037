"""Prefix beam search, and word beam search."""

import math
from functools import cache, lru_cache
from itertools import groupby

import numpy as np

from htr.ctc.forward import IMPOSSIBLE
from htr.ctc.frames import Frames, Hypothesis, shares
from htr.decoding.language_model import LanguageModel
from htr.decoding.language_state import NO_CONTEXT, NO_MODEL, Context, Rules
from htr.decoding.lexicon import Lexicon, build_lexicon, fold
from htr.decoding.search import moves_score, search
from htr.errors import OptionError

_COMPLETIONS = 3


def beam_search(scores: np.ndarray, alphabet: str, width: int = 25) -> list[Hypothesis]:
    """The likeliest texts by the network alone. Confidence is the text's probability."""
    frames = Frames.from_scores(scores, alphabet)
    model = _no_model()
    found = _run(
        frames, width, model.lexicon, model.rules(alphabet)._replace(mode=NO_MODEL), NO_CONTEXT
    )
    return [
        Hypothesis(text, min(math.exp(network), 1.0), network, 0.0, frames, text)
        for text, _, _, network, _ in found
    ]


def word_beam_search(
    scores: np.ndarray,
    alphabet: str,
    model: LanguageModel,
    width: int = 25,
    mode: str = "forecast",
    after: str = "",
    margin: float = math.inf,
) -> list[Hypothesis]:
    """The likeliest texts by network and language model, when they follow the words `after`.

    Those may carry their marks: after a full stop, a capital is likelier.

    A closed model gives only its words, spelled as listed, with digits and marks between them.
    Confidence is the text's share among those found. A partial text whose log score trails the
    best one's by `margin` is given up, which saves time.
    """
    written = Frames.from_scores(scores, alphabet)
    frames = caseless(written) if model.closed else written
    rules = model.rules(frames.alphabet, mode)
    context = model.context(frames, after)
    best: dict[str, Hypothesis] = {}
    for labels, moves, node, network, language in _run(
        frames, width, model.lexicon, rules, context, margin
    ):
        if language > IMPOSSIBLE:
            endings = [(labels, moves, network, language)]
        else:
            endings = _mend_half_word(frames, model, rules, labels, moves, node, context)
        for labels, moves, network, language in endings:
            text = _as_listed(labels, moves, model.lexicon, written) if model.closed else labels
            if text not in best or best[text].score < network + language:
                best[text] = Hypothesis(text, 0.0, network, language, frames, labels)
    found = sorted(best.values(), key=lambda hypothesis: -hypothesis.score)[:width]
    for hypothesis, share in zip(found, shares([h.score for h in found]), strict=True):
        hypothesis.confidence = share
    return found


def caseless(frames: Frames) -> Frames:
    """A and a as one label."""
    alphabet, merging = _folding(frames.alphabet)
    return Frames(np.log(np.exp(frames.log_probs) @ merging), alphabet)


@lru_cache(maxsize=16)
def _folding(alphabet: str) -> tuple[str, np.ndarray]:
    folded = "".join(dict.fromkeys(fold(alphabet)))
    columns = [folded.index(label) for label in fold(alphabet)] + [len(folded)]
    return folded, np.eye(len(folded) + 1)[columns]


@cache
def _no_model() -> LanguageModel:
    return LanguageModel(build_lexicon([]))


def _run(
    frames: Frames,
    width: int,
    lexicon: Lexicon,
    rules: Rules,
    context: Context,
    margin: float = math.inf,
) -> list[tuple[str, np.ndarray, int, float, float]]:
    if width < 1:
        raise OptionError(f"beam width cannot be {width}: give 1 or more")
    if margin < 0:
        raise OptionError(f"the margin cannot be {margin}: give 0 or more")
    moves, nodes, scores = search(frames.log_probs, width, margin, lexicon.tables, rules, context)
    lengths = (moves >= 0).sum(axis=1).tolist()
    longest = max(lengths)
    spelled = _labels_of_moves(frames.alphabet)[moves[:, :longest]]
    texts = spelled.tobytes().decode("utf-32-le", "surrogatepass")  # padded, one after the other
    ends = zip(lengths, nodes.tolist(), scores.tolist(), strict=True)
    return [
        (texts[row * longest : row * longest + length], moves[row, :length], node, network, words)
        for row, (length, node, (network, words)) in enumerate(ends)
    ]


@lru_cache(maxsize=16)
def _labels_of_moves(alphabet: str) -> np.ndarray:
    return np.array([ord(label) for label in alphabet], "<u4").repeat(2)


def _mend_half_word(
    frames: Frames,
    model: LanguageModel,
    rules: Rules,
    labels: str,
    moves: np.ndarray,
    node: int,
    context: Context,
) -> list[tuple[str, np.ndarray, float, float]]:
    """The text with its last word completed in the shortest ways, and with that word left out."""
    cut = max((place + 1 for place, move in enumerate(moves) if move % 2), default=0)
    tables = model.lexicon.tables
    words = model.lexicon.keys[tables.first_word[node] : tables.end_word[node]]
    endings = []
    for word in ["", *sorted(words[:1000], key=len)[:_COMPLETIONS]]:
        text = labels[:cut] + word
        if (network := frames.log_likelihood(text)) > IMPOSSIBLE:
            added = [2 * frames.alphabet.index(label) for label in word]
            made = np.array([*moves[:cut], *added], np.int64)
            language = moves_score(tables, rules, made, context)
            endings.append((text, made, network, language))
    return endings


def _as_listed(labels: str, moves: np.ndarray, lexicon: Lexicon, written: Frames) -> str:
    """Of entries that differ only in case, the frames choose."""
    text = ""
    for between_words, run in groupby(moves, key=lambda move: move % 2):
        part = labels[len(text) : len(text) + len(list(run))]
        spellings = [part] if between_words else lexicon.spellings.get(part, [part])
        if len(spellings) > 1:
            rest = labels[len(text) + len(part) :]
            spellings = sorted(
                spellings, key=lambda word: -written.log_likelihood(text + word + rest)
            )
        text += spellings[0]
    return text
