"""Estimate how often each English word begins with a capital, and store that as the built-in list.

python -m htr.dictionaries.make_capitals VOCABULARY

VOCABULARY is a byte-pair tokenizer's vocab.json, whose pieces are numbered from the commonest on.
"""

import gzip
import json
import sys
from collections.abc import Container, Mapping
from pathlib import Path

from htr.dictionaries.counts import ENGLISH_CAPITALS, english_words

WORD_START = "\u0120"
_SINGLE_BYTES = 255  # they come first, in no order of frequency
_ZIPF = 1.4  # a piece's frequency falls as this power of its rank
_UNLISTED = 0.06  # of the frequency of the rarest piece


def capital_shares(numbers: Mapping[str, int], words: Container[str]) -> dict[str, float]:
    """For those of the words, in small letters, that are a piece in either spelling."""

    def frequency(spelling: str) -> float:
        if (number := numbers.get(WORD_START + spelling)) is None:
            return float(_UNLISTED * len(numbers) ** -_ZIPF)
        return float((number - _SINGLE_BYTES) ** -_ZIPF)

    listed = {piece[1:].lower() for piece in numbers if piece.startswith(WORD_START)}
    return {
        word: 1 / (1 + frequency(word) / frequency(word.capitalize()))
        for word in sorted(listed)
        if word in words and (len(word) > 1 or word in "ai")  # a lone letter is mostly a piece
    }


def main(vocabulary: Path) -> None:
    shares = capital_shares(json.loads(vocabulary.read_bytes()), english_words())
    rows = "".join(f"{word} {share:.2f}\n" for word, share in shares.items())
    ENGLISH_CAPITALS.write_bytes(gzip.compress(rows.encode(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
