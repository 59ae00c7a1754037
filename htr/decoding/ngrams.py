"""Which words follow a word or a pair of words, as tables that compiled code can search.

A context is a word, or a pair with followers of its own. After it, a word's probability is the
word's surplus there, plus the context's backoff times its probability after the shorter context.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

_MOST_TRUST_IN_PAIRS = 0.9
_LEAST_BACKOFF = 0.01
# A follower is dropped if it adds less to a text's log probability, for each word (Seymore and
# Rosenfeld 1996). Three in four go, at hardly any cost in errors.
_LEAST_GAIN = 2e-7


class Successions(NamedTuple):
    """Contexts are numbered: first all the words, and then the pairs."""

    pairs: np.ndarray  # [contexts + 1]: a context's followers are pairs[c] .. pairs[c + 1]
    follower: np.ndarray  # [followers]
    pair_sums: np.ndarray  # [followers + 1]: running sum of their surpluses
    backoff: np.ndarray  # [contexts]
    shorter: np.ndarray  # [contexts]: a pair's last word, and -1 for a word
    leads_to: np.ndarray  # [followers of words]: the context that the two words make


class Ngrams(NamedTuple):
    """Runs of words of one length."""

    words: np.ndarray  # [length, runs]
    probability: np.ndarray  # of the last word after the others
    backoff: np.ndarray  # of the whole run as a context; empty for the longest


class Trigrams(NamedTuple):
    """A back-off model with its own numbers for its words."""

    spellings: list[str]
    singles: Ngrams
    pairs: Ngrams
    triples: Ngrams


def running_sum(values: np.ndarray) -> np.ndarray:
    sums = np.zeros(len(values) + 1)
    np.cumsum(values, dtype=np.float64, out=sums[1:])
    return sums


def from_counts(pairs: Mapping[tuple[int, int], float], words: int) -> Successions:
    """Witten-Bell smoothing: the more kinds of follower, the likelier is one not yet seen."""
    ordered = sorted(pairs)
    first, follower = np.array(ordered, np.int32).reshape(-1, 2).T.copy()
    counts = np.array([pairs[pair] for pair in ordered], np.float64)
    totals, kinds = np.bincount(first, counts, words), np.bincount(first, minlength=words)
    trust = np.minimum(totals / np.maximum(totals + kinds, 1e-12), _MOST_TRUST_IN_PAIRS)
    surplus = counts * trust[first] / totals[first]
    return _tables(first, follower, surplus, np.full(words, -1), follower)


def with_trigrams(own: Successions, model: Trigrams, numbers: np.ndarray) -> Successions:
    """After a word that has `own` followers, those and the model weigh the same.

    `numbers` gives our number for each of the model's words, or -1.
    """
    words, kinds = len(own.backoff), np.diff(own.pairs)
    share = np.where(kinds > 0, 0.5, 1.0)  # the model's
    (pairs, pair_surplus), (triples, triple_surplus) = _telling_runs(model, numbers)

    own_keys = _keys(np.repeat(np.arange(words), kinds), own.follower)
    keys, places = np.unique(np.append(_keys(*pairs), own_keys), return_inverse=True)
    first, follower = keys >> 32, keys.astype(np.int32)
    mixed = np.append(share[pairs[0]] * pair_surplus, np.diff(own.pair_sums) / 2)

    beginnings = np.searchsorted(keys, _keys(*triples[:2]))
    order = np.argsort(_keys(beginnings, triples[2]))
    begun, contexts = np.unique(beginnings[order], return_inverse=True)
    leads_to = follower.copy()
    leads_to[begun] = words + np.arange(len(begun))
    return _tables(
        np.append(first, words + contexts),
        np.append(follower, triples[2, order]),
        np.append(np.bincount(places, mixed), (share[triples[1]] * triple_surplus)[order]),
        np.append(own.shorter, follower[begun]),
        leads_to,
    )


def _telling_runs(model: Trigrams, numbers: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The pairs, and then the triples, that are worth keeping: in our numbers, with surpluses."""
    _, singles, pairs, triples = model
    first, last = pairs.words
    keys = _keys(last, first)  # the model's own order
    beginning, ending = (
        np.searchsorted(keys, _keys(triples.words[n + 1], triples.words[n])).clip(0, len(keys) - 1)
        for n in (0, 1)
    )

    def is_telling(runs: Ngrams, backed_off: np.ndarray, context: np.ndarray) -> np.ndarray:
        gain = context * runs.probability * np.log(runs.probability / backed_off)
        return np.asarray((gain > _LEAST_GAIN) & (numbers >= 0)[runs.words].all(axis=0))

    pair_base = singles.backoff[first] * singles.probability[last]
    triple_base = pairs.backoff[beginning] * pairs.probability[ending]
    often = singles.probability[first] * pairs.probability
    triple_kept = is_telling(triples, triple_base, often[beginning])
    triple_kept &= keys[beginning] == _keys(triples.words[1], triples.words[0])
    pair_kept = is_telling(pairs, pair_base, singles.probability[first])
    pair_kept[beginning[triple_kept]] = True
    return [
        (numbers[runs.words[:, kept]], (runs.probability - base)[kept].clip(0))
        for runs, base, kept in ((pairs, pair_base, pair_kept), (triples, triple_base, triple_kept))
    ]


def _keys(major: np.ndarray, minor: np.ndarray) -> np.ndarray:
    return np.asarray(major.astype(np.int64) << 32 | minor)


def _tables(
    contexts: np.ndarray,
    follower: np.ndarray,
    surplus: np.ndarray,
    shorter: np.ndarray,
    leads_to: np.ndarray,
) -> Successions:
    """The first three have a row for each follower, in order. One set of types compiles once."""
    starts = running_sum(np.bincount(contexts, minlength=len(shorter))).astype(np.int32)
    sums = running_sum(surplus)
    backoff = np.maximum(1 - np.diff(sums[starts]), _LEAST_BACKOFF).astype(np.float32)
    return Successions(
        starts,
        follower.astype(np.int32),
        sums,
        backoff,
        shorter.astype(np.int32),
        leads_to.astype(np.int32),
    )
