"""Store a list of Nepali words, one a line, as the built-in one, each with its log probability.

python -m htr.dictionaries.make_nepali WORDS [PIECES]

PIECES is a unigram tokenizer in Hugging Face's JSON. Without it, all words are equally likely.
"""

import gzip
import json
import sys
from collections.abc import Mapping
from pathlib import Path

from htr.dictionaries.counts import NEPALI_WORDS
from htr.text.devanagari import LETTERS, well_formed

_WITHOUT_JOINERS = str.maketrans("", "", "\u200c\u200d")
_WORD_START = "\u2581"
_RAREST = -17.0  # a listed word is no rarer than this, however many pieces it takes


def log_probability(word: str, pieces: Mapping[str, float]) -> float:
    """Of its likeliest split into a stem and endings (Kudo 2018)."""
    text, best = _WORD_START + word, [0.0]
    for stop in range(1, len(text) + 1):
        splits = (best[start] + pieces.get(text[start:stop], _RAREST) for start in range(stop))
        best.append(max(splits))
    return max(best[-1], _RAREST)


def main(listing: Path, tokenizer: Path | None = None) -> None:
    listed = listing.read_text("utf-8").translate(_WITHOUT_JOINERS).split()
    words = sorted(
        word for word in set(map(well_formed, listed)) if word and not word.strip(LETTERS)
    )
    pieces = dict(json.loads(tokenizer.read_bytes())["model"]["vocab"]) if tokenizer else {}
    rows = "".join(f"{word} {log_probability(word, pieces):.1f}\n" for word in words)
    NEPALI_WORDS.write_bytes(gzip.compress(rows.encode(), mtime=0))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
