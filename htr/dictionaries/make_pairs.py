"""Store which words follow the common Hindi and Nepali ones, as a masked language model sees it.

python -m htr.dictionaries.make_pairs MODEL

MODEL is XLM-RoBERTa's name on Hugging Face, or its folder. This needs torch and transformers.
"""

import gzip
import heapq
import sys
from collections.abc import Iterator, Sequence

import numpy as np

from htr.dictionaries.counts import PAIRS, WORDS

# The first sentence only tells the model the language, since the two share many words.
_CUES = {"hi": "यह हिंदी है।", "ne": "यो नेपाली हो।"}
_CONTEXTS = {"hi": 3000, "ne": 2000}
_FOLLOWERS = 40
_TRUST = 0.85  # a power; the model has only one word to go by
_BATCH = 64
_WORD_START = "\u2581"


def pair_counts(guesses: np.ndarray, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """[firsts, seconds]: counts that Witten-Bell smoothing turns into the wanted probabilities.

    `guesses` are the model's for each pair, and the others are the words' own probabilities.
    The model likes some words after any other, so only its lead over its usual guess counts.
    """
    wanted = seconds * (guesses / np.average(guesses, axis=0, weights=firsts)) ** _TRUST
    wanted *= seconds.sum() / wanted.sum(axis=1, keepdims=True)
    gains = wanted * np.log(wanted / seconds)
    least = np.sort(gains, axis=1)[:, -_FOLLOWERS:][:, :1]
    kept = (gains >= least) & (gains > 0)
    backoff = ((1 - (wanted * kept).sum(axis=1)) / (1 - kept @ seconds))[:, None]
    return np.asarray(kept * (wanted - backoff * seconds) * kept.sum(axis=1)[:, None] / backoff)


class _MaskedModel:
    def __init__(self, name: str) -> None:
        from transformers import AutoModelForMaskedLM, AutoTokenizer

        self._tokenizer = AutoTokenizer.from_pretrained(name)
        self._model = AutoModelForMaskedLM.from_pretrained(name).eval().requires_grad_(False)
        self.pieces: dict[str, int] = self._tokenizer.get_vocab()

    def guesses(self, cue: str, firsts: Sequence[str], pieces: list[int]) -> Iterator[np.ndarray]:
        """For each word, the share of each piece in the first of three blanks after it."""
        blank = self._tokenizer.mask_token
        for start in range(0, len(firsts), _BATCH):
            texts = [f"{cue}{blank} {word}{blank * 3}।" for word in firsts[start : start + _BATCH]]
            batch = self._tokenizer(texts, padding=True, return_tensors="pt")
            states = self._model.base_model(**batch).last_hidden_state
            blanks = states[batch.input_ids == self._tokenizer.mask_token_id]
            yield from self._model.lm_head(blanks[1::4])[:, pieces].softmax(dim=1).numpy()


def main(name: str) -> None:
    model = _MaskedModel(name)
    for lang, cue in _CUES.items():
        words = WORDS[lang]()
        total = sum(words.values())
        firsts = sorted(heapq.nlargest(_CONTEXTS[lang], words, words.__getitem__), key=len)
        seconds = [word for word in words if _WORD_START + word in model.pieces]
        pieces = [model.pieces[_WORD_START + word] for word in seconds]
        counts = pair_counts(
            np.array(list(model.guesses(cue, firsts, pieces))),
            *(np.array([words[word] / total for word in part]) for part in (firsts, seconds)),
        )
        rows = (f"{firsts[a]} {seconds[b]} {counts[a, b]:.2g}\n" for a, b in np.argwhere(counts))
        PAIRS[lang].write_bytes(gzip.compress("".join(sorted(rows)).encode(), mtime=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
