"""How likely a run of letters is to be a word, for words that no dictionary has.

It is a model of letter n-grams with interpolated Kneser-Ney smoothing (Chen and Goodman 1998). Its
long contexts hold the listed words' stems and endings, so a new form of a word is not dear.
"""

from typing import NamedTuple

import numpy as np

_LONGEST_RUN = 6  # longer ones gain little, and take much memory
_DISCOUNT, _PRIOR = 0.7, 8.0  # the prior holds rare contexts back, since names are not like words


class Spelling(NamedTuple):
    """A trie of the runs of symbols within words. Node 0 is the empty run.

    The symbol after the lexicon's last is the edge of a word, so the root's last child starts one.
    """

    longer_runs: np.ndarray  # [nodes + 1]: a node's children are longer_runs[n] .. [n + 1]
    run_symbol: np.ndarray  # [nodes]: its last
    shorter_run: np.ndarray  # [nodes]: the run without its first symbol
    run_score: np.ndarray  # [nodes]: log P(its last symbol | the others)
    run_backoff: np.ndarray  # [nodes]: the log of what it leaves to the shorter run, as a context


class _Runs(NamedTuple):
    """Those of one length, in sorted order. They point to the runs that are one shorter."""

    parent: np.ndarray
    symbol: np.ndarray
    shorter: np.ndarray
    times: np.ndarray


def spelling_model(words: list[str], symbols: str) -> Spelling:
    levels = _counted_runs(words, symbols)
    chances, backoffs = [np.array([1 / (len(symbols) + 1)])], []
    for runs, longer in zip(levels, [*levels[1:], None], strict=True):
        # A run counts by the kinds of symbol before it. One that starts a word has none.
        before = np.bincount(longer.shorter, minlength=len(runs.times)) if longer else 0
        counts = np.where(before, before, runs.times)
        totals = np.bincount(runs.parent, counts, len(chances[-1])) + _PRIOR
        kinds = np.bincount(runs.parent, minlength=len(totals))
        backoffs.append((_DISCOUNT * kinds + _PRIOR) / totals)
        own = (counts - _DISCOUNT) / totals[runs.parent]
        chances.append(own + backoffs[-1][runs.parent] * chances[-1][runs.shorter])
    firsts = np.cumsum([0, *map(len, chances)])
    parents = np.concatenate(
        [first + runs.parent for first, runs in zip(firsts, levels, strict=False)]
    )
    shorter = [first + runs.shorter for first, runs in zip(firsts, levels, strict=False)]
    return Spelling(
        (1 + np.searchsorted(parents, np.arange(firsts[-1] + 1))).astype(np.int32),
        np.concatenate([[0], *(runs.symbol for runs in levels)]).astype(np.int32),
        np.concatenate([[0], *shorter]).astype(np.int32),
        np.log(np.concatenate(chances)).astype(np.float32),
        np.log(np.concatenate([*backoffs, np.ones(len(chances[-1]))])).astype(np.float32),
    )


def _counted_runs(words: list[str], symbols: str) -> list[_Runs]:
    """From single symbols to the longest. An edge stands only at an end of a run."""
    edge = len(symbols)
    codes = {symbol: code for code, symbol in enumerate(symbols)} | {"\n": edge}
    text = np.array([codes[symbol] for symbol in "\n".join(["", *words, ""])], np.int64)
    levels = []
    starts, numbers = np.arange(len(text)), np.zeros(len(text) + 1, np.int64)  # of a run, by start
    for length in range(1, _LONGEST_RUN + 1):
        last = text[starts + length - 1]
        keys, first, places, counts = np.unique(
            numbers[starts] * (edge + 1) + last, True, True, True
        )
        levels.append(_Runs(*np.divmod(keys, edge + 1), numbers[starts[first] + 1], counts))
        numbers[starts] = places
        starts = starts[:-1] if length == 1 else starts[last != edge]
    return levels
