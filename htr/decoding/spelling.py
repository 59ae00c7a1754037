"""How likely a run of letters is to be a word, for words that no dictionary has."""

import numpy as np

_LARGEST_TABLE = 700_000
_LONGEST_CONTEXT = 3
_SMOOTHING = 6.0
_OTHER_LETTER = 0.002  # it was never counted, yet a model that knows it must be able to print it


def spelling_table(words: list[str], symbols: str) -> np.ndarray:
    """Log P(next symbol | the last few), [contexts, len(symbols) + 2].

    Column -2 stands for any other letter, and column -1 for the edge of the word. A context is its
    symbols as the digits of a number; the last context is the start of a word.
    """
    base, edge = len(symbols) + 2, len(symbols) + 1
    longest = max(
        n for n in range(_LONGEST_CONTEXT + 1) if n == 0 or base ** (n + 1) <= _LARGEST_TABLE
    )
    codes = {symbol: code for code, symbol in enumerate(symbols)} | {"\n": edge}
    gap = "\n" * max(longest, 1)
    text = np.array([codes[symbol] for symbol in gap + gap.join(words) + gap], np.int64)
    places = np.flatnonzero((text != edge) | (np.roll(text, 1) != edge))
    table = np.full((1, base), 1 / base)
    events = text[places]
    for length in range(longest + 1):
        if length:
            events = events + text[places - length] * base**length
            table = np.tile(table, (base, 1))
        counts = np.bincount(events, minlength=table.size).reshape(table.shape)
        prior = _SMOOTHING * (1 + (counts > 0).sum(axis=1, keepdims=True))
        table = (counts + prior * table) / (counts.sum(axis=1, keepdims=True) + prior)
    table[:, -2] = _OTHER_LETTER
    return np.asarray(np.log(table))
