"""What differs between writing systems, for training and decoding."""

import string
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from htr.text import devanagari

PRINTABLE_ASCII = "".join(chr(code) for code in range(32, 127))
_ACCENTED = "àáâäçèéêëíîïñóôöùúûüœ"
LATIN_ALPHABET = PRINTABLE_ASCII + _ACCENTED + _ACCENTED.upper() + "ß£€₹°÷•→←«»¿¡"
DIGIT_KINDS = (string.digits, devanagari.DIGITS)
STRUCK = "\ue001"  # the label that a network gives to a whole crossed-out word


@dataclass(frozen=True)
class Script:
    name: str
    alphabet: str
    languages: tuple[str, ...]
    to_network: Callable[[str], str]  # text as stored -> the labels that the network emits
    from_network: Callable[[str], str]


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _without_struck(labels: str) -> str:
    return _nfc(labels.replace(STRUCK, ""))


LATIN = Script("latin", LATIN_ALPHABET + STRUCK, ("en", "fr", "de"), _nfc, _without_struck)
DEVANAGARI = Script(
    "devanagari",
    devanagari.ALPHABET + devanagari.DRAWN_REPH + STRUCK,
    ("ne", "hi"),
    devanagari.to_drawn_order,
    lambda labels: devanagari.to_stored_order(labels.replace(STRUCK, "")),
)
SCRIPTS = {script.name: script for script in (LATIN, DEVANAGARI)}


def script_of(text: str) -> Script:
    """The script of most of the letters."""
    letters = [
        character
        for character in text
        if character.isalpha() or devanagari.has_devanagari(character)
    ]
    in_devanagari = sum(map(devanagari.has_devanagari, letters))
    return DEVANAGARI if 2 * in_devanagari > len(letters) else LATIN


def digit_counts(text: str) -> list[int]:
    """For each of the `DIGIT_KINDS`."""
    return [sum(map(text.count, kind)) for kind in DIGIT_KINDS]
