"""Spacing around punctuation, as people write it."""

import re
from collections.abc import Iterable

SMALL_MARKS = ",.:;'\"-_"
_CLOSING = re.compile(r" (?=[.,;:!?)\]%।॥]|'(?:s|t|d|m|ll|re|ve)\b|n't\b)")
_OPENING = re.compile(r"(?<=[(\[]) ")
_QUOTES = ('"', "'")


def is_tokenised(texts: Iterable[str]) -> bool:
    """Whether labels set most commas and full stops apart, as IAM does: `word , word .`"""
    joined = "\n".join(texts)
    apart = len(re.findall(r"(?:^| )[.,](?= |$)", joined, re.MULTILINE))
    return apart > len(re.findall(r"\w[.,](?= |$)", joined, re.MULTILINE))


def detokenise(text: str) -> str:
    """`he said : " no , sir . "` -> `he said: "no, sir."`"""
    tokens = text.split()
    is_open = dict.fromkeys(_QUOTES, False)
    joined = ""
    for place, token in enumerate(tokens):
        if token not in _QUOTES:
            joined += token + " "
            continue
        following = tokens[place + 1] if place + 1 < len(tokens) else "."
        after_stop = place > 0 and tokens[place - 1] in ".,!?" and token not in tokens[place + 1 :]
        if is_open[token] or after_stop or following in ".,;:!?)":
            joined = joined.rstrip() + token + " "
            is_open[token] = False
        else:
            joined += token
            is_open[token] = True
    return _OPENING.sub("", _CLOSING.sub("", joined.strip()))
