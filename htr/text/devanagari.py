"""Devanagari spelling: its alphabet, the order in which signs are drawn, and well-formedness."""

import re
import unicodedata

CONSONANTS = "कखगघङचछजझञटठडढणतथदधनपफबभमयरलळवशषसह"
VOWELS = "अआइईउऊऋऍएऐऑओऔ"
VOWEL_SIGNS = "ािीुूृॅेैॉोौ"
NASALS = "ँंः"  # candrabindu, anusvara, and the visarga, which stands where they do
NUKTA = "़"
VIRAMA = "्"
DIGITS = "०१२३४५६७८९"
LETTERS = CONSONANTS + VOWELS + VOWEL_SIGNS + NASALS + NUKTA + VIRAMA + "ऽॐ"
ALPHABET = " " + LETTERS + DIGITS + "।॥॰" + "0123456789" + "!\"%'(),-./;?:=+[]₹•→×÷<>*°"

_BASE = f"[{CONSONANTS}]{NUKTA}?"
_CLUSTER = f"(?:{_BASE}{VIRAMA})*{_BASE}"
_STORED_I = re.compile(f"({_CLUSTER})ि")
_DRAWN_I = re.compile(f"ि({_CLUSTER})")
_REPH = f"र{VIRAMA}"
_TRAILING_SIGNS = f"[{VOWEL_SIGNS.replace('ि', '')}]?"
DRAWN_REPH = "\ue000"  # stands in the alphabet for र् drawn as a hook over the end of its syllable
_STORED_REPH = re.compile(f"(?<!{VIRAMA}){_REPH}({_CLUSTER}{_TRAILING_SIGNS})")
_DRAWN_REPH = re.compile(f"({_CLUSTER}{_TRAILING_SIGNS}){DRAWN_REPH}")

_SIGNS = VOWEL_SIGNS + NASALS + NUKTA + VIRAMA
_ANY_BASE = f"[{CONSONANTS}\u0929\u0931\u0934]"  # NFC composes these three with their nukta
_SYLLABLE_OR_STRAY_SIGN = re.compile(
    f"({_ANY_BASE}{NUKTA}?(?:{VIRAMA}|[{VOWEL_SIGNS}]?[{NASALS}]?)|[{VOWELS}][{NASALS}]?)|[{_SIGNS}]"
)
_SYLLABLE = re.compile(f"(?:{_CLUSTER}[{VOWEL_SIGNS}]?|[{VOWELS}])[{NASALS}]?")
_SIGNS_OUT_OF_ORDER = re.compile(f"([ँं])([{VOWEL_SIGNS}])|([{VOWEL_SIGNS}{VIRAMA}])({NUKTA})")
_COLON = re.compile(f":(?![{LETTERS}])")  # within a word, the two dots are a visarga
# Pairs that look like one letter on paper.
_LOOK_ALIKES = {"ाे": "ो", "ेा": "ो", "ाै": "ौ", "ैा": "ौ", "ाॅ": "ॉ", "अा": "आ", "अो": "ओ",
                "अौ": "औ", "अॉ": "ऑ", "आे": "ओ", "आै": "औ", "आॅ": "ऑ", "एे": "ऐ"}  # fmt: skip


def has_devanagari(text: str) -> bool:
    return any("\u0900" <= character <= "\u097f" for character in text)


def to_drawn_order(text: str) -> str:
    """The order in which a reader meets the signs from left to right: ि first, the reph last."""
    text = unicodedata.normalize("NFD", text).replace("\u200c", "").replace("\u200d", "")
    return _STORED_REPH.sub(rf"\1{DRAWN_REPH}", _STORED_I.sub(r"ि\1", text))


def to_stored_order(text: str) -> str:
    """The inverse of `to_drawn_order`, for any network output: the result is well formed."""
    text = _DRAWN_REPH.sub(rf"{_REPH}\1", text).replace(DRAWN_REPH, "")
    parts = _COLON.split(_DRAWN_I.sub(r"\1ि", text))
    return ":".join(map(well_formed, parts))


def syllables(text: str) -> list[str]:
    """Each letter or conjunct with its signs. Digits, marks and spaces are left out."""
    return _SYLLABLE.findall(text)


def well_formed(text: str) -> str:
    """NFC, with a real visarga and danda, and no sign that lacks a base."""
    text = re.sub(f"(?<=[{LETTERS}]):", "ः", text).replace("||", "॥").replace("|", "।")
    text = _SIGNS_OUT_OF_ORDER.sub(lambda pair: pair[0][::-1], text)
    for pair, letter in _LOOK_ALIKES.items():
        text = text.replace(pair, letter)
    text = _SYLLABLE_OR_STRAY_SIGN.sub(lambda found: found[1] or "", text)
    return unicodedata.normalize("NFC", text)
