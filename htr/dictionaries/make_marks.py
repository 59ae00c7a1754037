"""Store how often a full stop or a comma follows each English word, as a language model sees it.

python -m htr.dictionaries.make_marks MODEL

MODEL is GPT-2's name on Hugging Face, or its folder. This needs torch and transformers.
"""

import gzip
import heapq
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from htr.decoding.ngrams import Trigrams
from htr.dictionaries.counts import ENGLISH_MARKS, english_capitals, english_words
from htr.dictionaries.make_capitals import WORD_START
from htr.dictionaries.sphinx import read_trigrams, trigram_file

_WORDS = 16_000
_FEWEST_PHRASES, _MOST_PHRASES = 2, 40  # for each word; common words get more
_WORDS_BEFORE = 3
_UNSEEN_PHRASES = 0.3  # at the mean of all words, since a few phrases may mislead
_BATCH = 128


class Phrases:
    """Made-up phrases that end in a given word, drawn backwards from word pairs."""

    def __init__(self, model: Trigrams, capitals: Mapping[str, float]) -> None:
        self._model, self._capitals, self._rng = model, capitals, np.random.default_rng(0)
        self._numbers = {word: number for number, word in enumerate(model.spellings)}
        self._first, last = model.pairs.words  # sorted by the last word
        self._starts = np.searchsorted(last, np.arange(len(model.spellings) + 1))
        is_word = np.array([word[0].isalpha() for word in model.spellings])
        often = (is_word * model.singles.probability)[self._first] * model.pairs.probability
        self._sums = np.append(0, np.cumsum(often, dtype=np.float64))

    def ending_in(self, word: str) -> str:
        words = [word]
        while len(words) <= _WORDS_BEFORE and (number := self._numbers.get(words[0])) is not None:
            low, high = self._sums[self._starts[number : number + 2]]
            if low == high:
                break
            place = np.searchsorted(self._sums, self._rng.uniform(low, high), "right") - 1
            words.insert(0, self._model.spellings[self._first[place]])
        cased = (w.capitalize() if self._capitals.get(w, 0) > 0.5 else w for w in words)
        return "".join(f" {word}" for word in ("and", *cased))


class _CausalModel:
    def __init__(self, name: str) -> None:
        from transformers import AutoModelForCausalLM, AutoTokenizer

        self._tokenizer = AutoTokenizer.from_pretrained(name)
        model = AutoModelForCausalLM.from_pretrained(name, dtype="bfloat16")
        self._model = model.eval().requires_grad_(False)
        self.pieces: list[str] = self._tokenizer.convert_ids_to_tokens(range(len(self._tokenizer)))

    def guesses(self, texts: Sequence[str]) -> Iterator[tuple[list[int], np.ndarray]]:
        """In batches: places in `texts`, and for each the chance of every piece to come next."""
        import torch

        by_length, to_logits = defaultdict(list), self._model.lm_head.weight.float().T
        for place, pieces in enumerate(encoded := self._tokenizer(list(texts)).input_ids):
            by_length[len(pieces)].append(place)
        for places in by_length.values():
            for start in range(0, len(places), _BATCH):
                batch = torch.tensor([encoded[place] for place in places[start : start + _BATCH]])
                states = self._model.base_model(batch).last_hidden_state[:, -1].float()
                yield places[start : start + _BATCH], (states @ to_logits).softmax(dim=1).numpy()


def piece_kinds(pieces: Sequence[str]) -> np.ndarray:
    """[pieces, 3]: flags for a stop, a comma, and a space before a word or number."""
    return np.array(
        [(p[0] in ".?!", p[0] == ",", p[0] == WORD_START and p[1:].isalnum()) for p in pieces],
        np.float32,
    )


def ending_lifts(following: np.ndarray, owners: np.ndarray, often: np.ndarray) -> np.ndarray:
    """[phrases, 3] chances of the three kinds -> [words, 3], as `Endings` has them.

    `owners` numbers each phrase's last word, and `often` holds the words' frequencies.
    """
    shares = following / following.sum(axis=1, keepdims=True)
    counts = np.bincount(owners)[:, None]
    sums = np.column_stack([np.bincount(owners, column) for column in shares.T])
    usual = np.average(sums / counts, axis=0, weights=often)
    return np.asarray(np.log((sums / usual + _UNSEEN_PHRASES) / (counts + _UNSEEN_PHRASES)))


def main(name: str) -> None:
    if (path := trigram_file()) is None:
        raise SystemExit("The phrases are drawn from pocketsphinx's model: install that package.")
    phrases, model = Phrases(read_trigrams(path), english_capitals()), _CausalModel(name)
    frequencies = english_words()
    words = heapq.nlargest(_WORDS, sorted(frequencies), frequencies.__getitem__)
    often = np.array([frequencies[word] for word in words])
    counts = (1000 * often**0.5).clip(_FEWEST_PHRASES, _MOST_PHRASES).astype(int)
    owners = np.repeat(np.arange(len(words)), counts)
    kinds, following = piece_kinds(model.pieces), np.zeros((len(owners), 3))
    for places, guesses in model.guesses([phrases.ending_in(words[owner]) for owner in owners]):
        following[places] = guesses @ kinds
    lifts = zip(words, ending_lifts(following, owners, often), strict=True)
    rows = (f"{word} {' '.join(f'{lift:z.1f}' for lift in three)}\n" for word, three in lifts)
    ENGLISH_MARKS.write_bytes(gzip.compress("".join(sorted(rows)).encode(), mtime=0))


if __name__ == "__main__":
    main(sys.argv[1])
