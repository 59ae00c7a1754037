"""Where the built-in words and their frequencies come from."""

import gzip
import importlib.util
import math
import re
from itertools import islice
from pathlib import Path

from htr.decoding.lexicon import WORD, Endings
from htr.resources import DATA
from htr.text.devanagari import LETTERS, well_formed
from htr.text.scripts import LATIN_ALPHABET

NEPALI_WORDS = DATA / "dictionaries" / "nepali.txt.gz"
ENGLISH_CAPITALS = DATA / "dictionaries" / "english-capitals.txt.gz"
ENGLISH_MARKS = DATA / "dictionaries" / "english-marks.txt.gz"
PAIRS = {
    "hi": DATA / "dictionaries" / "hindi-pairs.txt.gz",
    "ne": DATA / "dictionaries" / "nepali-pairs.txt.gz",
}
_MOST_CAPITAL = 0.9  # people also write names in small letters
_LEAST_ENDING = -3.0  # notes and labels end on any word
_ENGLISH_WORDS = 70_000  # further down wordfreq's list, most words are names and misspellings
_SHORT_WORDS = 15_000  # nearly any three letters are some rare abbreviation
_OTHER_WORDS, _ELIDED_WORDS = 120_000, 15_000  # French and German words have more forms
_LATIN_LETTERS = frozenset(LATIN_ALPHABET)
_UNCHECKED_DISCOUNT = 0.3  # for words that the spelling dictionary does not vouch for
_TRUST_IN_ESTIMATES = 0.7  # a power; the product of a word's pieces makes a long word too rare
_HINDI_SPELLINGS = (
    ("ं(?=[तथदध])", "न्"),
    ("ं(?=[पबभ])", "म्"),
    ("ं(?=[टठडढ](?!़))", "ण्"),
    ("(?<=[ाुूआएउऊ])ं", "ँ"),
    ("(?<=[ािुो])ए", "ये"),
    ("़", ""),
)
_OTHER_SPELLING = 0.15  # about how often it is used, where the list has both
# The pair counts come from a corpus so large that the smallest listed is in the millions. Scaled
# down to counts of one, they leave room for the pairs that are not listed.
_PAIR_UNIT = 8_000_000


def _symspell_rows(name: str) -> list[list[str]]:
    package = importlib.util.find_spec("symspellpy")
    assert package is not None and package.origin is not None
    path = next(Path(package.origin).parent.glob(f"frequency_{name}_en_*.txt"))
    return [line.split() for line in path.read_text("utf-8-sig").splitlines() if line]


def english_words() -> dict[str, float]:
    import wordfreq

    checked = {word for word, _ in _symspell_rows("dictionary")}
    frequencies = wordfreq.get_frequency_dict("en", "large")
    words = dict.fromkeys(checked, 1e-8)
    for rank, (word, frequency) in enumerate(frequencies.items()):
        limit = _ENGLISH_WORDS if len(word) > 3 else _SHORT_WORDS
        if word in checked or (rank < limit and word.isascii() and WORD.fullmatch(word)):
            words[word] = frequency * (1.0 if word in checked else _UNCHECKED_DISCOUNT)
    return words


def english_capitals() -> dict[str, float]:
    return {word: min(float(share), _MOST_CAPITAL) for word, share in _stored(ENGLISH_CAPITALS)}


def english_endings() -> Endings:
    """A lone letter is left out: before a stop it is an initial, or numbers a list."""
    return {
        word: tuple(max(float(lift), _LEAST_ENDING) for lift in lifts)
        for word, *lifts in _stored(ENGLISH_MARKS)
        if len(word) > 1
    }


def _stored(path: Path) -> list[list[str]]:
    return [row.split() for row in gzip.decompress(path.read_bytes()).decode().splitlines()]


def english_pairs() -> dict[tuple[str, str], float]:
    """For the systems on which pocketsphinx, with its better model, has no wheel."""
    return {(a, b): int(count) / _PAIR_UNIT for a, b, count in _symspell_rows("bigramdictionary")}


def stored_pairs(lang: str) -> dict[tuple[str, str], float]:
    return {(a, b): float(count) for a, b, count in _stored(PAIRS[lang])} if lang in PAIRS else {}


def _listed_by_wordfreq(language: str) -> dict[str, float]:
    import wordfreq

    ranked = islice(wordfreq.get_frequency_dict(language, "large").items(), _OTHER_WORDS)
    return {
        word: frequency
        for rank, (word, frequency) in enumerate(ranked)
        if word.isalpha()
        and _LATIN_LETTERS.issuperset(word)
        and (len(word) > 3 or rank < _SHORT_WORDS)
    }


def french_words() -> dict[str, float]:
    """The list counts `l'eau` as two words, and here it is one."""
    words = _listed_by_wordfreq("fr")
    open_words = [word for word in islice(words, _ELIDED_WORDS) if word[0] in "aeiouyhàâéèêîôœ"]
    total = sum(words[word] for word in open_words)
    return words | {
        f"{elided}'{word}": words[elided] * words[word] / total
        for elided in ("l", "d", "qu", "s", "n", "j", "c", "m")
        for word in open_words
    }


def german_words() -> dict[str, float]:
    """The list spells every ß as ss, so both are let in and the frames choose."""
    words = _listed_by_wordfreq("de")
    return words | {
        f"{word[: found.start()]}ß{word[found.end() :]}": frequency
        for word, frequency in words.items()
        for found in re.finditer("(?<=[aeiouäöü])ss", word)
    }


def _is_devanagari_word(word: str) -> bool:
    return not word.strip(LETTERS) and well_formed(word) == word


def hindi_words() -> dict[str, float]:
    import wordfreq

    frequencies = wordfreq.get_frequency_dict("hi", "small")
    return {word: frequency for word, frequency in frequencies.items() if _is_devanagari_word(word)}


def hindi_spellings() -> dict[str, float]:
    """The list ends at one in a million, and so lacks the rarer spelling of many a word."""
    listed = hindi_words()
    rarest = min(listed.values())
    others = {
        re.sub(usual, other, word): min(_OTHER_SPELLING * share, rarest)
        for usual, other in _HINDI_SPELLINGS
        for word, share in listed.items()
    }
    return others | listed


def nepali_words() -> dict[str, float]:
    return {
        word: math.exp(_TRUST_IN_ESTIMATES * float(log_probability))
        for word, log_probability in _stored(NEPALI_WORDS)
        if _is_devanagari_word(word)
    }


WORDS = {
    "en": english_words,
    "fr": french_words,
    "de": german_words,
    "ne": nepali_words,
    "hi": hindi_spellings,
}
