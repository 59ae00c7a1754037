"""Brackets come in pairs, often too far apart for the language model to see both."""

import re
from dataclasses import replace

from htr.reading.candidates import Candidate

_OPENERS = {")": "(", "]": "[", "}": "{", "»": "«"}
_BRACKET = re.compile(r"[()\[\]{}«»]")
_ODDS_OF_A_PAIR = 16.0  # much of this only pays back what the language model asks for a mark


def favouring_pairs(
    candidates: list[Candidate], before: str, after: str, prose: bool
) -> list[Candidate]:
    """`before` and `after` are the rest of the line.

    A lone bracket costs nothing, since it may end a list's number or be closed on the next line.
    """
    if not _BRACKET.search("".join(candidate.text for candidate in candidates)):
        return candidates
    lines = [before + candidate.text + after for candidate in candidates]
    pairs = [_pairs_in(line) - prose * line.count("()") for line in lines]  # only code has those
    # No pair is won by leaving ink out.
    lengths = [len(candidate.text.replace(" ", "")) for candidate in candidates]
    pairs = [n if lengths[at] >= lengths[0] else min(n, pairs[0]) for at, n in enumerate(pairs)]
    weights = [c.share * _ODDS_OF_A_PAIR**count for c, count in zip(candidates, pairs, strict=True)]
    # The first need not have the largest share, so only one with more pairs may take its place.
    rivals = [place for place, count in enumerate(pairs) if count > pairs[0]]
    best, total = max([0, *rivals], key=weights.__getitem__), sum(weights)
    weighed = [replace(c, share=w / total) for c, w in zip(candidates, weights, strict=True)]
    return [weighed.pop(best), *weighed]


def _pairs_in(text: str) -> int:
    count, unclosed = 0, []
    for bracket in _BRACKET.findall(text):
        if bracket not in _OPENERS:
            unclosed.append(bracket)
        elif unclosed:
            count += unclosed.pop() == _OPENERS[bracket]
    return count
