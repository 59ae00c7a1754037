"""A dictionary with word and word-pair frequencies, in flat arrays that compiled code can walk."""

import re
import unicodedata
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from htr.decoding.ngrams import Trigrams, from_counts, running_sum, with_trigrams
from htr.decoding.spelling import spelling_model
from htr.text.scripts import LATIN, Script

# Letters, and the marks of Latin and Devanagari, which `\w` leaves out.
_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f\u0900-\u0963\u200c\u200d\ue000])"
WORD = re.compile(rf"{_LETTER}+(?:['’]{_LETTER}+)*")
USUALLY_CAPITAL = 0.14  # the share of words that begin with a capital inside a sentence
# For a stop, a comma and a space: the log of how much likelier it is after a word than after any.
Endings = Mapping[str, tuple[float, ...]]


class Tables(NamedTuple):
    """Words are numbered in sorted order, so those under a trie node form a range."""

    children: np.ndarray  # [nodes + 1]: a node's children are children[n] .. children[n + 1]
    symbol: np.ndarray  # [nodes]: on the edge into the node
    first_word: np.ndarray  # [nodes]
    end_word: np.ndarray  # [nodes]
    is_word: np.ndarray  # [nodes]: if so, it is word first_word[n]
    word_sums: np.ndarray  # [words + 1]: running sum of the words' probabilities
    capitals: np.ndarray  # [words]: how often each begins with a capital inside a sentence
    endings: np.ndarray  # [words, 3]: see Endings
    pairs: np.ndarray  # this and the next five are the fields of Successions
    follower: np.ndarray
    pair_sums: np.ndarray
    backoff: np.ndarray
    shorter: np.ndarray
    leads_to: np.ndarray
    longer_runs: np.ndarray  # this and the next four are the fields of Spelling
    run_symbol: np.ndarray
    shorter_run: np.ndarray
    run_score: np.ndarray
    run_backoff: np.ndarray


@dataclass(frozen=True, eq=False)
class Lexicon:
    symbols: str
    key_text: str  # the words' keys, a line each
    tables: Tables
    spellings: Mapping[str, list[str]]  # key -> as listed, where that is not just the key

    @cached_property
    def keys(self) -> list[str]:
        return self.key_text.split("\n")

    @cached_property
    def keys_by_length(self) -> dict[int, list[str]]:
        """For scripts; correction uses `maybe_within`."""
        return {size: list(keys) for size, keys in groupby(sorted(self.keys, key=len), key=len)}

    @cached_property
    def _outlines(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """From the shortest key on: its number, its length, and the set of its letters as bits."""
        codes = _code_points(self.key_text + "\n")
        ends = np.flatnonzero(codes == ord("\n"))
        bits, starts = _bits(codes), np.concatenate([[0], ends[:-1] + 1])
        bits[ends] = 0
        numbers = np.argsort((ends - starts).astype(np.uint16), kind="stable")
        return numbers, (ends - starts)[numbers], np.bitwise_or.reduceat(bits, starts)[numbers]

    def maybe_within(self, key: str, edits: int) -> np.ndarray:
        """The numbers of the words that their length and letters do not put farther from `key`."""
        numbers, lengths, letters = self._outlines
        own = np.bitwise_or.reduce(_bits(_code_points(key)))
        start, stop = np.searchsorted(lengths, (len(key) - edits, len(key) + edits + 1))
        numbers, letters = numbers[start:stop], letters[start:stop]
        for lacking in (True, False):
            odd = (letters ^ own) & (own if lacking else ~own)
            for _ in range(edits):  # an edit takes one letter away and brings one, at most
                odd &= odd - np.uint32(1)
            near = np.flatnonzero(odd == 0)
            numbers, letters = numbers[near], letters[near]
        return np.sort(numbers)

    def probability(self, word: str) -> float:
        sums, number = self.tables.word_sums, self.find(word)
        return float(sums[number + 1] - sums[number]) if number >= 0 else 0.0

    def key(self, word: str) -> str:
        """In small letters, and without the accents that this dictionary does not tell apart."""
        if word.isascii():
            return word.lower()
        return "".join(c.lower() if c.lower() in self.symbols else fold(c) for c in word)

    def find(self, word: str) -> int:
        """The word's number, whatever its case, or -1."""
        number = bisect_left(self.keys, key := self.key(word))
        return number if key and self.keys[number : number + 1] == [key] else -1


def _code_points(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def _bits(codes: np.ndarray) -> np.ndarray:
    return np.asarray(np.uint32(1) << (codes % 32))


def is_letter(character: str) -> bool:
    return WORD.match(character) is not None


def fold(text: str) -> str:
    """Without case and Latin accents, character for character."""
    return text.lower() if text.isascii() else "".join(map(_fold_character, text))


@lru_cache(maxsize=4096)
def _fold_character(character: str) -> str:
    base = unicodedata.normalize("NFD", character)[0]
    return "'" if character == "’" else (base if base.isascii() else character).lower()[0]


def count_corpus(corpus: str) -> tuple[Counter[str], Counter[tuple[str, str]]]:
    words = WORD.findall(unicodedata.normalize("NFC", corpus))
    return Counter(words), Counter(pairwise(words))


def build_lexicon(
    words: Iterable[str] | None = None, corpus: str = "", script: Script = LATIN
) -> Lexicon:
    """`words` make the dictionary and `corpus` its frequencies; without `words`, it makes both."""
    counts, pairs = count_corpus(corpus)
    if words is None:
        return lexicon_from_counts(counts, pairs, script)
    seen: Counter[str] = Counter()
    for word, count in counts.items():
        seen[fold(word)] += count
    return lexicon_from_counts({word: 1 + seen[fold(word)] for word in words}, pairs, script)


def lexicon_from_counts(
    counts: Mapping[str, float],
    pair_counts: Mapping[tuple[str, str], float],
    script: Script,
    keep_accents: bool = False,
    trigrams: Trigrams | None = None,
    capitals: Mapping[str, float] | None = None,
    endings: Endings | None = None,
) -> Lexicon:
    """Words are kept in the order of the network's labels, which for Devanagari is as drawn."""
    key_of = str.lower if keep_accents else fold
    weights: dict[str, float] = defaultdict(float)
    spellings = defaultdict(list)
    for word, count in counts.items():
        if spelling := script.to_network(" ".join(word.split())):
            weights[key := key_of(spelling)] += count
            spellings[key].append(spelling)
    keys = sorted(weights)
    symbols = "".join(sorted(set("".join(keys))))
    frequencies = np.array([weights[key] for key in keys])
    numbers = {key: number for number, key in enumerate(keys)}
    number_of = {
        word: numbers.get(key_of(script.to_network(word)), -1)
        for word in {word for pair in pair_counts for word in pair}
    }
    pairs: dict[tuple[int, int], float] = defaultdict(float)
    for (first, second), count in pair_counts.items():
        if number_of[first] >= 0 and number_of[second] >= 0:
            pairs[number_of[first], number_of[second]] += count
    successions = from_counts(pairs, len(keys))
    if trigrams:
        ours = np.array([numbers.get(word, -1) for word in trigrams.spellings], np.int32)
        successions = with_trigrams(successions, trigrams, ours)
    tables = Tables(
        *_trie(keys, symbols),
        running_sum(frequencies / frequencies.sum()),
        np.array([(capitals or {}).get(key, USUALLY_CAPITAL) for key in keys], np.float32),
        np.array([(endings or {}).get(key, (0, 0, 0)) for key in keys], np.float32).reshape(-1, 3),
        *successions,
        *spelling_model(keys, symbols),
    )
    unusual = {key: listed for key, listed in spellings.items() if listed != [key]}
    return Lexicon(symbols, "\n".join(keys), tables, unusual)


def _trie(
    keys: list[str], symbols: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    nodes = [(0, 0, len(keys), 0)]  # symbol, first word, end word, depth
    children, is_word = [], []
    for _, first, end, depth in nodes:  # breadth first: the list grows as it is walked
        children.append(len(nodes))
        is_word.append(first < end and len(keys[first]) == depth)
        first += is_word[-1]
        while first < end:
            prefix = keys[first][: depth + 1]
            after = bisect_left(keys, prefix + "\U0010ffff", first, end)
            nodes.append((symbols.index(prefix[-1]), first, after, depth + 1))
            first = after
    symbol, first_word, end_word, _ = np.array(nodes, np.int32).T.copy()
    return (
        np.array([*children, len(nodes)], np.int32),
        symbol,
        first_word,
        end_word,
        np.array(is_word),
    )
