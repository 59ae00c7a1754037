"""Fractions that are written with a slash."""

import re

_WORD = re.compile(r"[^\W\d]{3}|[\u0900-\u0963]")  # three Latin letters, or any in Devanagari
_TWO_LETTERS = re.compile(r"[a-z]/[a-z]|d[a-z]/d[a-z]")
_SEVERAL_TERMS = re.compile(r".[-+*=÷ ]|\dx\d")
_BRACKETED = re.compile(r"\([^()]*\)")
_IN_A_NUMBER = re.compile(r"(?<=\d) (?=\d)")


def is_fraction(text: str) -> bool:
    """Whether a slash parts numbers or short terms, and not words."""
    above, _, below = (text := text.replace(" ", "")).partition("/")
    if not (above and below) or above[0] == "+" or _WORD.search(text):
        return False
    return any(c.isdigit() or c == "+" for c in text) or bool(_TWO_LETTERS.fullmatch(text))


def with_brackets(text: str) -> str:
    """`1 + 2 / 3` is `(1 + 2)/3`, where all of it stood above and below one bar."""
    parts = (_IN_A_NUMBER.sub("", part.strip()) for part in text.split("/", 1))
    return "/".join(
        f"({part})" if _SEVERAL_TERMS.search(part) and not _BRACKETED.fullmatch(part) else part
        for part in parts
    )
